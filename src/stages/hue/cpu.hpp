// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_HUE_CPU_HPP
#define OPENCV_BIOFLOW_STAGES_HUE_CPU_HPP

// The frame's colours, and the opponent cells that see edges in them.

#include "../input/cpu_rows.hpp"
#include "../resample/cpu.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The sums of two rows, with their channels side by side.
inline void sumOfRows(const Mat& frame, int y, float* first, float* second)
{
    const int count = frame.cols * frame.channels();
    for (int i = 0; i < 2; i++)
    {
        const int row = std::min(y + i, frame.rows - 1);
        float* target = i == 0 ? first : second;
        if (frame.depth() == CV_8U)
            toFloatRow(frame.ptr<uchar>(row), count, target);
        else if (frame.depth() == CV_16U)
            toFloatRow(frame.ptr<ushort>(row), count, target);
        else
            toFloatRow(frame.ptr<float>(row), count, target);
    }
    for (int x = 0; x < count; x += LANES)
        store(first + x, load(first + x) + load(second + x));
}

inline void hueOpponents(Stripes& stripes, const Mat& frame, int rowStep, const Planes& target)
{
    const int channels = frame.channels();
    stripes.run(target.size(), 40, [&](int begin, int end, Scratch& scratch) {
        const Planes& lines = scratch.rows(channels * (frame.cols + 4 * Planes::PAD), 1 + OPPONENT_MAPS);
        for (int y = begin; y < end; y++)
        {
            float *sums = lines.row(0),
                  *opponents[OPPONENT_MAPS] = {lines.row(1), lines.row(2), lines.row(3)};
            sumOfRows(frame, rowStep * y + rowStep / 2 - 1, sums, lines.row(1));
            for (int x = 0; x < frame.cols; x += LANES)
            {
                Vec b, g, r, alpha;
                if (channels == 3)
                    v_load_deinterleave(sums + 3 * x, b.v, g.v, r.v);
                else
                    v_load_deinterleave(sums + 4 * x, b.v, g.v, r.v, alpha.v);
                store(opponents[OPPONENT_BLUE] + x, b - g);
                store(opponents[OPPONENT_RED] + x, r - g);
                store(opponents[OPPONENT_GREY] + x, fma(r - g, 0.299f, fma(b - g, 0.114f, g)));
            }
            for (int map = 0; map < OPPONENT_MAPS; map++)
            {
                opponents[map][frame.cols] = opponents[map][frame.cols - 1];
                float* row = target.row(y, map);
                for (int x = 0; x < target.width(); x += LANES)
                {
                    Vec left, right;
                    v_load_deinterleave(opponents[map] + 2 * x, left.v, right.v);
                    const Vec mean = (left + right) * 0.25f;
                    store(row + x, (abs(mean) <= LARGEST_PIXEL) & mean);
                }
            }
            extendRows(target, y);
        }
    });
}

inline void hueEdges(Stripes& stripes, const Planes& opponents, const Planes& edges)
{
    stripes.forRows(edges, 30, [&](int y) {
        const Slopes blue(opponents, OPPONENT_BLUE, y), red(opponents, OPPONENT_RED, y),
            grey(opponents, OPPONENT_GREY, y);
        float *ofHue = edges.row(y, EDGE_OF_HUE), *ofGrey = edges.row(y, EDGE_OF_GREY);
        for (int x = 0, width = edges.width(); x < width; x += LANES)
        {
            const auto edge = [x](const Slopes& map) { return abs(map.dx(x)) + abs(map.dy(x)); };
            store(ofHue + x, edge(blue) + edge(red));
            store(ofGrey + x, edge(grey));
        }
    });
}

inline void hueResponse(Stripes& stripes, const Planes& pooled, const Planes& exposure, const Hue& settings,
                        const Planes& edge)
{
    const float gain = exposure.row(0)[EXPOSURE_GAIN];
    const Vec floor = (gain > 0 ? settings.floor / gain : 0.f) + 1 / LARGEST_PIXEL,
              greyWeight = settings.greyWeight, height = settings.height;
    stripes.forRows(edge, 20, [&](int y) {
        const float *ofHue = pooled.row(y, EDGE_OF_HUE), *ofGrey = pooled.row(y, EDGE_OF_GREY);
        float* row = edge.row(y);
        for (int x = 0, width = edge.width(); x < width; x += LANES)
        {
            const Vec hue = load(ofHue + x), threshold = fma(load(ofGrey + x), greyWeight, floor);
            store(row + x, any(hue > threshold)
                               ? ramp(hue / threshold, 1.f) * height * (load(row + x) / max(hue, threshold))
                               : 0.f);
        }
    });
}

inline void hueAdd(Stripes& stripes, const Planes& response, const Planes& luminance)
{
    stripes.run(luminance.size(), 8, [&](int begin, int end, Scratch& scratch) {
        const int width = luminance.width();
        Resampling doubling;
        doubling.step /= 2;
        RowResampler resampler(response, doubling, 0, 1, width,
                               scratch.rows(width, RowResampler::SCRATCH_ROWS));
        const auto isSilent = [&](int y) {
            Vec all = 0.f;
            for (int x = 0; x < response.width(); x += LANES)
                all = max(all, load(response.row(y) + x));
            return !any(all > 0.f);
        };
        for (int y = begin; y < end; y++)
        {
            if (isSilent((y - 1) / 2) && isSilent((y + 1) / 2))
                continue;
            const RowResampler::Between added = resampler.between(y);
            float* row = luminance.row(y);
            for (int x = 0; x < width; x += LANES)
                store(row + x, load(row + x) + added.at(x));
            extendRow(row, width);
        }
    });
}

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
