// SPDX-License-Identifier: Apache-2.0

// Runs of `bioflow flow` that are split, killed, repeated or given damaged input.

#include "command_test.hpp"
#include "output/manifest.hpp"

namespace cli {
namespace {

TEST_F(Command, ranges_give_the_bytes_of_a_whole_run)
{
    ASSERT_TRUE(succeeds("generate -o clip.mp4 --frames 16 --size 96x64"));
    for (const std::string preset : {"medium", "ffv1mt"})
    {
        const std::string job = "flow clip.mp4 --format flo,confidence --preset " + preset + " -o ";
        ASSERT_TRUE(succeeds(job + "whole --overwrite"));
        for (const char* range : {"13:", "1:2", ":1", "2:13"})
            ASSERT_TRUE(succeeds(job + "parts --threads 1 --overwrite --range " + range));
        EXPECT_EQ(contentOf("whole"), contentOf("parts"));
    }
    EXPECT_TRUE(fails("flow clip.mp4 -o late --range 15:20", {"clip.mp4", "16 frames"}));
}

TEST_F(Command, a_killed_run_resumes_to_the_same_files)
{
    ASSERT_TRUE(succeeds("generate -o clip.avi --frames 40 --size 160x120"));
    cv::RNG rng(1);
    for (const std::string formats : {"flo,confidence,video", "kitti,arrows"})
    {
        const std::string job = "flow clip.avi --preset ffv1mt --format " + formats + " -o ";
        ASSERT_TRUE(succeeds(job + "whole"));
        for (int field = rng.uniform(0, 8); field < 30; field += rng.uniform(8, 16))
        {
            // Killed as soon as this field appears, wherever the three threads then are.
            const std::string wait = cv::format(
                "until ls killed/*_%06d.* >/dev/null 2>&1 || ! kill -0 $!; do :; done; kill -9 $!; wait $!",
                field);
            shell(program().append(" ").append(job).append("killed --resume & ").append(wait));
            for (const fs::path& file : listFolder("killed"))
                EXPECT_EQ(hashFile("whole" / file.filename()), hashFile(file)) << file;
        }
        ASSERT_TRUE(succeeds(job + "killed --resume"));
        EXPECT_EQ(contentOf("whole"), contentOf("killed"));
        EXPECT_TRUE(succeeds(job + "killed --resume", {"0 fields"}));
        EXPECT_EQ(contentOf("whole"), contentOf("killed"));
        fs::remove_all("whole");
        fs::remove_all("killed");
    }
}

TEST_F(Command, a_run_can_end_with_the_program_that_drives_it)
{
    ASSERT_TRUE(succeeds("generate -o clip.avi --frames 200 --size 160x120"));
    const std::string job =
        program() + " flow clip.avi -o out --format flo --preset ampd --resume --stop-with-stdin";
    EXPECT_EQ(1, shell("until ls out/*.flo >/dev/null 2>&1; do echo; sleep 0.01; done | " + job).status);
    EXPECT_GT(countFiles("out", ".flo"), 0);
    EXPECT_LT(countFiles("out", ".flo"), 199);
    EXPECT_EQ(0, shell("while echo; do sleep 0.1; done | " + job + " --range 195:").status);
}

TEST_F(Command, nothing_is_overwritten_or_mixed_unasked)
{
    writeFrames("in", dots(4));
    ASSERT_TRUE(succeeds("flow in -o out"));
    const auto before = contentOf("out");
    EXPECT_TRUE(fails("flow in -o out", {"exists", "--resume", "--overwrite"}));
    EXPECT_TRUE(fails("flow in -o out --resume --set smoothness=3", {"smoothness: 3"}));
    EXPECT_TRUE(fails("flow in -o out --resume --format npy", {"formats"}));
    writeImage("in/frame3.png", dots(4)[0]);
    EXPECT_TRUE(fails("flow in -o out --resume", {"input:"}));
    EXPECT_EQ(before, contentOf("out"));

    fs::rename("out/bioflow-run.txt", "manifest");
    for (const std::string option : {"--resume", "--overwrite"})
        EXPECT_TRUE(fails("flow in -o out " + option, {"belongs to no run"}));
    fs::rename("manifest", "out/bioflow-run.txt");
    ASSERT_TRUE(succeeds("flow in -o out --overwrite"));
    writeFile("out/mine.txt", {"x"});
    ASSERT_TRUE(succeeds("flow in -o out --overwrite --preset fast --range 0:1 --format flo"));
    EXPECT_EQ(3u, contentOf("out").size()) << "the manifest, one field and mine.txt";
}

TEST_F(Command, one_changed_byte_anywhere_in_a_long_stack_stops_a_resume)
{
    // Microscopes write uncompressed pages, so an edit keeps the file's length.
    const std::vector<cv::Mat> pages(1100, cv::Mat1w(128, 128, ushort(0)));
    ASSERT_TRUE(cv::imwrite("stack.tif", pages, {cv::IMWRITE_TIFF_COMPRESSION, 1}));
    const std::string job = "flow stack.tif -o out --format flo --resume --range 0:1";
    ASSERT_TRUE(succeeds(job));

    const uint64_t original = hashFile("stack.tif");
    const int length = int(fs::file_size("stack.tif"));
    const auto flip = [](int position) {
        std::fstream file("stack.tif", std::ios::in | std::ios::out | std::ios::binary);
        const int byte = file.seekg(position).get();
        file.seekp(position).put(char(byte ^ 1));
    };
    cv::RNG rng(1);
    for (int trial = 0; trial < 8; trial++)
    {
        const int position = trial == 0 ? length - 1 : rng.uniform(0, length);
        flip(position);
        EXPECT_NE(original, hashFile("stack.tif")) << position;
        flip(position);
    }
    flip(100000); // a pixel of the fourth page
    EXPECT_TRUE(fails(job, {"input:"}));
}

TEST_F(Command, an_input_is_hashed_again_only_when_its_size_or_time_has_changed)
{
    ASSERT_TRUE(cv::imwrite("stack.tif", dots(4), {cv::IMWRITE_TIFF_COMPRESSION, 1}));
    const std::string job = "flow stack.tif -o out --format flo --resume --range ";
    ASSERT_TRUE(succeeds(job + "0:1"));
    // Only a run that reads the whole input again can tell that this hash is wrong.
    std::string manifest = readFile("out/bioflow-run.txt");
    writeFile("out/bioflow-run.txt", {std::string(manifest).replace(manifest.find("hash "), 4, "hush")});
    EXPECT_TRUE(succeeds(job + "1:2"));
    fs::last_write_time("stack.tif", fs::last_write_time("stack.tif") - std::chrono::hours(1));
    EXPECT_TRUE(fails(job + "2:3", {"input:"}));

    // Earlier releases recorded no time.
    const size_t stamp = manifest.find("inputStamp");
    writeFile("out/bioflow-run.txt", {manifest.erase(stamp, manifest.find('\n', stamp) + 1 - stamp)});
    EXPECT_TRUE(succeeds(job + "2:3", {"1 field"}));
}

TEST_F(Command, a_run_of_another_model_version_is_not_resumed)
{
    writeFrames("in", dots(4));
    ASSERT_TRUE(succeeds("flow in -o out --format flo --range 0:1"));
    const std::string manifest = readFile("out/bioflow-run.txt"), line = "modelVersion: 4\n";
    // Version 1 wrote no such line.
    for (const char* other : {"", "modelVersion: 3\n"})
    {
        writeFile("out/bioflow-run.txt",
                  {std::string(manifest).replace(manifest.find(line), line.size(), other)});
        EXPECT_TRUE(
            fails("flow in -o out --format flo --resume", {"another version of the model", "--overwrite"}));
        EXPECT_EQ(1, countFiles("out", ".flo"));
    }
}

TEST(Manifest, numbers_count_by_their_value)
{
    const std::string stored =
        "preset: ampd\nspeeds: [ 4.00000006e-01,\n    1. ]\nepsilon: 1.00000001e-01\nhash: 1e5\n";
    EXPECT_EQ(
        "",
        firstDifference(
            stored, "preset: ampd\nspeeds: [ 0.400000006, 1. ]\nepsilon: 0.10000000149011612\nhash: 1e5\n"));
    for (const char* other : {"preset: ampd\nspeeds: [ 0.4000001, 1. ]\nepsilon: 0.1\nhash: 1e5\n",
                              "preset: ampd\nspeeds: [ 0.4 ]\nepsilon: 0.1\nhash: 1e5\n",
                              "preset: ampd\nspeeds: [ 0.4, 1. ]\nepsilon: 0.1\nhash: 100000\n",
                              "preset: ampd\nspeeds: [ 0.4, 1. ]\nepsilon: 0.1\n"})
        EXPECT_TRUE(holds(firstDifference(stored, other), {"differ"})) << other;
}

TEST_F(Command, a_manifest_survives_an_editor)
{
    writeFrames("in", dots(3));
    ASSERT_TRUE(succeeds("flow in -o out"));
    const std::vector<std::string> lines = split(readFile("out/bioflow-run.txt"), '\n');
    for (const std::string end : {"\r\n", "\r", " \n\n"})
    {
        std::string text = "\xEF\xBB\xBF" + lines[0];
        for (size_t i = 1; i < lines.size(); i++)
            text += end + lines[i];
        writeFile("out/bioflow-run.txt", {text});
        EXPECT_TRUE(succeeds("flow in -o out --resume", {"0 fields"}));
    }
}

TEST_F(Command, damaged_input_is_named_and_finished_fields_are_kept)
{
    ASSERT_TRUE(succeeds("generate -o clip.avi --frames 20 --size 96x64"));
    ASSERT_TRUE(succeeds("flow clip.avi -o whole --preset ffv1mt"));
    fs::resize_file("clip.avi", fs::file_size("clip.avi") * 2 / 3);
    EXPECT_TRUE(fails("flow clip.avi -o cut --preset ffv1mt", {"clip.avi", "truncated"}));
    const int kept = countFiles("cut", ".flo");
    ASSERT_GE(kept, 5);
    for (int i = 0; i < kept; i++)
        EXPECT_EQ(hashFile(cv::format("whole/flow_%06d.flo", i)),
                  hashFile(cv::format("cut/flow_%06d.flo", i)));
    EXPECT_TRUE(fs::exists(cv::format("cut/color_000000-%06d.mp4", kept)));

    writeFrames("in", dots(5));
    fs::resize_file("in/frame3.png", 100);
    EXPECT_TRUE(fails("flow in -o a", {"frame3.png", "corrupt"}));
    EXPECT_EQ(2, countFiles("a", ".flo"));
    writeImage("in/frame3.png", cv::Mat1b(7, 9, uchar(0)));
    EXPECT_TRUE(fails("flow in -o b", {"frame3.png", "9x7", "65x49"}));
    writeImage("cut.jpg", dots(2)[0]);
    fs::resize_file("cut.jpg", fs::file_size("cut.jpg") * 9 / 10);
    EXPECT_TRUE(fails("flow cut.jpg cut.jpg -o d", {"cut.jpg", "truncated"}));
    EXPECT_TRUE(fails("flow nothing.mp4", {"nothing.mp4", "No such file"}));
    EXPECT_TRUE(fails("flow in/frame0.png", {"frame0.png", "1 frames"}));
    for (const char* size : {"30000 30000", "900000 900000"})
    {
        writeFile("huge.pgm", {"P5\n", size, "\n255\n"});
        EXPECT_TRUE(fails("flow huge.pgm huge.pgm -o c --overwrite", {"huge.pgm", "64 megapixels"}));
    }
}

TEST_F(Command, frames_lost_in_the_middle_of_a_video_are_an_error)
{
    const std::vector<cv::Mat> frames = dots(60, {64, 48});
    for (const std::string name : {"a.avi", "a.mkv", "a.mov"})
    {
        cv::VideoWriter writer(name, cv::CAP_FFMPEG, cv::VideoWriter::fourcc('m', 'p', '4', 'v'), 25,
                               frames[0].size(), false);
        for (const cv::Mat& frame : frames)
            writer.write(frame);
        writer.release();
        const std::string job = "flow " + name + " --preset ultrafast --format flo --overwrite -o ";
        std::string bytes = readFile(name);
        writeFile(name, {bytes, std::string(100, '\0')});
        ASSERT_TRUE(succeeds(job + "whole", {"59 fields"})) << "padding is no damage";

        writeFile(name, {bytes.replace(bytes.size() / 2, bytes.size() / 8, bytes.size() / 8, '\0')});
        EXPECT_TRUE(fails(job + "damaged", {name, "corrupt"}));
        // The decoder conceals the damage of a frame that the gap starts in, and only a chain of chunks shows
        // it.
        const int sound = countFiles("damaged", ".flo") - int(name == "a.mov");
        EXPECT_GT(sound, 10) << name;
        for (int i = 0; i < sound; i++)
            EXPECT_EQ(hashFile(cv::format("whole/flow_%06d.flo", i)),
                      hashFile(cv::format("damaged/flow_%06d.flo", i)))
                << name << " " << i;
    }
}

TEST_F(Command, a_long_stretch_of_damage_is_not_taken_for_the_end)
{
    ASSERT_TRUE(succeeds("generate -o clip.mp4 --frames 500 --size 32x32 --speed 0.1"));
    std::string bytes = readFile("clip.mp4");
    const size_t start = bytes.find("mdat"), data = bytes.size() - start;
    writeFile("clip.mp4", {bytes.replace(start + data / 10, data * 8 / 10, data * 8 / 10, '\0')});
    EXPECT_TRUE(fails("flow clip.mp4 --preset ultrafast --format flo", {"clip.mp4", "corrupt"}));
}

TEST_F(Command, a_resumed_run_writes_each_truncated_file_again)
{
    writeFrames("in", dots(3));
    const std::string job =
        "flow in -o out --preset ultrafast --resume --format flo,npy,xy-jpg,uncertainty,camera,color,video";
    ASSERT_TRUE(succeeds(job));
    const auto whole = contentOf("out");
    for (const std::string name :
         {"flow_000001.flo", "flow_000000.npy", "flow_y_00002.jpg", "uncertainty_000001.npy",
          "camera_000000.txt", "color_000001.png", "color.mp4"})
        for (const uintmax_t kept : {fs::file_size("out/" + name) - 1, uintmax_t(12)})
        {
            fs::resize_file("out/" + name, kept);
            ASSERT_TRUE(succeeds(job));
            ASSERT_EQ(whole, contentOf("out")) << name << " " << kept;
        }
}

TEST_F(Command, a_failed_write_leaves_no_half_file)
{
    writeFrames("in", dots(30, {192, 144}));
    // A limit on the size of files fails a write half way, as a full disk does.
    const std::string limited = "ulimit -f 8; " + program();
    EXPECT_TRUE(says(shell(limited + " flow in -o a --preset ultrafast --format flo"), false,
                     {"flow_000000.flo", "File too large"}));
    EXPECT_EQ(1u, contentOf("a").size());
    EXPECT_TRUE(says(shell(limited + " flow in -o b --preset ultrafast --format arrows"), false,
                     {"arrows.mp4", "File too large"}));
    EXPECT_EQ(1u, contentOf("b").size());
}

} // namespace
} // namespace cli
