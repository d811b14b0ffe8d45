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
        {"t_0.0", "t_0.25", "t_0.5", "t_1.0"},  {"9.95s", "10s", "10.05s", "10.1s"},
        {"t=-1.5", "t=-0.25", "t=0", "t=2"},    {"1.8", "1.9", "1.10", "1.11"},
        {"img-1", "img-2", "img-10", "img-11"}, {"a (1)", "a (2)", "a (10)", "a (11)"}};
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
    for (const auto& [input, format] :
         {std::pair("scans", "DICOM"), {"scans/1.dcm", "DICOM"}, {"a.npy", "NumPy"}, {"a.zarr", "Zarr"}})
    {
        EXPECT_TRUE(holds(orderOf(input), {format, "does not read"}));
        EXPECT_EQ(std::string::npos, orderOf(input).find("corrupt"));
    }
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
