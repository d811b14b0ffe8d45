// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_CONTEST_HPP
#define OPENCV_BIOFLOW_STAGES_COMPETITION_CPU_CONTEST_HPP

// The choice among candidate velocities, for a vector of pixels from anywhere in the frame.

#include "cpu_candidates.hpp"
#include "../../lanes/network.hpp"

namespace cv {
namespace bioflow {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

//! The pixels' patches in the reference frame.
class ColourPatch
{
public:
    ColourPatch(const Planes& colours, const IntVec& x, const IntVec& y)
    {
        for (int row = 0; row < PATCH_ROWS; row++)
            read(colours, x, y, row, pixels_[row]);
        const Vec centre = pixels_[2][2];
        IntVec sum = 0;
        for (int row = 0; row < PATCH_ROWS; row++)
            for (int column = 0; column < PATCH_COLUMNS; column++)
            {
                const IntVec weight = intMax(
                    IntVec(PATCH_WEIGHT) - v_shr<PATCH_SHIFT>(colourDistance(pixels_[row][column], centre).v),
                    0);
                weights_[row][column] = shortsOf(fromBits(weight | v_shl<16>(weight.v)));
                sum = sum + weight;
            }
        likeness_ = octaves(toFloat(sum));
    }

    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void writeCosts(const Planes& next, const Landing& landing,
                                                     Vec* features) const
    {
        const IntVec x = landing.phase * int(next.planeStep()) + landing.column;
        const v_uint8 ceiling = vx_setall_u8(PATCH_CEILING);
        ShortVec even[PATCH_WINDOWS] = {0, 0, 0}, odd[PATCH_WINDOWS] = {0, 0, 0};
        BIOFLOW_UNROLLED
        for (int row = 0; row < PATCH_ROWS; row++)
        {
            Vec seen[PATCH_COLUMNS];
            read(next, x, landing.row, row, seen);
            for (int column = 0; column < PATCH_COLUMNS; column++)
            {
                const Vec distances = v_reinterpret_as_f32(
                    v_min(bytesOf(byteDistances(pixels_[row][column], seen[column])), ceiling));
                const ShortVec a = evenBytes(distances), b = oddBytes(distances);
                const int ring = std::abs(row - 2) < 2 && std::abs(firstColumn(row) + column) < 2
                                     ? WINDOW_INNER
                                     : WINDOW_WHOLE;
                even[ring] = even[ring] + a;
                odd[ring] = odd[ring] + b;
                even[WINDOW_ALIKE] = even[WINDOW_ALIKE] + a * weights_[row][column];
                odd[WINDOW_ALIKE] = odd[WINDOW_ALIKE] + b * weights_[row][column];
            }
        }
        even[WINDOW_WHOLE] = even[WINDOW_WHOLE] + even[WINDOW_INNER];
        odd[WINDOW_WHOLE] = odd[WINDOW_WHOLE] + odd[WINDOW_INNER];
        const int floors[PATCH_WINDOWS] = {6, 12, 60};
        for (int window = 0; window < PATCH_WINDOWS; window++)
        {
            const IntVec sums[3] = {lowShort(even[window]), highShort(even[window]) + lowShort(odd[window]),
                                    highShort(odd[window])};
            for (int i = 0; i < 3; i++)
            {
                const Vec cost = octaves(toFloat(sums[i] + floors[window]));
                features[3 * window + i] =
                    landing.inside & (window == WINDOW_ALIKE ? cost - likeness_ : cost);
            }
        }
    }

private:
    static int firstColumn(int row) { return row % 2 - 2; }
    static void read(const Planes& colours, const IntVec& x, const IntVec& y, int row, Vec* pixels)
    {
        Gather(intMin(intMax(y + (row - 2), 0), colours.height() - 1) * colours.stride() + x)
            .read(colours.row(0) + firstColumn(row), pixels);
    }

    Vec likeness_;
    Vec pixels_[PATCH_ROWS][PATCH_COLUMNS];
    ShortVec weights_[PATCH_ROWS][PATCH_COLUMNS];
};

//! What a kernel call shares among its pixels.
struct CompetitionInput
{
    const PairEvidence& pair;
    const Competition& settings;
    const Planes& record;
};

//! Up to a vector of pixels that have the same number of candidates.
class Contest
{
public:
    //! Adds one lane of the chosen candidates. True if the contest is then full.
    bool enter(Point pixel, const float (&totals)[VOTE_KINDS][LANES], const Candidates& candidates,
               const int* chosen, int count, int lane)
    {
        const int place = pixels_++;
        x_[place] = pixel.x;
        y_[place] = pixel.y;
        for (int kind = 0; kind < VOTE_KINDS; kind++)
            totals_[kind][place] = totals[kind][lane];
        for (int i = 0; i < count; i++)
            for (int value = 0; value < CANDIDATE_VALUES; value++)
                values_[i][value][place] = candidates.values[chosen[i]][value][lane];
        return pixels_ == LANES;
    }

    //! Writes the winners, and empties the contest.
    BIOFLOW_FLATTEN BIOFLOW_NOINLINE void decide(const CompetitionInput& in, NetworkLanes& network, int count,
                                                 const Planes& target)
    {
        if (pixels_ == 0)
            return;
        Vec pixel[PIXEL_FEATURES], features[MOST_CANDIDATES][CANDIDATE_FEATURES], scores[MOST_CANDIDATES],
            u[MOST_CANDIDATES], v[MOST_CANDIDATES];
        const ColourPatch patch(in.pair.reference, vx_load(x_), vx_load(y_));
        for (int i = 0; i < count; i++)
        {
            Vec values[CANDIDATE_VALUES];
            for (int value = 0; value < CANDIDATE_VALUES; value++)
                values[value] = valueOf(i, value);
            u[i] = values[VALUE_U];
            v[i] = values[VALUE_V];
            describeOffer(values, u[0], v[0], i > 0, features[i]);
            const Landing landing = landingAt(toFloat(vx_load(x_)) + u[i], toFloat(vx_load(y_)) + v[i],
                                              target.width(), target.height());
            describeClaim(claimAt(in.pair.claims, landing), landing.inside, u, v, i, features[i]);
            patch.writeCosts(in.pair.next, landing, features[i] + CANDIDATE_COSTS);
        }
        std::copy_n(features[0], int(PIXEL_DOUBT), pixel);
        describePixel(in.pair, pixel);
        network.share(pixel, PIXEL_FEATURES);
        network.outputs(features, count, scores);
        scores[0] = scores[0] + in.settings.margin;
        if (!in.record.empty())
            record(in, pixel, features, count);

        choose(scores, count, u, v);
        float winners[2][LANES];
        store(winners[0], u[0]);
        store(winners[1], v[0]);
        for (int lane = 0; lane < pixels_; lane++)
            for (int k = 0; k < 2; k++)
                target.row(y_[lane], k)[x_[lane]] = winners[k][lane];
        pixels_ = 0;
    }

private:
    Vec valueOf(int candidate, int value) const { return load(values_[candidate][value]); }

    void describePixel(const PairEvidence& pair, Vec* pixel) const
    {
        const IntVec y = vx_load(y_), line = pair.arena.rowStep == 1 ? y : IntVec(v_shr<1>(y.v));
        const Gather place(line * pair.offers.stride() + vx_load(x_));
        const auto slopes = [&](int map) {
            return magnitude(shortsOf(place.values(pair.offers.row(0, map))));
        };
        pixel[PIXEL_DOUBT] = place.values(pair.offers.row(0, OFFER_DOUBT));
        for (int kind = 0; kind < VOTE_KINDS; kind++)
            pixel[PIXEL_VOTES + kind] = octaves(load(totals_[kind]));
        pixel[PIXEL_TEXTURE] = symptomLevel(place.values(pair.pooled.row(0, SYMPTOM_TEXTURE)));
        pixel[PIXEL_STEEPNESS] = symptomLevel(place.values(pair.pooled.row(0, SYMPTOM_STEEPNESS)));
        pixel[PIXEL_SLOPE] = symptomLevel(
            toFloat(v_dotprod((slopes(OFFER_SLOPE_X) + slopes(OFFER_SLOPE_Y)).v, ShortVec(1).v)) *
            (1.f / 32768));
    }

    BIOFLOW_NOINLINE void record(const CompetitionInput& in, const Vec* pixel,
                                 const Vec (*features)[CANDIDATE_FEATURES], int count) const
    {
        int map = 0;
        const auto write = [&](const Vec& value) {
            float lanes[LANES];
            store(lanes, value);
            for (int lane = 0; lane < pixels_; lane++)
                in.record.row(y_[lane] / in.pair.arena.rowStep, map)[x_[lane]] = lanes[lane];
            map++;
        };
        std::for_each(pixel, pixel + PIXEL_FEATURES, write);
        for (int i = 0; i < count; i++)
        {
            for (const Vec& value : {Vec(1.f), valueOf(i, VALUE_U), valueOf(i, VALUE_V)})
                write(value);
            std::for_each(features[i], features[i] + CANDIDATE_FEATURES, write);
        }
    }

    // The lanes beyond the count hold earlier pixels or zeros, which are safe to read.
    int pixels_ = 0, x_[LANES] = {}, y_[LANES] = {};
    float totals_[VOTE_KINDS][LANES] = {}, values_[MOST_CANDIDATES][CANDIDATE_VALUES][LANES] = {};
};

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace bioflow
} // namespace cv

#endif
