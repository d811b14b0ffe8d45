// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_RELEASES_HPP
#define OPENCV_BIOFLOW_TEST_RELEASES_HPP

// What the tests of the earlier releases share.

#include "helpers.hpp"

namespace opencv_test {

//! A file in the folder data/ beside this header.
inline String savedFile(const String& name)
{
    const String header = __FILE__;
    return header.substr(0, header.find_last_of("/\\") + 1) + "data/" + name;
}

inline FileStorage writtenBy(const BioInspiredFlow& model)
{
    FileStorage text(".yml", FileStorage::WRITE | FileStorage::MEMORY);
    model.write(text);
    return {text.releaseAndGetString(), FileStorage::READ | FileStorage::MEMORY};
}

//! The error of the mean flow of dots that move at (1.5, -0.5).
inline double errorOnDots(DenseOpticalFlow& method)
{
    const std::vector<Mat> frames = stimuli::randomDots({160, 120}, 2, {1.5f, -0.5f}, 1).frames;
    Mat flow;
    method.calc(frames[0], frames[1], flow);
    return cv::norm(cv::mean(flow) - Scalar(1.5, -0.5));
}

//! Loads a parameter file. The model must then hold each of its values, and compute a sound flow.
inline void expectEveryValueIsKept(const String& path)
{
    SCOPED_TRACE(path);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    model->loadParameters(path);
    const FileStorage file(path, FileStorage::READ), loaded = writtenBy(*model);
    // save() nests the parameters under the default name.
    const FileNode saved = file.root().size() == 1 ? file.getFirstTopLevelNode() : file.root();
    ASSERT_GT(saved.size(), 15u);
    for (const FileNode& value : saved)
        // This key names the model that wrote the file, and is no parameter.
        if (value.name() != "modelVersion")
        {
            EXPECT_EQ(value.real(), loaded[value.name()].real()) << value.name();
            EXPECT_EQ(value.string(), loaded[value.name()].string()) << value.name();
        }
    EXPECT_LT(errorOnDots(*model), 0.3);
}

} // namespace opencv_test

#endif
