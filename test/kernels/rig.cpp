// SPDX-License-Identifier: Apache-2.0

#include "rig.hpp"

namespace opencv_test {

Planes Rig::target(int count, Size ownSize)
{
    Planes stack;
    stack.create(ownSize.empty() ? size : ownSize, count + 2, kernels.memory());
    if (kernels.memory() == Memory::Host)
        std::fill_n(stack.row(0) - Planes::PAD, stack.planeStep() * stack.count(), NAN);
    else
        Mat(stack.buffer().size(), CV_32F, Scalar(NAN)).copyTo(stack.buffer());
    return stack.slice(1, count);
}

Planes Rig::upload(const std::vector<Mat>& maps)
{
    Planes planes = target(int(maps.size()), maps[0].size());
    for (int plane = 0; plane < planes.count(); plane++)
        kernels.load(maps[plane], planes.slice(plane));
    return planes;
}

Planes Rig::adopt(const Planes& maps)
{
    Planes copy = target(maps.count(), maps.size());
    Mat padded;
    cv::copyMakeBorder(
        Mat(maps.height() * maps.count(), maps.width(), CV_32S, maps.row(0), sizeof(float) * maps.stride()),
        padded, 0, 0, Planes::PAD, maps.stride() - maps.width() - Planes::PAD, BORDER_REPLICATE);
    const Mat bits(1, int(padded.total()), CV_32F, padded.data);
    const int first = int(copy.origin()) - Planes::PAD;
    if (kernels.memory() == Memory::Host)
        std::memcpy(copy.row(0) - Planes::PAD, bits.data, sizeof(float) * bits.total());
    else
        bits.copyTo(copy.buffer().reshape(1, 1).colRange(first, first + bits.cols));
    return copy;
}

Planes Rig::noise(int count, float low, float high, Size ownSize)
{
    std::vector<Mat> maps(count);
    for (Mat& map : maps)
    {
        map.create(ownSize.empty() ? size : ownSize, CV_32F);
        rng.fill(map, RNG::UNIFORM, low, high);
    }
    return upload(maps);
}

Planes Rig::flow()
{
    std::vector<Mat> maps(2);
    for (Mat& map : maps)
    {
        map.create(size, CV_32F);
        const float base = rng.uniform(-1.5f, 1.5f);
        rng.fill(map, RNG::UNIFORM, base, base + 0.1f);
        rng.fill(map(Rect(size.width / 2, size.height / 2, divUp(size.width, 3), divUp(size.height, 2))),
                 RNG::UNIFORM, -4, 4);
    }
    return upload(maps);
}

Network Rig::network(int inputs, int outputs)
{
    const NetworkShape shape{inputs, LAYER_STEP * (1 + variant % 3), LAYER_STEP * (1 + variant % 2), outputs};
    return {shape, noise(1, -0.25f, 0.25f, Size(shape.weights(), 1))};
}

Planes Rig::mask()
{
    Mat bits(size, CV_8U), map;
    rng.fill(bits, RNG::UNIFORM, 0, 2);
    bits.colRange(0, size.width / 2) = variant % 2;
    bits.convertTo(map, CV_32F);
    return upload({map});
}

StillBlocks Rig::stillBlocks()
{
    if (variant % 3 == 0)
        return {};
    const int shift = BLOCK_SHIFT + variant / 3 % 2;
    const Size blocks(divUp(size.width, 1U << shift), divUp(size.height, 1U << shift));
    // Patches of several blocks, so that some blocks lie far from all moving ones.
    Mat1b patches(divUp(blocks.height, 3), divUp(blocks.width, 3));
    rng.fill(patches, RNG::UNIFORM, 0, 3);
    const Planes moving = reference::hostMaps(blocks, 1), runs = reference::hostMaps(blocks, RUN_MAPS);
    reference::define(
        moving, [&](int x, int y, int) { return patches(y / 3, x / 3) == 0 || rng.uniform(0, 20) == 0; });
    reference::defineRuns(moving, runs);
    return {adopt(runs), shift};
}

CoarseMap Rig::sometimesCoarse(float low, float high, int period)
{
    CoarseMap coarse{
        sometimes(noise(1, low, high, Size(divUp(size.width, 4), divUp(size.height, 2))), period), {}};
    coarse.resampling.step = Point2f(0.25f, 0.5f);
    return coarse;
}

_InputOutputArray Rig::view(const Mat& content)
{
    const Rect area(Point(3, 2), content.size());
    cv::copyMakeBorder(content, hostParent_, area.y, 1, area.x, 2, BORDER_CONSTANT, Scalar::all(77));
    if (kernels.memory() == Memory::Host)
        return hostView_ = hostParent_(area);
    hostParent_.copyTo(deviceParent_);
    return deviceView_ = deviceParent_(area);
}

void Rig::checkViewParent()
{
    if (kernels.memory() == Memory::Device)
        deviceParent_.copyTo(hostParent_);
    results.push_back(hostParent_.reshape(1).clone());
}

Planes Rig::onHost(const Planes& maps) const
{
    if (kernels.memory() == Memory::Host)
        return maps;
    Mat storage;
    maps.buffer().copyTo(storage);
    Planes copy = reference::hostMaps(maps.size(), maps.count());
    std::memcpy(copy.row(0) - Planes::PAD, storage.ptr<float>() + maps.origin() - Planes::PAD,
                sizeof(float) * maps.planeStep() * maps.count());
    return copy;
}

void Rig::checkCells(const Planes& cells)
{
    const Planes copy = onHost(cells);
    const int margin = ComplexCells::MARGIN;
    Mat1f bytes(size.height + 2 * margin, (size.width + 2 * margin) * ComplexCells::DIRECTIONS);
    for (int y = 0; y < bytes.rows; y++)
        for (int i = 0; i < bytes.cols; i++)
        {
            const uchar* cell = reference::cellAt(copy, i / ComplexCells::DIRECTIONS - margin, y - margin);
            bytes(y, i) = cell[i % ComplexCells::DIRECTIONS];
        }
    results.push_back(bytes);
}

void Rig::checkPacked(const Planes& map, int depth, bool hasPadding)
{
    check(map, hasPadding ? 0 : map.width());
    const Mat bits = results.back();
    Mat values;
    Mat(bits.rows, bits.cols * int(sizeof(float)) / CV_ELEM_SIZE1(depth), depth, bits.data)
        .convertTo(values, CV_32F);
    // The offset makes a relative tolerance one of whole steps.
    results.back() = values + 100000;
}

void Rig::checkPart(const Planes& maps, int rowStep, const StillBlocks& still)
{
    const Planes copy = onHost(maps), part = reference::hostMaps(maps.size(), maps.count());
    const StillBlocks blocks{still.runs.empty() ? Planes() : onHost(still.runs), still.shift};
    reference::define(part, [&](int x, int y, int map) {
        return y % rowStep == 0 && reference::isMoving(blocks, x, y) ? copy.row(y, map)[x] : 0.f;
    });
    for (int map = 0; map < maps.count(); map++)
        results.push_back(Mat(part.size(), CV_32F, part.row(0, map), sizeof(float) * part.stride()).clone());
}

void Rig::check(const Planes& maps, int columns)
{
    const Planes copy = onHost(maps);
    for (int plane = 0; plane < maps.count(); plane++)
    {
        const Mat padded(maps.height(), maps.stride(), CV_32F, copy.row(0, plane) - Planes::PAD);
        results.push_back(
            padded.colRange(Planes::PAD, Planes::PAD + (columns ? columns : maps.width())).clone());
        if (!checksPadding || columns)
            continue;
        Mat replicated;
        cv::copyMakeBorder(results.back(), replicated, 0, 0, Planes::PAD,
                           maps.stride() - maps.width() - Planes::PAD, BORDER_REPLICATE);
        EXPECT_TRUE(sameBits(replicated, padded)) << "the padding of map " << plane << " at " << size;
    }
}

static std::vector<KernelCase>& casesWith(StageCases::Reach reach)
{
    static std::vector<KernelCase> cases[2];
    return cases[reach];
}

StageCases::StageCases(const std::vector<KernelCase>& cases, Reach reach)
{
    for (const Reach own : {ON_HOST, EVERYWHERE})
        if (own == ON_HOST || reach == EVERYWHERE)
            casesWith(own).insert(casesWith(own).end(), cases.begin(), cases.end());
}

std::vector<KernelCase> kernelCases()
{
    return casesWith(StageCases::EVERYWHERE);
}

std::vector<KernelCase> hostKernelCases()
{
    return casesWith(StageCases::ON_HOST);
}

void expectPlainResults(const KernelCase& kernel, Backend& backend, const std::vector<Size>& sizes)
{
    reference::PlainBackend plain;
    double values = 0, outliers = 0;
    String firstOutlier;
    for (size_t i = 0; i < sizes.size(); i++)
    {
        Rig expected(plain, sizes[i], int(i)), actual(backend, sizes[i], int(i));
        expected.checksPadding = false;
        kernel.run(expected);
        kernel.run(actual);
        for (size_t map = 0; map < expected.results.size(); map++)
        {
            const Mat &wanted = expected.results[map], &found = actual.results[map];
            ASSERT_TRUE(checkRange(wanted) && checkRange(found)) << "map " << map << " at " << sizes[i];
            const Mat error = abs(found - wanted) / (1 + abs(wanted));
            values += double(error.total());
            outliers += countNonZero(error > kernel.tolerance);
            if (outliers > 0 && firstOutlier.empty())
                firstOutlier = format("map %d at %dx%d is off by %g", int(map), sizes[i].width,
                                      sizes[i].height, cv::norm(error, NORM_INF));
        }
    }
    EXPECT_LE(outliers / values, kernel.outlierShare) << firstOutlier;
}

} // namespace opencv_test
