// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_PUBLIC_DATA_HPP
#define OPENCV_BIOFLOW_TEST_PUBLIC_DATA_HPP

// Reads the data sets in the folder that BIOFLOW_DATA names. Each is in the layout that it is shipped in.

#include "helpers.hpp"

namespace opencv_test {

//! One true flow field, with the frames around it.
class PublicSample
{
public:
    //! The name of the truth's file ends in the number of the first frame, and so do those of the frames.
    PublicSample(String ofDataset, const String& truthPath) : dataset(std::move(ofDataset)), truth_(truthPath)
    {
        const size_t dot = truth_.rfind('.'), number = truth_.find_last_not_of("0123456789", dot - 1) + 1,
                     file = truth_.rfind('/') + 1, folder = truth_.rfind('/', file - 2) + 1;
        digits_ = int(dot - number);
        reference_ = std::stoi(truth_.substr(number));
        name = truth_.substr(folder, file - 1 - folder);
        framePrefix_ = truth_.substr(0, number);
        replaceLast(framePrefix_, "/flow/", "/final/");
        replaceLast(framePrefix_, "/flow_noc/", "/image_0/");
        if (replaceLast(framePrefix_, "/other-gt-flow/", "/other-data/"))
            replaceLast(framePrefix_, "/flow", "/frame");
    }

    //! At most count frames, with the reference pair in their middle. The truth is NaN where it is unknown.
    stimuli::Sequence load(int count, bool inColour) const
    {
        stimuli::Sequence sequence;
        for (int index = reference_ - (count - 1) / 2; index <= reference_ + count / 2; index++)
        {
            const String path = framePrefix_ + format("%0*d.png", digits_, index);
            if (!std::ifstream(path))
                continue;
            Mat frame = imread(path, IMREAD_ANYCOLOR);
            if (!inColour && frame.channels() > 1)
                cvtColor(frame, frame, COLOR_BGR2GRAY);
            sequence.reference += int(index < reference_);
            sequence.frames.push_back(frame);
        }
        sequence.truth = dataset == "kitti" ? readKitti() : readFlo();
        return sequence;
    }

    String dataset, name;

private:
    static bool replaceLast(String& text, const String& part, const String& replacement)
    {
        const size_t place = text.rfind(part);
        if (place != String::npos)
            text.replace(place, part.size(), replacement);
        return place != String::npos;
    }

    Mat2f readFlo() const
    {
        Mat2f flow = readOpticalFlow(truth_);
        for (Vec2f& pixel : flow)
            if (!(std::abs(pixel[0]) <= 1e9f && std::abs(pixel[1]) <= 1e9f))
                pixel = Vec2f(NAN, NAN);
        return flow;
    }

    Mat2f readKitti() const
    {
        const Mat3w image = imread(truth_, IMREAD_UNCHANGED);
        Mat2f flow(image.size());
        std::transform(image.begin(), image.end(), flow.begin(), [](const Vec3w& bgr) {
            return bgr[0] ? Vec2f(float(bgr[2] - 32768), float(bgr[1] - 32768)) / 64 : Vec2f(NAN, NAN);
        });
        return flow;
    }

    String truth_, framePrefix_;
    int digits_, reference_;
};

//! Each name is that of a data set or of a sequence. One that is missing fails the test.
inline std::vector<PublicSample> publicSamples(const std::vector<String>& names)
{
    const std::pair<String, String> truthFiles[] = {{"middlebury", "other-gt-flow/*.flo"},
                                                    {"yosemite", "other-gt-flow/*.flo"},
                                                    {"broad", "other-gt-flow/*.flo"},
                                                    {"sintel", "training/flow/*.flo"},
                                                    {"kitti", "training/flow_noc/*.png"}};
    std::vector<PublicSample> chosen;
    for (const String& name : names)
    {
        const size_t before = chosen.size();
        for (const auto& dataset : truthFiles)
        {
            std::vector<String> paths;
            glob(String(std::getenv("BIOFLOW_DATA")) + "/" + dataset.first + "/" + dataset.second, paths,
                 true);
            for (String& path : paths)
            {
                std::replace(path.begin(), path.end(), '\\', '/');
                const PublicSample sample(dataset.first, path);
                if (sample.dataset == name || sample.name == name)
                    chosen.push_back(sample);
            }
        }
        EXPECT_GT(chosen.size(), before) << name << " is missing";
    }
    return chosen;
}

} // namespace opencv_test

#define REQUIRE_PUBLIC_DATA()                                                                                \
    if (!std::getenv("BIOFLOW_DATA"))                                                                        \
    {                                                                                                        \
        BIOFLOW_TS_SKIP("BIOFLOW_DATA is not set");                                                          \
    }

#endif
