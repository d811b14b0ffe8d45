// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_COMMAND_TEST_HPP
#define OPENCV_BIOFLOW_TEST_COMMAND_TEST_HPP

// Runs the bioflow command as a user would, in a folder of its own.

#include "files/flow_files.hpp"
#include "reading/frame_source.hpp"
#include "files/images.hpp"
#include "evaluation/metrics.hpp"
#include "support/options.hpp"

#include <gtest/gtest.h>
#include <opencv2/bioflow.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/videoio.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <map>

namespace cli {

struct Result
{
    int status;
    std::string output; //!< both streams
};

inline testing::AssertionResult says(const Result& result, bool succeeds,
                                     const std::vector<std::string>& words)
{
    // Above 2, the command has crashed.
    if ((result.status == 0) != succeeds || result.status > 2)
        return testing::AssertionFailure() << "exit status " << result.status << ": " << result.output;
    for (const std::string& word : words)
        if (result.output.find(word) == std::string::npos)
            return testing::AssertionFailure() << "'" << word << "' is not in: " << result.output;
    return testing::AssertionSuccess();
}

inline testing::AssertionResult holds(const std::string& text, const std::vector<std::string>& words)
{
    return says({0, text}, true, words);
}

class Command : public testing::Test
{
protected:
    void SetUp() override
    {
        fs::create_directories(folder_);
        fs::current_path(folder_);
    }
    void TearDown() override
    {
        fs::current_path(start_);
        fs::remove_all(folder_);
    }

    static Result shell(const std::string& line)
    {
        const int status = std::system(("{ " + line + "; } >.output 2>&1").c_str());
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 128, readFile(".output")};
    }
    static Result run(const std::string& arguments) { return shell(program() + " " + arguments); }
    //! The variable names another build of the command, or a script that runs one in an emulator.
    static std::string program()
    {
        const char* other = std::getenv("BIOFLOW_COMMAND");
        return std::string("'") + (other ? other : BIOFLOW_COMMAND) + "'";
    }

    static testing::AssertionResult succeeds(const std::string& arguments,
                                             const std::vector<std::string>& words = {})
    {
        return says(run(arguments), true, words);
    }
    static testing::AssertionResult fails(const std::string& arguments, const std::vector<std::string>& words)
    {
        return says(run(arguments), false, words);
    }

    //! Dots that move at (1.5, -0.5), as 8-bit frames.
    static std::vector<cv::Mat> dots(int count, cv::Size size = {65, 49})
    {
        std::vector<cv::Mat> frames = cv::optflow::stimuli::randomDots(size, count, {1.5f, -0.5f}, 1).frames;
        for (cv::Mat& frame : frames)
            frame.convertTo(frame, CV_8U);
        return frames;
    }

    static void writeFrames(const fs::path& folder, const std::vector<cv::Mat>& frames)
    {
        fs::create_directories(folder);
        for (size_t i = 0; i < frames.size(); i++)
            writeImage(folder / cv::format("frame%zu.png", i), frames[i]);
    }

    static void ffmpeg(const std::string& arguments)
    {
        ASSERT_TRUE(says(shell("ffmpeg -nostdin -v error -y " + arguments), true, {}));
    }

    struct Footage
    {
        std::vector<cv::Mat> frames;
        std::string error; //!< that ended it
    };

    static Footage footageOf(const fs::path& file, const PlaneChoice& choice = {})
    {
        Footage footage;
        try
        {
            const std::unique_ptr<FrameSource> source = FrameSource::open({file.string()}, choice);
            for (cv::Mat frame; !(frame = source->read()).empty();)
                footage.frames.push_back(frame);
        }
        catch (const std::runtime_error& error)
        {
            footage.error = error.what();
        }
        return footage;
    }

    //! The largest difference between two series of frames; infinite if their shapes differ.
    static double distance(const std::vector<cv::Mat>& a, const std::vector<cv::Mat>& b)
    {
        double largest = a.size() == b.size() ? 0 : INFINITY;
        for (size_t i = 0; i < std::min(a.size(), b.size()); i++)
        {
            if (a[i].size() != b[i].size() || a[i].type() != b[i].type())
                return INFINITY;
            largest = std::max(largest, cv::norm(a[i], b[i], cv::NORM_INF));
        }
        return largest;
    }

    //! Every file of a folder, hidden ones too, with the hash of its content.
    static std::map<std::string, uint64_t> contentOf(const fs::path& folder)
    {
        std::map<std::string, uint64_t> files;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder))
            files[entry.path().filename().string()] = hashFile(entry.path());
        return files;
    }

    static int countFiles(const fs::path& folder, const std::string& extension)
    {
        const std::vector<fs::path> files = listFolder(folder);
        return int(std::count_if(files.begin(), files.end(),
                                 [&](const fs::path& file) { return file.extension() == extension; }));
    }

    static void expectDotsFlow(const fs::path& file)
    {
        // The median, since dots enter and leave at the edges of these small frames.
        const cv::Mat flow = readFlow(file);
        const cv::Mat1f errors = endpointErrors(flow, cv::Mat(flow.size(), CV_32FC2, cv::Scalar(1.5, -0.5)));
        EXPECT_LT(median({errors.begin(), errors.end()}), 0.2) << file;
    }

private:
    const fs::path start_ = fs::current_path();
    const fs::path folder_ = fs::temp_directory_path() / ("bioflow test é " + std::to_string(getpid()));
};

} // namespace cli

#endif
