// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_KERNELS_RIG_HPP
#define OPENCV_BIOFLOW_TEST_KERNELS_RIG_HPP

// Runs one kernel on one back end and on the plain form, with the same seeded maps.

#include "../helpers.hpp"
#include "reference.hpp"

namespace opencv_test {

using namespace cv::bioflow;

class Rig
{
public:
    //! variant selects among a case's options.
    Rig(Backend& backend, Size mapSize, int number)
        : kernels(backend), size(mapSize), variant(number), rng(uint64(number) + 1)
    {
    }

    //! Maps that start as NaN, inside a larger stack, so that a kernel must write all and only its own.
    Planes target(int count, Size ownSize = Size());
    Planes noise(int count, float low, float high, Size ownSize = Size());
    Planes upload(const std::vector<Mat>& maps);
    //! The same bits, with their padding, from maps on the host.
    Planes adopt(const Planes& maps);
    //! Smooth over most of the frame, with a motion edge and some pixels that leave the frame.
    Planes flow();
    Planes mask();
    Network network(int inputs, int outputs = 1);
    //! Patches of still blocks, of either size; for every third variant there are none.
    StillBlocks stillBlocks();
    //! At a quarter of the width and half of the height; empty for some variants.
    CoarseMap sometimesCoarse(float low, float high, int period);
    Planes sometimes(const Planes& maps, int period) const { return variant % period ? maps : Planes(); }
    //! A view into a larger image in the back end's memory.
    _InputOutputArray view(const Mat& content);

    //! Records a result. Maps must carry their padding, unless only their first columns count.
    void check(const Planes& maps, int columns = 0);
    //! Of a map whose floats hold values of this depth. Only a map with padding has it checked.
    void checkPacked(const Planes& map, int depth, bool hasPadding = true);
    //! Of maps that a kernel writes only in every so many rows, and only in moving blocks.
    void checkPart(const Planes& maps, int rowStep, const StillBlocks& still);
    void checkCells(const Planes& cells);
    void checkViewParent();

    Backend& kernels;
    const Size size;
    const int variant;
    RNG rng;
    std::vector<Mat> results;
    bool checksPadding = true;

private:
    Planes onHost(const Planes& maps) const;

    Mat hostParent_, hostView_;
    UMat deviceParent_, deviceView_;
};

struct KernelCase
{
    const char* name;
    void (*run)(Rig&);
    double tolerance;    //!< relative to 1 + |expected|
    double outlierShare; //!< for kernels that choose, and may break a near tie the other way
};

inline void PrintTo(const KernelCase& kernel, std::ostream* out)
{
    *out << kernel.name;
}

//! Each stage's cases.cpp has one of these, which adds the inputs and options for comparing its kernels.
struct StageCases
{
    enum Reach
    {
        EVERYWHERE,
        ON_HOST
    };
    explicit StageCases(const std::vector<KernelCase>& cases, Reach reach = EVERYWHERE);
};

//! Those that have a form for OpenCL, and all of them.
std::vector<KernelCase> kernelCases();
std::vector<KernelCase> hostKernelCases();
void expectPlainResults(const KernelCase& kernel, Backend& backend, const std::vector<Size>& sizes);

} // namespace opencv_test

#endif
