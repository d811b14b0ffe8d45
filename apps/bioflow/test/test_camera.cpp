// SPDX-License-Identifier: Apache-2.0

#include "command_test.hpp"
#include "commands/commands.hpp"

#include <dlfcn.h>

#include <csignal>

namespace {

int grabsUntilSignal = -1, signalToRaise = 0, retrievalsUntilDamage = -1;

} // namespace

// These take the place of OpenCV's in this program: a camera plays camera.avi, and can raise a signal.
bool cv::VideoCapture::open(int, int)
{
    return open("camera.avi", cv::CAP_FFMPEG);
}

bool cv::VideoCapture::grab()
{
    using Grab = bool (*)(cv::VideoCapture*);
    if (grabsUntilSignal >= 0 && grabsUntilSignal-- == 0)
        std::raise(signalToRaise);
    return reinterpret_cast<Grab>(dlsym(RTLD_NEXT, "_ZN2cv12VideoCapture4grabEv"))(this);
}

bool cv::VideoCapture::retrieve(cv::OutputArray image, int flag)
{
    using Retrieve = bool (*)(cv::VideoCapture*, cv::OutputArray, int);
    if (retrievalsUntilDamage >= 0 && retrievalsUntilDamage-- == 0)
        return false;
    return reinterpret_cast<Retrieve>(
        dlsym(RTLD_NEXT, "_ZN2cv12VideoCapture8retrieveERKNS_12_OutputArrayEi"))(this, image, flag);
}

namespace cli {
namespace {

void recordInto(const std::string& folder, const std::string& range = ":")
{
    flowCommand({"flow", "--camera", "0", "--preset", "fast", "--range", range, "-o", folder});
}

TEST_F(Command, a_camera_runs_until_a_signal_the_end_of_a_range_or_its_loss)
{
    ASSERT_TRUE(succeeds("generate -o camera.avi --frames 12 --size 96x64"));
    cv::VideoCapture capture("camera.avi", cv::CAP_FFMPEG);
    std::vector<cv::Mat> frames(12);
    for (cv::Mat& frame : frames)
        capture.read(frame);
    writeFrames("in", frames);
    ASSERT_TRUE(succeeds("flow in -o file --preset fast"));
    for (const int number : {SIGINT, SIGTERM})
    {
        signalToRaise = number;
        grabsUntilSignal = 6;
        recordInto("stopped");
        EXPECT_EQ(5, countFiles("stopped", ".flo"));
        EXPECT_EQ(5, cv::VideoCapture("stopped/color.mp4").get(cv::CAP_PROP_FRAME_COUNT));
        EXPECT_EQ(hashFile("file/flow_000004.flo"), hashFile("stopped/flow_000004.flo"));
        fs::remove_all("stopped");
    }
    recordInto("range", ":3");
    EXPECT_EQ(3, countFiles("range", ".flo"));

    retrievalsUntilDamage = 3;
    recordInto("damaged", ":9");
    EXPECT_EQ(9, countFiles("damaged", ".flo"));
    EXPECT_EQ(hashFile("file/flow_000008.flo"), hashFile("damaged/flow_000007.flo"));

    EXPECT_THROW(recordInto("lost"), FileError);
    EXPECT_EQ(11, countFiles("lost", ".flo"));
    EXPECT_TRUE(fs::exists("lost/color_000000-000011.mp4"));
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
}

} // namespace
} // namespace cli
