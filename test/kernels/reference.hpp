// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_TEST_KERNELS_REFERENCE_HPP
#define OPENCV_BIOFLOW_TEST_KERNELS_REFERENCE_HPP

// The plain form of each kernel: one pixel at a time, in double precision, with the border rule stated once.

#include "../../src/kernels/backend.hpp"

#include <functional>

namespace opencv_test {
namespace reference {

using namespace cv;
using namespace cv::bioflow;

inline double at(const Planes& maps, int x, int y, int plane = 0)
{
    return maps.row(y, plane)[std::min(std::max(x, 0), maps.width() - 1)];
}
inline double atOr(const Planes& maps, int x, int y, double otherwise)
{
    return maps.empty() ? otherwise : at(maps, x, y);
}
inline Vec2d vectorAt(const Planes& maps, int x, int y, int first = 0)
{
    return {at(maps, x, y, first), at(maps, x, y, first + 1)};
}
inline Vec2d slopeAt(const Planes& maps, int x, int y, int plane = 0)
{
    return Vec2d(at(maps, x + 1, y, plane) - at(maps, x - 1, y, plane),
                 at(maps, x, y + 1, plane) - at(maps, x, y - 1, plane)) /
           2;
}
inline double squared(double value)
{
    return value * value;
}
inline double clamped(double value, double low, double high)
{
    return std::min(std::max(value, low), high);
}
inline bool isPresent(double value)
{
    return std::abs(value) <= LARGEST_PIXEL;
}
inline double sumOfAbs(const Vec2d& v)
{
    return std::abs(v[0]) + std::abs(v[1]);
}
inline bool isInside(Size size, const Vec2d& p)
{
    return p[0] >= -0.5 && p[1] >= -0.5 && p[0] <= size.width - 0.5 && p[1] <= size.height - 0.5;
}
inline Vec2d moved(const Planes& flow, int x, int y, double time = 1)
{
    return Vec2d(x, y) + vectorAt(flow, x, y) * time;
}

//! The bytes of the complex cell at a pixel, which may lie in the margin.
inline uchar* cellAt(const Planes& cells, int x, int y)
{
    const int column = x + ComplexCells::MARGIN;
    return reinterpret_cast<uchar*>(cells.row(y + ComplexCells::MARGIN) + column % 2 * cells.width() / 2 +
                                    column / 2 * 2);
}

inline Planes hostMaps(Size size, int count)
{
    Planes maps;
    maps.create(size, count, Memory::Host);
    return maps;
}

//! Sets every map of the target to value(x, y, map).
inline void define(const Planes& target, const std::function<double(int, int, int)>& value)
{
    for (int plane = 0; plane < target.count(); plane++)
        for (int y = 0; y < target.height(); y++)
            for (int x = 0; x < target.width(); x++)
                target.row(y, plane)[x] = float(value(x, y, plane));
}

//! sample(x, y) at a position that is clamped to the size.
inline double bilinear(Size size, const Vec2d& position, const std::function<double(int, int)>& sample)
{
    const double px = clamped(position[0], 0, size.width - 1), py = clamped(position[1], 0, size.height - 1);
    double sum = 0;
    for (int y = int(py); y <= std::min(int(py) + 1, size.height - 1); y++)
        for (int x = int(px); x <= std::min(int(px) + 1, size.width - 1); x++)
            sum += (1 - std::abs(px - x)) * (1 - std::abs(py - y)) * sample(x, y);
    return sum;
}

inline double bilinear(const Planes& maps, const Vec2d& position, int plane = 0)
{
    return bilinear(maps.size(), position, [&](int x, int y) { return at(maps, x, y, plane); });
}

inline double atOr(const CoarseMap& coarse, int x, int y, double otherwise)
{
    const Point2f step = coarse.resampling.step;
    return coarse.map.empty() ? otherwise
                              : bilinear(coarse.map, {(x + 0.5) * step.x - 0.5, (y + 0.5) * step.y - 0.5}) *
                                    coarse.resampling.gain.x;
}

inline bool isMoving(const StillBlocks& still, int x, int y)
{
    return still.runs.empty() || at(still.runs, x >> still.shift, y >> still.shift, RUNS_MOVING) > 0;
}

//! Writes the RunMap maps for a map that is 1 in the moving blocks, and 0 in the others.
void defineRuns(const Planes& moving, const Planes& runs);

//! The four seeds around a position on their grid.
inline std::vector<Point> seedsAround(Size grid, const Vec2d& position)
{
    const Point corner(int(clamped(position[0], 0, grid.width - 1)),
                       int(clamped(position[1], 0, grid.height - 1)));
    return {corner, corner + Point(1, 0), corner + Point(0, 1), corner + Point(1, 1)};
}

inline double similarity(double difference, double width)
{
    return std::exp(-squared(difference / width));
}

//! The mean of a map around (x, y) under weight(dx, dy); the map's own value where all weights are zero.
inline double weightedMean(const Planes& maps, int plane, int x, int y, int radius, int spacing,
                           const std::function<double(int, int)>& weight)
{
    double sum = 0, total = 0;
    for (int dy = -radius * spacing; dy <= radius * spacing; dy += spacing)
        for (int dx = -radius * spacing; dx <= radius * spacing; dx += spacing)
        {
            const double w = weight(dx, dy);
            sum += w * at(maps, x + dx, y + dy, plane);
            total += w;
        }
    return total > 0 ? sum / total : at(maps, x, y, plane);
}

inline std::vector<double> networkOutputs(const Network& network, std::vector<double> values)
{
    const float* weights = network.weights.row(0);
    const int layers[] = {network.shape.first, network.shape.second, network.shape.outputs};
    for (int depth = 0; depth < 3; depth++)
    {
        std::vector<double> sums(weights, weights + layers[depth]);
        weights += layers[depth];
        for (const double value : values)
            for (double& sum : sums)
                sum += (depth > 0 ? std::max(value, 0.) : value) * *weights++;
        values = sums;
    }
    return values;
}

inline double networkOutput(const Network& network, const std::vector<double>& values)
{
    return networkOutputs(network, values)[0];
}

void inputGrey(InputArray frame, const InputSettings& settings, const Planes& target);
void adaptationGlobal(const Planes& grey, bool integerPixels, const Planes& luminance);
void adaptationRobust(const Planes& grey, const RobustAdaptation& settings, const Planes& luminance,
                      const Planes& exposure);
bool missingPixelsMayExist(const Planes& grey);
void missingPixelsMask(const Planes& grey, const Planes& luminance, const Planes& target);
void missingPixelsFill(const Planes& level, const Planes& coarser, const Planes& target);
void load(InputArray image, const Planes& target);
void emit(const Planes& source, const Resampling& resampling, OutputArray image);
void clear(const Planes& target);
void blur(const Planes& source, const Taps& taps, const Planes& target);
void resample(const Planes& source, const Resampling& resampling, const Planes& target);
void shrink(const Planes& source, const Taps& taps, const Planes& target);
void warp(const Planes& source, const WarpKernel& kernel, const Planes& flow, const Planes& target);
void scale(const Planes& factor, const Resampling& resampling, const Planes& maps);
void hueOpponents(InputArray frame, int rowStep, const Planes& target);
void hueEdges(const Planes& opponents, const Planes& edges);
void hueResponse(const Planes& pooled, const Planes& exposure, const Hue& settings, const Planes& edge);
void hueAdd(const Planes& response, const Planes& luminance);
void complexCellsEnergy(const Planes& luminance, const Taps& pool, const Planes& target);
void complexCells(const Planes& luminance, const Planes& energy, const Planes& finerEnergy,
                  const ComplexCells& settings, const Planes& cells);
void search(const SearchInput& forward, const SearchInput& backward, const Search& settings,
            const Planes& seeds);
void agreement(const Planes& seeds, Size level, const Agreement& settings, const Planes& votes);
void interpolation(const Planes& seeds, const Planes& votes, const Planes& pooledVotes,
                   const Interpolation& settings, const Planes& interpolated);
void turnTemplates(const Planes& reference, const Planes& spirals, const Planes& templates);
void turnResponses(const Planes& templates, const Planes& next, const Planes& responses);
void turnFlow(const Planes& flow, const TurnPath& path, const Planes& target);
void turnMarkLost(const Planes& flow, const Planes& present, float mark, const Planes& target);

void coloursExposure(const Planes& reference, const Planes& next, const Planes& flow, const Planes& votes,
                     const Planes& referenceExposure, const Planes& nextExposure);
void colours(const Planes& luminance, const Planes& chroma, const Planes& exposure, const Taps& surround,
             const Planes& target);
void doubtSymptoms(const PairEvidence& pair);
void doubtClaims(const PairEvidence& pair);
void probes(const PairEvidence& pair, const Planes& initial);
void doubt(const PairEvidence& pair, const Network& network, const Planes& record);
void competition(const PairEvidence& pair, const Competition& settings, const Network& network,
                 const Planes& target, const Planes& record);
void motionTensor(const MotionTensorInput& input, const QuadratureBank& bank, const Planes& tensor);
void relaxation(const RelaxationInput& input, const Relaxation& settings, const Planes& target);
void median(const Planes& source, const StillBlocks& still, const Planes& target);
void trendGradient(const Planes& flow, float edge, const Planes& target);
void trendNormalize(const Planes& source, float epsilon, const Planes& target);
void weightedMedian(const WeightedMedianInput& input, const WeightedMedian& settings, const Planes& target);
void stillnessEvidence(const Planes& reference, const Planes& next, const Planes& flow, float tolerance,
                       const Planes& target);
bool stillness(const Planes& evidence, const Planes& runs, const Planes& flow);
void thirdFrameMismatch(const Planes& reference, const Planes& warped, const CoarseMap& change,
                        const CoarseMap& presence, float semiSaturation, const Planes& target);
void thirdFrameArrivals(const Planes& flow, const Planes& cost, const Planes& arrivals);
void thirdFrameSight(const Planes& flow, const Planes& cost, const Planes& arrivals, const Planes& past,
                     const ThirdFrameSight& settings, const Planes& target);
void thirdFrameFill(const Planes& flow, const Planes& past, const Planes& sight, const StillBlocks& still,
                    const std::vector<Point>& samples, const ThirdFrameFill& settings, const Planes& target);
void dominantMotionBlocks(const Planes& reference, const Planes& warped, const Planes& blocks);
void dominantMotionSurvey(const Planes& blocks, const Planes& scene);
void bars(const Planes& reference, const Planes& next, const Planes& scene, const Planes& target);
void dominantMotionFit(const Planes& blocks, const Planes& bars, const BlockGrid& grid, const Planes& scene);
void aperture(const Planes& first, const Planes& next, const WarpKernel& kernel, const Planes& own,
              const Planes& warped, int reduction, const Planes& scene);
void dominantMotionWarp(const Planes& unmoved, const Planes& source, const WarpKernel& kernel,
                        const BlockGrid& grid, const Planes& scene, const Planes& target);
void dominantMotionResiduals(const Planes& reference, const Planes& warped, const Planes& blocks,
                             const BlockGrid& grid, const Planes& scene, const Planes& residuals);
void dominantMotionReversed(const Planes& scene, const Planes& target);
void dominantMotionRefine(const Planes& blocks, const Planes& residuals, const BlockGrid& grid,
                          const Planes& scene);
void dominantMotionVerdicts(const Planes& blocks, const Planes& pooled, const BlockGrid& grid,
                            const Planes& scene, const Planes& verdicts);
void outlineRays(const Planes& verdicts, const Planes& against, const Planes& rays, const Planes& scene);
void outlineWeights(const Planes& blocks, const Planes& pooled, const Planes& verdicts, const Planes& against,
                    const Planes& rays, const BlockGrid& grid, const Planes& scene, const Planes& weights);
void outlineBlend(const Planes& weights, const BlockGrid& grid, const Planes& bars, const Planes& flow);
void poolingDetail(const Planes& reference, const Planes& warped, const Planes& target);
void poolingEvidence(const PoolingInput& input, const Planes& cells);
void poolingTrust(const Planes& cells, const Planes& surrounds, const Network& network, const Planes& pools);
void poolingBlend(const Planes& pools, const Planes& parents, const Planes& cells, const Network& network,
                  const Planes& target);
void backwardFlow(const Planes& forward, const Planes& guess, const Planes& target);
void uncertaintyCoverage(const Planes& backward, const Planes& target);
void uncertaintyClues(const Planes& first, const Planes& warped, const Planes& flow, const Planes& measured,
                      const Planes& coverage, const Planes& target);
void uncertaintyRepetition(const Planes& luminance, const Planes& target);
void uncertainty(const UncertaintyInput& input, const Network& network, const Planes& target,
                 const Planes& record);
void confidenceEvidence(const Planes& reference, const Planes& warped, const Planes& flow,
                        const Planes& target);
void confidence(const Planes& pooledEvidence, const Planes& target);
void gabor(const Planes& luminance, const GaborBank& bank, const Planes& responses);
void motionEnergy(const Planes* responses, const Planes& flow, const EnergyBank& bank, EnergyOutput output,
                  const Planes& target, const Planes& reliable);
void v2(const Planes& responses, float threshold, const Planes& amplitudes, const Planes& maps);
void v2Pooling(const Planes& opponent, const Planes& amplitudes, const Planes& structure,
               const EnergyBank& bank, const AdaptivePooling& settings, const Planes& drive);
void diffusion(const Planes& source, const Planes& luminance, const Planes& confidence,
               const Diffusion& settings, const Planes& target, const Planes& nextConfidence);
void decoder(const Planes& drive, const Planes& reliable, const Readout& readout, const Planes& flow);
void fillingIn(const Planes& flow, const Planes& reliable, const Planes& luminance, const FillingIn& settings,
               const Planes& target);
void denseProduct(const Mat& weights, const Planes& source, const Planes& target);
void denseSigmoid(const Planes& maps);

class PlainBackend final : public Backend
{
public:
    PlainBackend();
    Memory memory() const override { return Memory::Host; }
};

} // namespace reference
} // namespace opencv_test

#endif
