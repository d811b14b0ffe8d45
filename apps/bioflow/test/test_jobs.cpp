// SPDX-License-Identifier: Apache-2.0

// track, retime and stabilise, and the formats of flow that come from the jobs.

#include "command_test.hpp"
#include "files/label_image.hpp"
#include "files/points_file.hpp"

namespace cli {

namespace {

class Jobs : public Command
{
protected:
    static std::vector<std::vector<std::string>> tableOf(const fs::path& file)
    {
        std::vector<std::vector<std::string>> rows;
        for (const std::string& line : split(readFile(file), '\n'))
            rows.push_back(split(line, ','));
        return rows;
    }

    static std::string probed(const std::string& file, const std::string& stream, const std::string& entries)
    {
        return shell("ffprobe -v error -of csv=p=0 -select_streams " + stream + " -show_entries " + entries +
                     " " + file)
            .output;
    }

    //! The hash of the sound's packets.
    static std::string soundOf(const std::string& file)
    {
        return shell("ffmpeg -v error -i " + file + " -map 0:a -c copy -f md5 -").output;
    }

    static void makeFilm(const std::string& rest)
    {
        writeFrames("in", dots(10, {96, 64}));
        ffmpeg("-i in/frame%d.png -f lavfi -i sine=d=0.4 " + rest);
    }

    static std::string pointsIn(const std::string& text)
    {
        writeFile("points.csv", {text});
        std::string found;
        try
        {
            for (const ListedPoint& point : readPoints("points.csv"))
                found += cv::format("%d:%g,%g ", point.frame, point.place.x, point.place.y);
        }
        catch (const FileError& error)
        {
            return error.what();
        }
        return found;
    }

    static cv::Mat mask()
    {
        cv::Mat1b labels(49, 65, uchar(0));
        labels(cv::Rect(8, 16, 16, 20)) = 7;
        labels(cv::Rect(32, 16, 12, 12)) = 200;
        return std::move(labels);
    }
};

TEST_F(Jobs, track_follows_points_from_their_frames_and_regions_with_their_labels)
{
    writeFrames("in", dots(5));
    writeFile("p.csv", {"frame,x,y\n2,30,30\n0,20,25\n"});
    writeImage("m.png", mask());
    ASSERT_TRUE(succeeds("track in --points p.csv --region m.png -o out"));
    const auto rows = tableOf("out/tracks.csv");
    ASSERT_EQ(9u, rows.size());
    EXPECT_EQ(split("frame,point,x,y,visible", ','), rows[0]);
    EXPECT_EQ(split("0,1,20.000,25.000,1", ','), rows[1]);
    EXPECT_EQ(split("2,0,30.000,30.000,1", ','), rows[3]);
    EXPECT_NEAR(33, std::stod(rows[7][2]), 0.3);
    EXPECT_NEAR(23, std::stod(rows[8][3]), 0.3);
    EXPECT_EQ(0, distance({mask()}, {readImage("out/region_000000.png")}));
    const cv::Mat last = readImage("out/region_000004.png");
    EXPECT_LT(cv::countNonZero(last(cv::Rect(6, 0, 59, 47)) != mask()(cv::Rect(0, 2, 59, 47))), 60);
}

TEST_F(Jobs, track_names_a_bad_point_or_mask_and_writes_nothing)
{
    writeFrames("in", dots(3));
    writeFile("p.csv", {"x,y\n1,1\n65,3\n"});
    EXPECT_TRUE(fails("track in --points p.csv -o out", {"p.csv", "line 3", "point 1", "(65, 3)", "65x49"}));
    writeImage("small.png", mask().colRange(0, 60));
    EXPECT_TRUE(fails("track in --region small.png -o out", {"small.png", "60x49", "65x49"}));
    cv::Mat soft;
    cv::GaussianBlur(mask(), soft, {3, 3}, 0);
    writeImage("soft.png", soft);
    EXPECT_TRUE(fails("track in --region soft.png -o out", {"soft.png", "hard edges"}));
    EXPECT_TRUE(fails("track in -o out", {"--points"}));
    EXPECT_TRUE(fails("track in --points p.csv --preset ampd -o out", {"medium"}));
    EXPECT_FALSE(fs::exists("out"));
    writeFile("p.csv", {"x,y,frame\n1,1,\n5,3,3\n"});
    EXPECT_TRUE(fails("track in --points p.csv -o out", {"line 3", "frame 3", "last frame is 2"}));
}

TEST_F(Jobs, points_are_read_as_spreadsheets_save_them)
{
    for (const char* text :
         {"x,y,frame\n1.5,20,0\n3,4.25,7\n", "\xEF\xBB\xBFX;Y;Frame\r\n1,5;20;\r\n3;4,25;7,0\r\n;;\r\n",
          "My points\n\nname\tframe\tx (px)\ty (px)\nnose\t0\t1.5\t2e1\ntail\t7\t3\t4.25",
          "sep=,\nnote,\"y\",x,frame\n\"a, \"\"b\"\"\nc\",20,\"1,5\",0\n5\" nail, \"4,25\" ,3,7,\n",
          "# x y frame\n1.5 20 0\n# a remark\n3   4.25 7\n"})
        EXPECT_EQ("0:1.5,20 7:3,4.25 ", pointsIn(text)) << text;
    EXPECT_EQ("0:1234.5,2345.5 0:1234,1 ", pointsIn("x;y\n1.234,5;2,345.5\n1 234;1\n"));
    EXPECT_EQ("0:1.234,5.5 ", pointsIn("x,y\n1.234,5.5\n"));
    EXPECT_TRUE(holds(pointsIn("x,y\n\"1,234\",5\n"), {"line 2", "1,234", "thousands"}));
    EXPECT_TRUE(holds(pointsIn("x;y\n1.234;5,5\n"), {"line 2", "1.234", "thousands"}));
    EXPECT_TRUE(holds(pointsIn("x,y\n1,5,2,5\n"), {"line 2", "more values"}));
    EXPECT_TRUE(holds(pointsIn("x,y\n1,\n"), {"line 2", "y is ''"}));
    EXPECT_TRUE(holds(pointsIn("x,y,frame\n1,2,0.5\n"), {"line 2", "whole number"}));
    EXPECT_TRUE(holds(pointsIn("x,y,Frame no\n1,2,5\n"), {"line 1", "'frame no'"}));
    EXPECT_TRUE(holds(pointsIn("x,y\n1,2\n\"3,4\n5,6\n"), {"line 3"}));
    EXPECT_TRUE(holds(pointsIn("1,2\n"), {"columns x and y"}));
    EXPECT_TRUE(holds(pointsIn("x,y\n"), {"no points"}));
}

TEST_F(Jobs, masks_keep_their_depth_their_colours_and_their_alpha)
{
    cv::Mat words, colours, clear;
    mask().convertTo(words, CV_16U, 300);
    cv::merge(std::vector<cv::Mat>{mask() == 7, mask() * 0, mask()}, colours);
    cv::merge(std::vector<cv::Mat>{mask() == 7, mask() * 0, mask() * 0, mask() > 0}, clear);
    for (const cv::Mat& image : {words, colours, clear})
    {
        writeImage("m.png", image);
        const LabelImage read("m.png");
        EXPECT_EQ(0, distance({cv::Mat((mask() > 0) / 255 + (mask() > 7) / 255)}, {read.labels()}));
        EXPECT_EQ(0, distance({image}, {read.painted(read.labels())}));
    }
}

TEST_F(Jobs, retime_numbers_its_frames_and_keeps_their_depth)
{
    std::vector<cv::Mat> all = dots(7);
    for (cv::Mat& frame : all)
        frame.convertTo(frame, CV_16U, 16);
    writeFrames("in", {all[0], all[3], all[6]});
    ASSERT_TRUE(succeeds("retime in --factor 3 -o out"));
    const std::vector<cv::Mat> made = footageOf("out").frames;
    ASSERT_EQ(7u, made.size());
    EXPECT_EQ(0, distance({all[0], all[3], all[6]}, {made[0], made[3], readImage("out/frame_000006.png")}));
    const cv::Rect inside(8, 8, 48, 32);
    EXPECT_LT(cv::norm(all[4](inside), made[4](inside)), 0.4 * cv::norm(all[4](inside), all[3](inside)));
    ASSERT_TRUE(succeeds("retime in --factor 0.75 -o out --overwrite"));
    EXPECT_EQ(2, countFiles("out", ".png"));
    ASSERT_TRUE(succeeds("retime in --factor 20 --preset ultrafast -o out --overwrite"));
    EXPECT_EQ(41, countFiles("out", ".png"));
    ASSERT_TRUE(succeeds("retime in --fps 30 --input-fps 10 -o deep.mkv"));
    EXPECT_EQ(9u, footageOf("deep.mkv").frames.size());
}

TEST_F(Jobs, a_video_keeps_its_sound_while_its_duration_stays)
{
    makeFilm("-pix_fmt yuv420p -c:a aac in.mp4");
    ASSERT_TRUE(succeeds("retime in.mp4 --fps 60 --preset ultrafast -o smooth.mp4"));
    EXPECT_EQ("60/1,0.400000,24\n", probed("smooth.mp4", "v", "stream=r_frame_rate,duration,nb_frames"));
    ASSERT_TRUE(succeeds("stabilise in.mp4 --preset ultrafast -o steady.mkv"));
    EXPECT_EQ(10u, footageOf("steady.mkv").frames.size());
    for (const char* file : {"smooth.mp4", "steady.mkv"})
        EXPECT_EQ(soundOf("in.mp4"), soundOf(file)) << file;
    ASSERT_TRUE(succeeds("retime in.mp4 --factor 2 --preset ultrafast -o slow.mp4", {"sound is left out"}));
    EXPECT_EQ("25/1,0.800000\n", probed("slow.mp4", "v", "stream=r_frame_rate,duration"));
    EXPECT_EQ("", probed("slow.mp4", "a", "stream=index"));
    EXPECT_TRUE(fails("retime in.mp4 --fps 50 --input-fps 10 -o a.mp4", {"--input-fps"}));

    ffmpeg("-i in.mp4 -c copy -output_ts_offset 100 late.ts");
    ASSERT_TRUE(succeeds("stabilise late.ts --preset ultrafast -o late.mp4"));
    EXPECT_NEAR(0, std::stod(probed("late.mp4", "a", "stream=start_time")), 0.03);
    ffmpeg("-i in.mp4 -c:v copy -c:a pcm_mulaw in.mov");
    EXPECT_TRUE(fails("stabilise in.mov -o a.mp4", {"pcm_mulaw", "--no-sound"}));
    EXPECT_FALSE(fs::exists("a.mp4") || fs::exists(".partial.a.mp4"));
    EXPECT_TRUE(succeeds("stabilise in.mov --preset ultrafast -o a.mp4 --no-sound"));
}

TEST_F(Jobs, a_video_of_varying_rate_keeps_its_times)
{
    makeFilm("-vf 'setpts=(N+5*gte(N\\,4))/25/TB' -vsync vfr -pix_fmt yuv420p in.mkv");
    ASSERT_TRUE(succeeds("flow in.mkv --format summary --preset ultrafast -o out"));
    EXPECT_EQ("0.360000", tableOf("out/summary.csv").at(5).at(1));
    ASSERT_TRUE(succeeds("stabilise in.mkv --preset ultrafast --no-sound -o steady.mp4"));
    EXPECT_TRUE(
        holds(probed("steady.mp4", "v", "frame=best_effort_timestamp_time"), {"0.120000\n0.360000\n"}));
    ASSERT_TRUE(succeeds("retime in.mkv --fps 25 --preset ultrafast -o even.mkv"));
    EXPECT_EQ(15u, footageOf("even.mkv").frames.size());
}

TEST_F(Jobs, a_deep_video_keeps_its_colours)
{
    ffmpeg("-f lavfi -i color=0xC05020:s=64x48:d=0.12 -pix_fmt yuv420p10le -color_trc arib-std-b67 -c:v ffv1 "
           "in.mkv");
    const Result result = run("stabilise in.mkv -o out.mkv");
    ASSERT_TRUE(says(result, true, {}));
    const bool hasTenBits = result.output.find("has 8 bits") == std::string::npos;
    EXPECT_EQ(hasTenBits ? "yuv420p10le,arib-std-b67\n" : "yuv420p,arib-std-b67\n",
              probed("out.mkv", "v", "stream=pix_fmt,color_transfer"));
    ffmpeg("-i out.mkv -frames 1 -pix_fmt rgb24 out.png");
    EXPECT_LT(cv::norm(cv::mean(readImage("out.png")) - cv::Scalar(0x20, 0x50, 0xC0)), 6);
}

TEST_F(Jobs, no_input_and_no_other_file_is_replaced)
{
    makeFilm("-pix_fmt yuv420p in.mp4");
    fs::create_directory("out");
    writeFile("out/tracks.csv", {"x,y\n5,5\n"});
    writeImage("out/frame_000001.png", dots(2)[0]);
    writeFile("old.mp4", {"mine"});
    const auto before = contentOf("out");
    EXPECT_TRUE(fails("stabilise in.mp4 -o in.mp4 --overwrite", {"input"}));
    EXPECT_TRUE(fails("retime in.mp4 --factor 2 -o old.mp4", {"--overwrite"}));
    EXPECT_TRUE(fails("track in.mp4 --points out/tracks.csv -o out --overwrite", {"input"}));
    EXPECT_TRUE(fails("retime in.mp4 --factor 2 -o out --overwrite", {"frame_000001.png", "no run"}));
    EXPECT_EQ(before, contentOf("out"));
    EXPECT_EQ("mine", readFile("old.mp4"));

    writeFile("in/frame4.png", {"broken"});
    EXPECT_TRUE(fails("stabilise in -o new.mp4", {"frame4.png"}));
    EXPECT_FALSE(fs::exists("new.mp4") || fs::exists(".partial.new.mp4"));
    EXPECT_TRUE(fails("track in --points out/tracks.csv -o part", {"frame4.png"}));
    EXPECT_EQ(5u, tableOf("part/tracks_000000-000004.csv").size());
}

TEST_F(Jobs, the_summary_has_a_row_for_each_field_and_is_resumed)
{
    std::vector<cv::Mat> frames = dots(6, {160, 120});
    const cv::Mat card = 255 - frames[0](cv::Rect(0, 0, 48, 40));
    for (int time = 0; time < 5; time++)
        card.copyTo(frames[time](cv::Rect(80 - 3 * time, 40, 48, 40)));
    cv::flip(frames[5], frames[5], 1);
    writeFrames("in", frames);
    const std::string job = "flow in --format summary,moving -o out";
    ASSERT_TRUE(succeeds(job));
    const auto rows = tableOf("out/summary.csv");
    ASSERT_EQ(6u, rows.size());
    EXPECT_EQ(split("field,time,camera_x,camera_y,moving_share,moving_speed,cut", ','), rows[0]);
    const std::string text = readFile("out/summary.csv");
    double row[5] = {};
    ASSERT_EQ(5, std::sscanf(text.c_str() + text.find("\n2,,"), "\n2,,%lf,%lf,%lf,%lf,%lf", row, row + 1,
                             row + 2, row + 3, row + 4));
    EXPECT_LT(cv::norm(cv::Vec2d(row) - cv::Vec2d(1.5, -0.5)), 0.1);
    EXPECT_NEAR(0.1, row[2], 0.03);
    EXPECT_NEAR(row[2], cv::mean(readImage("out/moving_000002.png"))[0] / 255, 1e-5);
    EXPECT_NEAR(4.5, row[3], 0.5);
    EXPECT_EQ("01", rows[4].back() + rows[5].back());

    const auto whole = contentOf("out");
    writeFile("out/summary.csv", {text.substr(0, text.find("\n3,") + 9)});
    ASSERT_TRUE(succeeds(job + " --resume", {"Computed 2 fields"}));
    fs::remove("out/moving_000001.png");
    ASSERT_TRUE(succeeds(job + " --resume"));
    EXPECT_EQ(whole, contentOf("out"));
    ASSERT_TRUE(succeeds(job + " --resume", {"Computed 0 fields"}));
    EXPECT_TRUE(fails(job, {"--overwrite"}));
    EXPECT_TRUE(fails("flow in --format region -o other", {"unknown format"}));
}

TEST_F(Jobs, registered_frames_lie_on_the_reference_in_their_own_depth)
{
    for (const int type : {CV_16UC1, CV_32FC3})
    {
        std::vector<cv::Mat> frames = dots(5);
        fs::create_directory("in");
        for (size_t i = 0; i < frames.size(); i++)
        {
            cv::merge(std::vector<cv::Mat>(CV_MAT_CN(type), frames[i]), frames[i]);
            frames[i].convertTo(frames[i], type, 16);
            writeImage(cv::format("in/%zu.tif", i), frames[i]);
        }
        const std::string job = "flow in --reference 2 --format registered -o out";
        ASSERT_TRUE(succeeds(job + " --overwrite"));
        const std::vector<cv::Mat> registered = footageOf("out").frames;
        ASSERT_EQ(5u, registered.size());
        EXPECT_LT(distance({frames[2]}, {registered[2]}), 0.1);
        const cv::Rect inside(8, 8, 48, 32);
        for (const int i : {0, 4})
            EXPECT_LT(cv::norm(frames[2](inside), registered[i](inside)),
                      0.1 * cv::norm(frames[2](inside), frames[i](inside)));
        const auto whole = contentOf("out");
        fs::resize_file("out/registered_000003.tif", 999);
        ASSERT_TRUE(succeeds(job + " --resume"));
        EXPECT_EQ(whole, contentOf("out"));
    }
    EXPECT_TRUE(fails("flow in --format registered -o other", {"--reference"}));
}

} // namespace

} // namespace cli
