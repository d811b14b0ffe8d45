// SPDX-License-Identifier: Apache-2.0

// Video files as the ffmpeg program makes and shows them.

#include "command_test.hpp"
#include "files/video_file.hpp"

#include <arpa/inet.h>

#include <regex>

namespace cli {
namespace {

const std::string X264 = "-c:v libx264 -preset veryfast -pix_fmt yuv420p -g 12 -bf 3";

class Videos : public Command
{
protected:
    //! A moving colour pattern.
    static void makeVideo(const std::string& output, int frames = 100)
    {
        ffmpeg(cv::format("-f lavfi -i testsrc2=s=96x64:r=25:d=%g ", frames / 25.) + output);
    }

    static void expectAsShown(const std::string& file)
    {
        const Footage ours = footageOf(file);
        ASSERT_EQ("", ours.error);
        ASSERT_FALSE(ours.frames.empty());
        const bool deep = ours.frames[0].depth() == CV_16U;
        ffmpeg("-i " + file + " -vsync passthrough -f rawvideo -pix_fmt " + (deep ? "gray16le" : "gray") +
               " shown");
        std::string bytes = readFile("shown");
        const cv::Mat& first = ours.frames[0];
        std::vector<cv::Mat> shown;
        for (size_t at = 0, step = first.total() * first.elemSize(); at + step <= bytes.size(); at += step)
            shown.emplace_back(first.size(), first.type(), &bytes[at]);
        EXPECT_EQ(shown.size(), ours.frames.size()) << file;
        EXPECT_LE(distance(shown, ours.frames), deep ? 257 : 1) << file;
    }

    static void expectExactSkips(const std::string& file)
    {
        const std::vector<cv::Mat> whole = footageOf(file).frames;
        for (int start = 1; start < int(whole.size()); start += start < 30 ? 29 : 1)
        {
            const std::unique_ptr<FrameSource> source = FrameSource::open({file});
            ASSERT_EQ(start, source->skipTo(start));
            for (int i = start; i < std::min(start + 3, int(whole.size())); i++)
                ASSERT_EQ(0, distance({whole[i]}, {source->read()}))
                    << file << ": frame " << i << " from " << start;
        }
    }

    static std::string probe(const std::string& file)
    {
        return shell("ffprobe -v error -count_frames -show_streams " + file).output;
    }
};

TEST_F(Videos, colour_is_read_as_ffmpeg_shows_it_unless_it_is_turned_off)
{
    makeVideo(X264 + " in.mp4", 3);
    fs::create_directory("colour");
    fs::create_directory("grey");
    ffmpeg("-i in.mp4 colour/%d.png -pix_fmt gray grey/%d.png");
    const auto flowOf = [](const std::string& arguments) {
        EXPECT_TRUE(succeeds("flow " + arguments + " -o out --format flo --overwrite"));
        return readFlow("out/flow_000001.flo");
    };
    const cv::Mat inColour = flowOf("in.mp4"), inGrey = flowOf("in.mp4 --grey");
    EXPECT_GT(cv::norm(inColour, inGrey), 0);
    EXPECT_LT(measureErrors(inGrey, flowOf("grey")).endpoint, 0.01);
    const cv::Mat fromImages = flowOf("colour");
    EXPECT_GT(cv::norm(fromImages, flowOf("colour --grey")), 0);
    EXPECT_TRUE(fails("flow colour -o out --format flo --resume", {"grey"}));

    const std::unique_ptr<FrameSource> source = FrameSource::open({"in.mp4"});
    source->setColour(Colour::Kept);
    const cv::Mat ours = source->read(), shown = readImage("colour/1.png");
    ASSERT_EQ(shown.type(), ours.type());
    EXPECT_LT(cv::norm(ours, shown, cv::NORM_L1) / double(3 * ours.total()), 4);
}

struct Pairing
{
    std::string file, options;
};

void PrintTo(const Pairing& pairing, std::ostream* out)
{
    *out << std::regex_replace(pairing.file, std::regex("\\W"), "_");
}

class Pairings : public Videos, public testing::WithParamInterface<Pairing>
{
};

TEST_P(Pairings, give_the_frames_of_ffmpeg_from_any_start)
{
    makeVideo(GetParam().options + " " + GetParam().file);
    expectAsShown(GetParam().file);
    expectExactSkips(GetParam().file);
}

INSTANTIATE_TEST_SUITE_P(Video, Pairings,
                         testing::ValuesIn(std::vector<Pairing>{
                             {"h264.mp4", X264},
                             {"h264-open.mp4", X264 + " -x264-params open-gop=1:scenecut=0:b-adapt=0"},
                             {"h264-open.mkv", X264 + " -x264-params open-gop=1:scenecut=0:b-adapt=0"},
                             {"h264-refresh.mp4", X264 + " -intra-refresh 1"},
                             {"h264-fragments.mp4", X264 + " -movflags frag_keyframe"},
                             {"h264-interlaced.mts", X264 + " -flags +ildct"},
                             {"h264-deep.mov", X264 + " -pix_fmt yuv422p10le"},
                             {"h264.ts", X264},
                             {"h264.flv", X264},
                             {"h264.avi", X264},
                             {"raw.h264", X264},
                             {"hevc.mov", "-c:v libx265 -preset ultrafast -g 10 -x265-params log-level=none"},
                             {"vp8.webm", "-c:v libvpx -g 16 -cpu-used 8"},
                             {"vp9.webm", "-c:v libvpx-vp9 -g 16 -deadline realtime"},
                             {"av1.mkv",
                              "-c:v libaom-av1 -strict experimental -g 16 -usage realtime -cpu-used 8"},
                             {"mpeg4.avi", "-c:v mpeg4 -bf 2"},
                             {"mjpeg.avi", "-c:v mjpeg"},
                             {"bgr.avi", "-c:v rawvideo -pix_fmt bgr24"},
                             {"yuyv.avi", "-c:v rawvideo -pix_fmt yuyv422"},
                             {"mpeg2.mpg", "-c:v mpeg2video -bf 2"},
                             {"mpeg2.ts", "-c:v mpeg2video -bf 2"},
                             {"prores.mov", "-c:v prores"},
                             {"png.mov", "-c:v png"},
                             {"ffv1.mkv", "-c:v ffv1 -pix_fmt gray12le"},
                             {"theora.ogv", "-c:v libtheora"},
                             {"wmv2.wmv", "-c:v wmv2"},
                             {"palette.gif", ""},
                             {"raw.y4m", ""},
                             {"palette.avi", "-c:v rawvideo -pix_fmt pal8"},
                             {"animated.png", "-f apng"}}),
                         testing::PrintToStringParamName());

TEST_F(Videos, cuts_without_encoding_show_what_ffmpeg_shows)
{
    makeVideo(X264 + " -x264-params open-gop=1:scenecut=0:b-adapt=0 whole.mp4", 150);
    // An edit list, and streams that start in the middle of a group.
    ffmpeg("-ss 0.7 -i whole.mp4 -c copy edited.mp4");
    ffmpeg("-i whole.mp4 -ss 0.7 -c copy -copyinkf late.mkv");
    makeVideo(X264 + " whole.ts");
    ffmpeg("-i whole.ts -ss 0.7 -c copy -copyinkf late.ts");
    for (const char* file : {"edited.mp4", "late.mkv", "late.ts"})
    {
        expectAsShown(file);
        expectExactSkips(file);
    }
    const std::string job = "flow edited.mp4 --preset ultrafast --format flo -o ";
    ASSERT_TRUE(succeeds(job + "whole"));
    for (const char* range : {"101:", ":59", "59:101"})
        ASSERT_TRUE(succeeds(job + "parts --range " + range));
    EXPECT_EQ(contentOf("whole"), contentOf("parts"));
}

TEST_F(Videos, clips_that_were_cut_and_joined_give_the_same_frames_from_any_start)
{
    makeVideo(X264 + " -x264-params open-gop=1 open.mp4");
    ffmpeg("-ss 1.1 -i open.mp4 -t 2.05 -c copy cut.mkv");
    writeFile("cuts", {"file cut.mkv\nfile cut.mkv\n"});
    for (const std::string file : {"joined.mp4", "joined.mov"})
    {
        ffmpeg("-f concat -i cuts -c copy " + file);
        expectExactSkips(file);
    }
}

class Pipes : public Videos
{
protected:
    //! feed is a shell line up to the command, with $FILE for the video.
    static void expectFieldsOfTheFile(const std::string& feed, const char* input)
    {
        const char* job = " --preset ultrafast --format flo --range 80:82 --overwrite -o";
        makeVideo("a.y4m", 90);
        makeVideo(X264 + " a.ts", 90);
        for (const char* file : {"a.y4m", "a.ts"})
        {
            ASSERT_TRUE(succeeds(cv::format("flow %s%s file", file, job)));
            ASSERT_TRUE(says(shell(cv::format("FILE=%s; %s %s flow %s%s pipe", file, feed.c_str(),
                                              program().c_str(), input, job)),
                             true, {"2 fields"}));
            EXPECT_EQ(hashFile("file/flow_000081.flo"), hashFile("pipe/flow_000081.flo")) << file;
        }
    }
};

TEST_F(Pipes, standard_input_gives_the_fields_of_its_file)
{
    expectFieldsOfTheFile("cat $FILE |", "-");
    EXPECT_TRUE(fails("flow - --resume </dev/null", {"cannot be resumed"}));
}

TEST_F(Pipes, a_fifo_gives_the_fields_of_its_file)
{
    expectFieldsOfTheFile("rm -f fifo; mkfifo fifo; cat $FILE >fifo &", "fifo");
}

TEST_F(Pipes, the_first_field_comes_within_five_frames)
{
    for (const std::string kind : {"-c:v libx264 -tune zerolatency -f mpegts", "-c:v mpeg2video -f mpegts",
                                   "-c:v ffv1 -f nut", "-c:v mjpeg -f mjpeg"})
    {
        ffmpeg("-f lavfi -i testsrc2=s=160x120 -frames:v 5 " + kind + " five");
        // The pipe stays open until the field is there, or for 20 seconds.
        EXPECT_TRUE(says(shell("(cat five; timeout 20 sh -c 'until [ -f out/flow_000000.flo ]; do sleep "
                               "0.02; done' && echo in time >&2) | " +
                               program() + " flow - -o out --format flo"),
                         true, {"in time", "4 fields"}))
            << kind;
        fs::remove_all("out");
    }
}

TEST_F(Pipes, damaged_frames_are_skipped_with_a_notice)
{
    for (const std::string& kind :
         {X264 + " -f mpegts", std::string("-c:v mjpeg -f mjpeg"), std::string("-c:v mpeg2video -f mpegts")})
    {
        makeVideo(kind + " whole");
        std::string bytes = readFile("whole");
        writeFile("damaged", {bytes.erase(bytes.size() / 188 / 2 * 188, 188 * 9)});
        const std::string job =
            "cat damaged | " + program() + " flow - -o out --overwrite --preset ultrafast --format flo";
        EXPECT_TRUE(says(shell(job), true, {"Skipping damaged frames"})) << kind;
        // A broken length in a JPEG picture can hide 64 kB, which is 30 of these frames.
        EXPECT_GT(countFiles("out", ".flo"), 60) << kind;
        EXPECT_LT(countFiles("out", ".flo"), 99) << kind;
        EXPECT_TRUE(says(shell(job + " --pairs"), false, {"corrupt"})) << "pairs would slip";
    }
}

TEST_F(Videos, frames_without_their_key_frame_are_left_out_with_a_notice)
{
    for (const std::string codec :
         {"libx264 -bf 0", "libx265 -x265-params log-level=none:bframes=0:open-gop=0", "mpeg2video", "mpeg4"})
    {
        makeVideo("-g 20 -sc_threshold 0 -c:v " + codec + " whole.ts", 60);
        ffmpeg("-i whole.ts -ss 0.3 -c copy -copyinkf late.ts");
        const std::vector<cv::Mat> whole = footageOf("whole.ts").frames, late = footageOf("late.ts").frames;
        EXPECT_EQ(0, distance({whole.begin() + 20, whole.end()}, late)) << codec;
        EXPECT_TRUE(
            succeeds("flow late.ts --overwrite --preset ultrafast --format flo", {"key frame", "left out"}))
            << codec;
    }
}

TEST_F(Videos, sound_segments_and_streams_of_jpeg_are_not_called_corrupt)
{
    const std::string segments = X264 + " -f segment -segment_time 0.4 -segment_list ";
    for (const Pairing& kind : std::vector<Pairing>{{"a.m3u8", segments + "a.m3u8 a%d.ts"},
                                                    {"b.ffconcat", segments + "b.ffconcat b%d.ts"},
                                                    {"c.mpjpeg", "-f mpjpeg c.mpjpeg"},
                                                    {"d.mjpg", "-f smjpeg d.mjpg"},
                                                    {"e.roq", "-r 25 e.roq"}})
    {
        makeVideo(kind.options, 30);
        const Footage footage = footageOf(kind.file);
        EXPECT_EQ("", footage.error);
        EXPECT_EQ(30u, footage.frames.size()) << kind.file;
    }
    fs::remove("a1.ts");
    EXPECT_TRUE(holds(footageOf("a.m3u8").error, {"a1.ts"}));
}

TEST_F(Videos, floats_are_not_clipped)
{
    if (!av_find_input_format("pfm_pipe"))
        GTEST_SKIP() << "this FFmpeg cannot read a video of floats";
    std::vector<cv::Mat> frames = dots(2);
    std::string bytes;
    for (cv::Mat& frame : frames)
    {
        frame.convertTo(frame, CV_32F, 3, -100);
        bytes.append(frame.ptr<char>(), frame.total() * sizeof(float));
    }
    writeFile("raw", {bytes});
    ffmpeg("-f rawvideo -pix_fmt grayf32le -s 65x49 -i raw -c:v pfm -f image2pipe a.pfms");
    EXPECT_EQ(0, distance(frames, footageOf("a.pfms").frames));
}

TEST_F(Videos, a_rotation_that_the_first_frame_states_holds_for_all)
{
    makeVideo(X264 + " plain.mkv", 5);
    ffmpeg("-i plain.mkv -c copy -bsf:v h264_metadata=display_orientation=insert:rotate=90 turned.mkv");
    const Footage turned = footageOf("turned.mkv");
    ASSERT_EQ(5u, turned.frames.size()) << turned.error;
    const std::vector<cv::Mat> plain = footageOf("plain.mkv").frames;
    cv::Mat expected;
    cv::rotate(plain[4], expected, cv::ROTATE_90_COUNTERCLOCKWISE);
    EXPECT_EQ(0, distance({expected}, {turned.frames[4]}));
}

TEST_F(Videos, written_ones_keep_the_shape_of_the_pixels)
{
    makeVideo(X264 + " -vf setsar=4/3 wide.mp4", 3);
    ASSERT_TRUE(succeeds("flow wide.mp4 --format video,arrows -o out"));
    for (const char* video : {"out/color.mp4", "out/arrows.mp4"})
        EXPECT_TRUE(holds(probe(video), {"sample_aspect_ratio=4:3"}));
}

TEST_F(Videos, an_encoder_that_does_not_open_gives_way_to_the_next)
{
    VideoFile video("a.mp4", 25);
    // The second takes only RGB.
    video.setEncoders({"none", "libx264rgb", "mpeg4"});
    video.write(cv::Mat(48, 64, CV_8UC3, cv::Scalar::all(9)));
    video.finish();
    EXPECT_TRUE(holds(probe("a.mp4"), {"codec_name=mpeg4", "nb_read_frames=1"}));
}

// Through the command, since other builds of it have other encoders.
TEST_F(Videos, some_encoder_takes_each_size_and_rate)
{
    for (const char* kind : {"s=2x2", "s=14x40", "s=40x14", "s=16x16", "s=4096x16", "s=64x48:r=1/100",
                             "s=64x48:r=1000", "s=1920x1080:r=1000"})
    {
        ffmpeg(cv::format("-f lavfi -i testsrc=%s -frames:v 3 -pix_fmt gray -c:v rawvideo a.avi", kind));
        EXPECT_TRUE(succeeds("flow a.avi --preset ultrafast --format video -o out --overwrite")) << kind;
        EXPECT_TRUE(holds(probe("out/color.mp4"), {"nb_read_frames=2"})) << kind;
    }
}

TEST_F(Videos, a_late_range_does_not_decode_the_frames_before_it)
{
    makeVideo(X264 + " -movflags faststart a.mp4", 300);
    const std::vector<cv::Mat> whole = footageOf("a.mp4").frames;
    std::string bytes = readFile("a.mp4");
    writeFile("a.mp4", {bytes.replace(bytes.size() / 2, 2000, 2000, '\0')});
    EXPECT_TRUE(holds(footageOf("a.mp4").error, {"corrupt"}));
    const std::unique_ptr<FrameSource> source = FrameSource::open({"a.mp4"});
    source->skipTo(280);
    EXPECT_EQ(0, distance({whole[280]}, {source->read()}));
}

TEST_F(Videos, the_display_matrix_turns_and_mirrors)
{
    makeVideo(X264 + " plain.mp4", 3);
    const std::string plain = readFile("plain.mp4");
    const int matrices[][4] = {{0, 1, -1, 0}, {0, -1, 1, 0}, {-1, 0, 0, -1}, {-1, 0, 0, 1},
                               {1, 0, 0, -1}, {0, 1, 1, 0},  {0, -1, -1, 0}};
    for (const auto& matrix : matrices)
    {
        std::string bytes = plain;
        for (int i = 0; i < 4; i++)
        {
            const uint32_t entry = htonl(uint32_t(matrix[i] * 65536));
            std::memcpy(&bytes[plain.find("tkhd") + 44 + 4 * size_t(i + i / 2)], &entry, sizeof(entry));
        }
        writeFile("turned.mp4", {bytes});
        // Before version 5, the ffmpeg program turns and does not mirror.
        const bool mirrors = matrix[0] * matrix[3] < matrix[1] * matrix[2];
        if (!mirrors || LIBAVFORMAT_VERSION_MAJOR >= 59)
            expectAsShown("turned.mp4");
        const cv::Mat stored = footageOf("plain.mp4").frames.at(0),
                      shown = footageOf("turned.mp4").frames.at(0);
        // The stored corner (0, 0) lands on the far side of each axis that is reversed.
        EXPECT_EQ(stored.at<uchar>(0, 0), shown.at<uchar>(matrix[1] + matrix[3] < 0 ? shown.rows - 1 : 0,
                                                          matrix[0] + matrix[2] < 0 ? shown.cols - 1 : 0));
        EXPECT_EQ(matrix[0] ? 96 : 64, footageOf("turned.mp4").frames.at(0).cols);
    }
}

TEST_F(Videos, sound_covers_and_pauses_change_no_frame)
{
    makeVideo(X264 + " plain.mp4", 30);
    writeImage("cover.png", dots(2, {200, 200})[0]);
    ffmpeg("-i plain.mp4 -f lavfi -i sine=d=20 -c:v copy sound.mkv");
    ffmpeg("-i plain.mp4 -f lavfi -i sine=d=20 -c:v copy sound.mp4");
    ffmpeg("-i cover.png -i plain.mp4 -map 0 -map 1 -c copy -disposition:0 attached_pic cover.mp4");
    for (const char* file : {"sound.mkv", "sound.mp4", "cover.mp4"})
        EXPECT_EQ(0, distance(footageOf("plain.mp4").frames, footageOf(file).frames)) << file;
    for (const std::string file : {"pause.mp4", "pause.mkv", "pause.ts", "pause.avi"})
    {
        makeVideo("-vsync vfr -vf 'setpts=(N+gte(N\\,10)*100)/25/TB' " + file, 60);
        expectAsShown(file);
        expectExactSkips(file);
    }
    ffmpeg("-f lavfi -i sine=d=1 sound.wav");
    EXPECT_TRUE(holds(footageOf("sound.wav").error, {"no video stream"}));
}

TEST_F(Videos, a_change_of_size_is_scaled_with_a_notice)
{
    makeVideo(X264 + " small.ts", 10);
    makeVideo(X264 + " -s 144x96 large.ts", 10);
    writeFile("call.ts", {readFile("small.ts"), readFile("large.ts")});
    expectAsShown("call.ts");
    EXPECT_TRUE(succeeds("flow call.ts --preset ultrafast", {"144x96", "96x64", "19 fields"}));
}

TEST_F(Videos, deep_samples_keep_their_bits)
{
    std::vector<cv::Mat> frames = dots(3);
    for (cv::Mat& frame : frames)
        frame.convertTo(frame, CV_16U, 1, 8192);
    writeFrames("in", frames);
    ffmpeg("-i in/frame%d.png -c:v ffv1 deep.mkv");
    EXPECT_EQ(0, distance(frames, footageOf("deep.mkv").frames));
}

TEST_F(Videos, a_file_that_is_cut_short_says_so_and_keeps_its_sound_frames)
{
    const Pairing pairings[] = {{"a.mp4", X264 + " -movflags faststart"},
                                {"b.mp4", X264 + " -movflags frag_keyframe+empty_moov"},
                                {"a.mov", "-c:v prores -movflags faststart"},
                                {"a.mkv", X264},
                                {"a.webm", "-c:v libvpx -cpu-used 8"},
                                {"a.avi", "-c:v mpeg4 -bf 2"},
                                {"b.avi", "-c:v mjpeg"},
                                {"a.flv", X264}};
    for (const auto& [file, options] : pairings)
    {
        makeVideo(std::string(options).append(" ").append(file));
        const std::vector<cv::Mat> whole = footageOf(file).frames;
        const std::string bytes = readFile(file);
        for (const size_t percent : {90, 71, 50})
        {
            writeFile(file, {bytes.substr(0, bytes.size() * percent / 100)});
            const Footage cut = footageOf(file);
            EXPECT_TRUE(holds(cut.error, {file, "truncated"})) << file << " at " << percent;
            ASSERT_GT(cut.frames.size(), 20u) << file << " at " << percent;
            EXPECT_EQ(0, distance(cut.frames, {whole.begin(), whole.begin() + int(cut.frames.size())}))
                << file;
        }
    }
    makeVideo(X264 + " unfinished.mp4");
    fs::resize_file("unfinished.mp4", fs::file_size("unfinished.mp4") / 2);
    EXPECT_TRUE(holds(footageOf("unfinished.mp4").error, {"truncated", "moov"}));
}

TEST_F(Videos, a_cut_anywhere_in_the_header_of_a_fragment_keeps_the_fragments_before_it)
{
    makeVideo(X264 + " -movflags frag_keyframe+empty_moov a.mp4");
    const std::string bytes = readFile("a.mp4");
    const size_t header = bytes.find("moof", bytes.size() / 2), data = bytes.find("mdat", header);
    ASSERT_NE(std::string::npos, data);
    for (size_t length = header; length < data + 8; length++)
    {
        writeFile("a.mp4", {bytes.substr(0, length)});
        const Footage cut = footageOf("a.mp4");
        EXPECT_GT(cut.frames.size(), 20u) << length - header << ": " << cut.error;
    }
}

TEST_F(Videos, nothing_reaches_the_network)
{
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t length = sizeof(address);
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    const int server = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    ASSERT_EQ(0, bind(server, generic, length) || listen(server, 8) || getsockname(server, generic, &length));
    const std::string url = cv::format("http://127.0.0.1:%d/a.ts", ntohs(address.sin_port));
    writeFile("list.m3u8", {"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n", url, "\n#EXT-X-ENDLIST\n"});
    writeFile("list.ffconcat", {"ffconcat version 1.0\nfile ", url, "\n"});
    for (const std::string& input : {url, std::string("list.m3u8"), std::string("list.ffconcat")})
        EXPECT_TRUE(says(shell("timeout 20 " + program() + " flow " + input), false, {input}));

    makeVideo(X264 + " a.ts", 3);
    fs::create_directories(fs::path(url).parent_path());
    fs::rename("a.ts", url);
    EXPECT_TRUE(succeeds("flow " + url + " -o tcp:out", {"2 fields"}));
    EXPECT_LT(accept(server, nullptr, nullptr), 0);
    close(server);
}

TEST_F(Videos, are_written_as_h264_at_any_rate_and_size)
{
    const std::tuple<double, cv::Size, std::string> cases[] = {
        {30000. / 1001, {64, 48}, "r_frame_rate=30000/1001"},
        {1. / 60, {1, 1}, "width=2\n"},
        {100000, {33, 17}, "width=34\n"},
        {25, {16384, 16}, "width=4096\n"}};
    for (const auto& [rate, size, line] : cases)
    {
        VideoFile video("a.mp4", rate);
        for (int i = 0; i < 3; i++)
            video.write(cv::Mat(size, CV_8UC3, cv::Scalar(200, 100, 50)));
        video.finish();
        EXPECT_TRUE(holds(probe("a.mp4"), {"codec_name=h264", "pix_fmt=yuv420p", "nb_read_frames=3", line}));
        const std::string bytes = readFile("a.mp4");
        EXPECT_LT(bytes.find("moov"), bytes.find("mdat"));
        cv::Mat frame;
        cv::VideoCapture("a.mp4").read(frame);
        EXPECT_LT(cv::norm(cv::mean(frame) - cv::Scalar(200, 100, 50), cv::NORM_INF), 5);
    }
}

} // namespace
} // namespace cli
