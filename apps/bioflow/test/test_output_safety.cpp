// SPDX-License-Identifier: Apache-2.0

// What a command may remove or replace, and runs that meet in one folder.

#include "command_test.hpp"
#include "output/field_set.hpp"

namespace cli {
namespace {

class OutputSafety : public Command
{
protected:
    void SetUp() override
    {
        Command::SetUp();
        writeFrames("in", dots(4));
    }

    //! The first run reads a pipe, and so lasts until the second has ended.
    static Result besideLiveRun(const std::string& first, const std::string& second)
    {
        ffmpeg("-i in/frame%d.png -f yuv4mpegpipe in.y4m");
        return shell("rm -f done; (cat in.y4m; until [ -f done ]; do sleep 0.02; done) | " + program() +
                     " flow - -o out --format flo " + first +
                     " & until [ -f out/flow_000002.flo ] || ! kill -0 $!; do sleep 0.02; done; " +
                     program() + " flow " + second + "; status=$?; touch done; wait; exit $status");
    }
};

TEST_F(OutputSafety, overwrite_removes_only_what_the_old_run_wrote)
{
    ASSERT_TRUE(succeeds("flow in -o out --format flo,video --range 1:3"));
    const std::vector<std::string> mine = {
        "color_2024-05-01.mp4", "camera_000001.txt", "flow_000000.flo", "flow_000900.flo",
        "flow_000001.npy",      "img_00002.jpg",     "arrows.mp4"};
    for (const std::string& name : mine)
        writeFile("out/" + name, {"mine"});
    ASSERT_TRUE(succeeds("flow in -o out --overwrite --format kitti"));
    for (const std::string& name : mine)
        EXPECT_EQ("mine", readFile("out/" + name));
    EXPECT_EQ(mine.size() + 4, contentOf("out").size()) << "the manifest and three fields";

    const auto before = contentOf("out");
    for (const std::string format : {"flo", "camera", "arrows"})
        EXPECT_TRUE(fails("flow in -o out --overwrite --format " + format, {"belongs to no run"}));
    EXPECT_EQ(before, contentOf("out"));
}

TEST_F(OutputSafety, the_old_run_stays_until_the_new_one_has_a_field)
{
    ASSERT_TRUE(succeeds("flow in -o out"));
    const auto before = contentOf("out");
    writeImage("small.png", cv::Mat1b(9, 9, 255));
    for (const std::string mistake : {"--reference 50", "--range 7:", "--mask small.png", "--step 9"})
    {
        EXPECT_TRUE(fails("flow in -o out --overwrite " + mistake, {}));
        EXPECT_EQ(before, contentOf("out")) << mistake;
    }
}

TEST_F(OutputSafety, a_failed_write_keeps_the_old_run)
{
    ASSERT_TRUE(succeeds("flow in -o out"));
    const auto before = contentOf("out");
    EXPECT_TRUE(says(shell("ulimit -f 8; " + program() + " flow in -o out --overwrite --preset fast"), false,
                     {"File too large"}));
    EXPECT_EQ(before, contentOf("out"));
}

TEST_F(OutputSafety, a_run_from_a_reference_does_not_start_from_the_run_that_it_replaces)
{
    ASSERT_TRUE(succeeds("flow in -o fresh --format flo --reference 0 --range 3:"));
    ASSERT_TRUE(succeeds("flow in -o out --format flo --reference 3"));
    ASSERT_TRUE(succeeds("flow in -o out --format flo --reference 0 --range 3: --overwrite"));
    EXPECT_EQ(contentOf("fresh"), contentOf("out"));
}

TEST_F(OutputSafety, frames_that_a_run_wrote_stay_when_they_are_the_next_input)
{
    ASSERT_TRUE(succeeds("flow in -o c --format frames,flo"));
    const uint64_t frame = hashFile("c/img_00001.jpg");
    for (const std::string input : {"c/img_%05d.jpg", "c"})
    {
        EXPECT_TRUE(
            fails("flow -o c --overwrite --format frames " + input, {"img_00001.jpg", "is an input"}));
        EXPECT_TRUE(succeeds("flow -o c --overwrite --format xy-jpg,color " + input, {"2 fields"}));
        EXPECT_EQ(frame, hashFile("c/img_00001.jpg"));
    }
}

TEST_F(OutputSafety, no_command_replaces_an_input)
{
    ASSERT_TRUE(succeeds("flow in -o out --save-params p.yml"));
    ASSERT_TRUE(succeeds("generate -o data --scenes 1 --size 64x48"));
    fs::copy(BIOFLOW_SOURCE "/data/learned.yml", "w.yml");
    fs::create_symlink("out/color.mp4", "link.mp4");
    writeFile("list.ffconcat", {"ffconcat version 1.0\nfile 'out/color.mp4'\n"});
    writeImage("mask.png", cv::Mat1b(49, 65, 255));
    const std::pair<std::string, std::string> cases[] = {
        {"flow out/color.mp4 -o out", "out/color.mp4"},
        {"flow link.mp4 -o out", "out/color.mp4"},
        {"flow list.ffconcat -o out", "out/color.mp4"},
        {"flow in -o a --save-params in/frame1.png", "in/frame1.png"},
        {"flow in -o a --mask mask.png --save-params ./mask.png", "mask.png"},
        {"flow in -o a --params p.yml --set sweeps=1 --save-params p.yml", "p.yml"},
        {"flow in -o a --preset ampd --weights w.yml --save-params w.yml", "w.yml"},
        {"compare out/color.mp4 -o link.mp4", "out/color.mp4"},
        {"compare in/frame0.png in/frame1.png -o in/frame1.png", "in/frame1.png"},
        {"eval data --methods fast --plot data/other-data/scene0001/frame10.png",
         "data/other-data/scene0001/frame10.png"},
        {"train --weights w.yml -o w.yml", "w.yml"}};
    for (const auto& [line, input] : cases)
    {
        const uint64_t before = hashFile(input);
        EXPECT_TRUE(fails(line + " --overwrite", {"is an input"})) << line;
        EXPECT_EQ(before, hashFile(input)) << line;
    }
}

TEST_F(OutputSafety, a_live_run_shares_its_folder_only_with_its_other_ranges)
{
    writeFrames("long", dots(12));
    for (const std::string second : {"long", "long --range 9:", "- --format flo <in.y4m"})
    {
        EXPECT_TRUE(says(besideLiveRun("--range :9", "-o out --overwrite " + second), false,
                         {"another run is writing"}))
            << second;
        EXPECT_EQ(3, countFiles("out", ".flo"));
        fs::remove_all("out");
    }
    ffmpeg("-i long/frame%d.png -f yuv4mpegpipe long.y4m");
    EXPECT_TRUE(
        says(besideLiveRun("--range :9", "- -o out --format flo --range 9: <long.y4m"), true, {"2 fields"}));
}

TEST_F(OutputSafety, of_two_runs_that_start_together_one_gets_the_folder)
{
    writeFrames("in", dots(9));
    const std::string job = program() + " flow in -o out --format flo --preset ",
                      both = job + "ultrafast --range :4 & " + job + "fast --range 4: & wait";
    for (int trial = 0; trial < 6; trial++)
    {
        shell(both);
        EXPECT_EQ(4, countFiles("out", ".flo"));
        fs::remove_all("out");
    }
}

TEST_F(OutputSafety, ranges_that_start_together_leave_the_files_of_one_run)
{
    writeFrames("in", dots(9));
    ASSERT_TRUE(succeeds("flow in -o whole --format flo --preset ultrafast"));
    ASSERT_TRUE(succeeds("flow in -o out --format npy --preset fast"));
    shell("for r in :2 2:4 4:6 6:; do " + program() +
          " flow in -o out --format flo --preset ultrafast --overwrite --range $r & done; wait");
    EXPECT_EQ(contentOf("whole"), contentOf("out"));
}

TEST_F(OutputSafety, playlists_with_the_same_text_are_not_mixed)
{
    for (const std::string list : {"hls -hls_list_size 0 a.m3u8", "segment -segment_list a.ffconcat s%d.ts"})
    {
        const std::string name = list[0] == 'h' ? "/a.m3u8" : "/a.ffconcat";
        for (const std::string folder : {"testsrc", "testsrc2"})
            ASSERT_TRUE(
                says(shell(cv::format(
                         "(mkdir -p %s && cd %s && ffmpeg -v error -y -f lavfi -i %s=s=64x48:d=0.2 -f %s)",
                         folder.c_str(), folder.c_str(), folder.c_str(), list.c_str())),
                     true, {}));
        ASSERT_EQ(readFile("testsrc" + name), readFile("testsrc2" + name));
        ASSERT_TRUE(succeeds("flow -o out --format flo --overwrite --range :1 testsrc" + name));
        EXPECT_TRUE(fails("flow -o out --format flo --resume testsrc2" + name, {"input:"}));
        EXPECT_TRUE(succeeds("flow -o out --format flo --resume testsrc" + name, {"3 fields"}));
    }
}

TEST(FieldSet, agrees_with_a_plain_set_also_through_its_text)
{
    cv::RNG rng(1);
    FieldSet ranges;
    std::vector<bool> plain(40);
    for (int step = 0; step < 500; step++)
    {
        const int start = rng.uniform(0, 39),
                  end = step % 17 ? std::min(start + rng.uniform(0, 6), 39) : INT_MAX;
        const bool adds = rng.uniform(0, 2);
        adds ? ranges.add({start, end}) : ranges.remove({start, end});
        std::fill(plain.begin() + start, plain.begin() + std::min(end, 40), adds);
        const FieldSet read(ranges.text());
        for (int field = 0; field < 40; field++)
            ASSERT_EQ(plain[field], read.contains(field)) << step << ": " << ranges.text();
    }
}

} // namespace
} // namespace cli
