// SPDX-License-Identifier: Apache-2.0

// Folders and patterns of images: which files are frames, and in which order.

#include "command_test.hpp"

namespace cli {
namespace {

class Folders : public Command
{
protected:
    //! Each image shows its place in the list.
    static void fill(const std::vector<std::string>& names)
    {
        fs::remove_all("in");
        fs::create_directory("in");
        for (size_t i = 0; i < names.size(); i++)
            writeImage("in/" + names[i] + ".png", cv::Mat(4, 4, CV_8U, cv::Scalar(double(i))));
    }

    //! The places of the images that are read, and then the error.
    static std::string orderOf(const std::string& input = "in", const PlaneChoice& choice = {})
    {
        const Footage footage = footageOf(input, choice);
        std::string text;
        for (const cv::Mat& frame : footage.frames)
            text += cv::format("%g ", cv::mean(frame)[0]);
        return text + footage.error;
    }
};

TEST_F(Folders, times_in_the_names_sort_as_numbers)
{
    const std::vector<std::string> orders[] = {
        {"t_0.0", "t_0.25", "t_0.5", "t_1.0"},
        {"9.95s", "10s", "10.05s", "10.1s"},
        {"t=-1.5", "t=-0.25", "t=0", "t=2"},
        {"1.8", "1.9", "1.10", "1.11"},
        {"img-1", "img-2", "img-10", "img-11"},
        {"a (1)", "a (2)", "a (10)", "a (11)"},
        {"20240131_235958", "20240131_235959", "20240201_000000", "20240201_000001"},
        {"2024-1-9 at 9.59.58", "2024-1-9 at 9.59.59", "2024-1-9 at 10.00.00", "2024-1-10 at 1.00.00"},
        {"10-05-58", "10-05-59", "10-06-00", "10-06-01"},
        {"1699999999_800000000", "1699999999_900000000", "1700000000_000000000", "1700000000_100000000"},
        {"f1_t0.03", "f2_t0.07", "f3_t0.1", "f4_t0.13"}};
    for (const std::vector<std::string>& names : orders)
    {
        fill(names);
        EXPECT_EQ("0 1 2 3 ", orderOf()) << names[0];
    }
}

TEST_F(Folders, an_unclear_order_names_the_files)
{
    fill({"IMG_9998", "IMG_9999", "IMG_0001", "IMG_0002"});
    EXPECT_TRUE(holds(orderOf(), {"IMG_9999.png", "IMG_0001.png", "--assume-series"}));
    EXPECT_EQ("2 3 0 1 ", orderOf("in", {{}, {}, 1, true}));
    fill({"shot", "shot (1)", "shot (2)"});
    EXPECT_TRUE(holds(orderOf(), {"'shot.png'", "'shot (1).png'"}));
}

TEST_F(Folders, names_that_differ_in_more_than_one_counter_or_time_are_refused)
{
    const std::vector<std::string> orders[] = {{"30-01-2024", "31-01-2024", "01-02-2024"},
                                               {"30.01.2024", "31.01.2024", "01.02.2024"},
                                               {"30012024", "31012024", "01022024"},
                                               {"01-02-24", "02-02-24", "01-03-24"},
                                               {"235958", "235959", "000000"},
                                               {"t1_p1", "t1_p2", "t2_p1"},
                                               {"a01", "a1", "a2"},
                                               {"before", "after"},
                                               {"view", "view_1", "view_2"}};
    for (const std::vector<std::string>& names : orders)
    {
        fill(names);
        EXPECT_TRUE(holds(orderOf(), {".png' and '", "list the frames in their order"})) << names[0];
    }
    fill({"1", "2"});
    for (const char* name : {"in/1.jpg", "in/2.jpg"})
        writeImage(name, cv::Mat1b(4, 4, 9));
    EXPECT_TRUE(holds(orderOf(), {"'1.jpg' and '1.png'"}));
}

TEST_F(Folders, a_gap_in_the_numbers_is_named)
{
    writeFrames("in", dots(6));
    EXPECT_EQ("Computed 5 fields in 'a'\n", run("flow in -o a --format flo").output);
    fs::remove("in/frame3.png");
    for (const std::string input : {"in", "in/frame%d.png"})
        EXPECT_TRUE(succeeds("flow -o b --overwrite " + input, {"between 'frame2.png' and 'frame4.png'"}));
}

TEST_F(Folders, pairs_never_slip)
{
    PlaneChoice paired;
    paired.isPaired = true;
    const std::vector<std::string> sound[] = {{"e1_a", "e1_b", "e2_a", "e2_b"},
                                              {"A01", "B01", "A03", "B03"},
                                              {"e7_1", "e7_2", "e8_1", "e8_2"},
                                              {"0", "1", "4", "5"},
                                              {"t0", "t0.001", "t1", "t1.001"}};
    for (const std::vector<std::string>& names : sound)
    {
        fill(names);
        EXPECT_EQ("0 1 2 3 ", orderOf("in", paired)) << names[0];
    }
    const std::vector<std::string> broken[] = {{"e1_b", "e2_a", "e2_b", "e3_a"},
                                               {"e1_a", "e1_b", "e2_a", "e3_a", "e3_b"},
                                               {"e7_1", "e8_1", "e8_2", "e9_2"},
                                               {"0", "1", "2", "4", "5", "6"},
                                               {"0", "1", "3", "4", "5", "6"}};
    for (const std::vector<std::string>& names : broken)
    {
        fill(names);
        EXPECT_TRUE(holds(orderOf("in", paired), {".png' and '"})) << names[0];
    }
    EXPECT_TRUE(fails("flow --pairs in/*.png", {"'1.png' and '3.png'"}));
}

TEST_F(Folders, grey_and_colour_files_may_mix)
{
    std::vector<cv::Mat> mixed = dots(6), coloured;
    for (cv::Mat& frame : mixed)
        cv::merge(std::vector<cv::Mat>(3, frame), coloured.emplace_back());
    for (const int index : {1, 4, 5})
        mixed[index] = coloured[index] = coloured[index] - cv::Scalar(0, 0, 9);
    writeFrames("mixed", mixed);
    writeFrames("coloured", coloured);
    for (const std::string way : {"", "--pairs", "--reference 0", "--step 2"})
    {
        ASSERT_TRUE(succeeds("flow mixed -o a --overwrite --format flo " + way));
        ASSERT_TRUE(succeeds("flow coloured -o b --overwrite --format flo " + way));
        for (const char* name : {"flow_000001.flo", "flow_000002.flo"})
            EXPECT_LT(measureErrors(readFlow(fs::path("a") / name), readFlow(fs::path("b") / name)).endpoint,
                      0.01)
                << way;
    }
}

TEST_F(Folders, channels_and_slices_in_the_names_need_a_choice)
{
    const std::vector<std::string> channels[] = {{"1_GFP", "1_RFP", "2_GFP", "2_RFP"},
                                                 {"left_1", "right_1", "left_2", "right_2"},
                                                 {"t01_ch00", "t01_ch01", "t02_ch00", "t02_ch01"}};
    for (const std::vector<std::string>& names : channels)
    {
        fill(names);
        EXPECT_TRUE(holds(orderOf(), {names[0], names[1], "--channel"}));
        EXPECT_EQ("1 3 ", orderOf("in", {1, {}}));
    }
    fill({"t1_z1", "t1_z2", "t2_z1", "t2_z2"});
    EXPECT_TRUE(holds(orderOf(), {"--slice"}));
    EXPECT_EQ("0 2 ", orderOf("in", {{}, 0}));
}

TEST_F(Folders, a_pattern_starts_at_any_number)
{
    fill({"f0998", "f0999", "f1000", "f12", "g0001"});
    EXPECT_EQ("0 1 2 ", orderOf("in/f%04d.png"));
    EXPECT_EQ("3 2 ", orderOf("in/f%d.png"));
    EXPECT_TRUE(holds(orderOf("in/h%04d.png"), {"no file matches"}));
}

TEST_F(Folders, images_that_only_ffmpeg_decodes_are_read)
{
    writeFrames("png", dots(3));
    for (const std::string kind : {"dpx", "tga"})
    {
        fs::create_directory(kind);
        ffmpeg(cv::format("-i png/frame%%d.png %s/%%d.%s", kind.c_str(), kind.c_str()));
        EXPECT_EQ(0, distance(dots(3), footageOf(kind).frames)) << kind;
    }
}

TEST_F(Folders, images_are_read_whether_or_not_opencv_has_their_decoder)
{
    writeFrames("png", dots(2));
    for (const std::string kind : {"webp", "jp2"})
    {
        fs::create_directory(kind);
        ffmpeg(cv::format("-i png/frame%%d.png %s -f image2 %s/%%d.%s",
                          kind == "webp" ? "-c:v libwebp -lossless 1" : "-c:v jpeg2000", kind.c_str(),
                          kind.c_str()));
        ASSERT_TRUE(succeeds(cv::format("flow %s -o %s.out", kind.c_str(), kind.c_str())));
        expectDotsFlow(kind + ".out/flow_000000.flo");
    }
}

TEST_F(Folders, a_format_that_is_not_supported_is_named)
{
    fs::create_directories("scans");
    writeFile("scans/1.dcm", {std::string(128, '\0'), "DICM"});
    writeFile("a.npy", {"\x93NUMPY\x01"});
    fs::create_directories("a.zarr");
    writeFile("a.zarr/zarr.json", {"{}"});
    fs::create_directories("raws");
    writeFile("raws/1.dng", {"II*"});
    writeFile("cube.fits", {cv::format("%-80s%-80s", "SIMPLE  = T", "NAXIS3  = 5")});
    writeFile("layers.exr", {std::string("\x76\x2F\x31\x01\2\0\0\0channels\0chlist\0....View.R\0", 35),
                             std::string(17, '\0')});
    for (const char* name : {"a.raw", "a.yuv", "a.bin", "a.xyz"})
        writeFile(name, {std::string(16000, '\3')});
    for (const auto& [input, format] : {std::pair("scans", "DICOM"),
                                        {"scans/1.dcm", "DICOM"},
                                        {"a.npy", "NumPy"},
                                        {"a.zarr", "Zarr"},
                                        {"raws", "DNG"},
                                        {"raws/%d.dng", "DNG"},
                                        {"cube.fits", "FITS cube"},
                                        {"layers.exr", "layers"},
                                        {"a.raw", "raw video"},
                                        {"a.yuv", "raw video"},
                                        {"a.bin", "raw video"},
                                        {"a.xyz", "unknown"}})
    {
        EXPECT_TRUE(holds(orderOf(input), {format, "does not read"}));
        EXPECT_EQ(std::string::npos, orderOf(input).find("corrupt"));
    }
}

TEST_F(Folders, text_videos_and_raw_pipes_are_not_taken_for_frames)
{
    std::string lines;
    for (int i = 0; i < 300; i++)
        lines += cv::format("videos/clip_%d.mp4\n", i);
    for (const std::string name : {"list.txt", "list.csv"})
    {
        writeFile(name, {lines});
        EXPECT_TRUE(fails("flow " + name, {"it is text"}));
    }
    fs::create_directory("videos");
    ASSERT_TRUE(succeeds("generate -o videos/a.mp4 --frames 3 --size 32x32"));
    EXPECT_TRUE(fails("flow videos", {"no images", "a.mp4"}));
    EXPECT_TRUE(fails("flow videos/a.mp4 videos/a.mp4", {"it is a video"}));
    EXPECT_TRUE(says(shell("head -c 99999 /dev/zero | " + program() + " flow -"), false, {"raw video"}));
}

TEST_F(Folders, what_lies_under_an_alpha_of_0_is_not_seen)
{
    const cv::Mat hidden = dots(2, {96, 64})[0];
    for (const int ink : {0, 128, 191, 255})
    {
        std::vector<cv::Mat> cels;
        for (const cv::Mat& drawing : dots(2, {96, 64}))
        {
            cv::Mat colour;
            cv::flip(hidden, colour, -1);
            const cv::Mat alpha = cv::max(drawing, 100) - 100;
            colour.setTo(ink, alpha);
            cv::merge(std::vector<cv::Mat>{colour, colour, colour, 2 * alpha}, cels.emplace_back());
        }
        writeFrames("in", cels);
        ffmpeg("-i in/frame%d.png -c:v qtrle cels.mov -start_number 0 in/%d.tiff");
        for (const std::string input : {"in/frame%d.png", "in/%d.tiff", "cels.mov"})
        {
            SCOPED_TRACE(input + " " + std::to_string(ink));
            ASSERT_TRUE(succeeds("flow --overwrite --format flo -o out " + input));
            expectDotsFlow("out/flow_000000.flo");
        }
    }
    // A writer of AVI may leave the fourth byte 0.
    writeFrames("plain", dots(2));
    ffmpeg("-i plain/frame%d.png -vf format=rgba,lutrgb=a=0 -c:v rawvideo -pix_fmt bgra padded.avi");
    EXPECT_LE(distance(dots(2), footageOf("padded.avi").frames), 1);
}

TEST_F(Folders, a_drawing_may_be_in_alpha_alone)
{
    std::vector<cv::Mat> cels;
    for (const cv::Mat& ink : dots(2))
    {
        const cv::Mat black = cv::Mat::zeros(ink.size(), CV_8U);
        cv::merge(std::vector<cv::Mat>{black, black, black, ink}, cels.emplace_back());
    }
    writeFrames("in", cels);
    ffmpeg("-i in/frame%d.png -c:v png cels.mov");
    for (const std::string input : {"in", "cels.mov"})
    {
        ASSERT_TRUE(succeeds("flow --overwrite --format flo -o out " + input));
        expectDotsFlow("out/flow_000000.flo");
    }
}

TEST_F(Folders, the_first_number_of_the_jpeg_files_can_be_chosen)
{
    writeFrames("in", dots(3));
    ASSERT_TRUE(succeeds("flow in -o out --format xy-jpg --jpg-start 0 --bound 32"));
    EXPECT_TRUE(fs::exists("out/flow_x_00000.jpg") && !fs::exists("out/flow_x_00002.jpg"));
    EXPECT_TRUE(fails("flow in -o out --format xy-jpg --bound 32 --resume", {"jpg-start"}));
}

} // namespace
} // namespace cli
