// SPDX-License-Identifier: Apache-2.0

// The search for the silhouettes of unexplained pixels.

#include "../competition/reference.hpp"

namespace opencv_test {
namespace reference {

namespace {

//! One pixel's costs, for each offset from a velocity.
class ProbeCosts
{
public:
    ProbeCosts(const PairEvidence& pair, Point pixel, const Planes& flow)
        : costs_(PROBE_ROWS, PROBE_COLUMNS), pixel_(pixel),
          corner_(Point(Vec2i(moved(flow, pixel.x, pixel.y))) - middle())
    {
        const auto shape = [&](const Planes& colours, Point p) {
            return std::min(
                colourDistance(colourAt(colours, p.x, p.y), colourAt(pair.reference, pixel.x, pixel.y)) / 2,
                SILHOUETTE_CEILING);
        };
        forPixels(costs_.size(), [&](int x, int y) {
            int sum = offsetCost({x, y});
            for (int j = -SILHOUETTE_RADIUS; j <= SILHOUETTE_RADIUS; j++)
                for (int i = -SILHOUETTE_RADIUS + (j + SILHOUETTE_RADIUS) % 2; i <= SILHOUETTE_RADIUS; i += 2)
                    sum += std::abs(shape(pair.reference, pixel + Point(i, j)) -
                                    shape(pair.next, corner_ + Point(x + i, y + j)));
            costs_(y, x) = std::min(sum, 255);
        });
        minMaxLoc(costs_, nullptr, nullptr, &best_);
    }

    int cost() const { return costs_(best_); }
    int unmoved() const { return costs_(middle()); }
    //! Of the best offset, or of its neighbour.
    int mismatch(Point step = Point()) const
    {
        const Point offset(int(clamped(best_.x + step.x, 0, PROBE_COLUMNS - 1)),
                           int(clamped(best_.y + step.y, 0, PROBE_ROWS - 1)));
        return costs_(offset) - offsetCost(offset);
    }
    Point2d velocity() const
    {
        return Point2d(corner_ + best_ - pixel_) + Point2d(tipAlong({1, 0}), tipAlong({0, 1}));
    }

private:
    static Point middle() { return {PROBE_COLUMNS / 2, PROBE_ROWS / 2}; }
    static int offsetCost(Point offset) { return int(OFFSET_COST * norm(offset - middle())); }

    double tipAlong(Point step) const
    {
        const int before = mismatch(-step), after = mismatch(step);
        return (before - after) /
               (2. * (std::max(before, after) - std::min({before, after, mismatch()})) + 16);
    }

    Mat1i costs_;
    Point pixel_, corner_, best_;
};

double needOfProbe(const PairEvidence& pair, int x, int y)
{
    const double own = at(pair.symptoms, x, y / pair.arena.rowStep),
                 both = own * at(pair.pooled, x, y / pair.arena.rowStep);
    const int edge = colourDistance(colourAt(pair.reference, x - 1, y), colourAt(pair.reference, x + 1, y)) +
                     colourDistance(colourAt(pair.reference, x, y - 1), colourAt(pair.reference, x, y + 1));
    return own != OUTSIDE_MISMATCH && both > UNEXPLAINED_MISMATCH ? both / (double(edge) + MIXED_COLOUR) : 0;
}

} // namespace

void probes(const PairEvidence& pair, const Planes& initial)
{
    clear(pair.probes);
    forPixels(pair.probes.size(), [&](int x, int y) {
        const Rect square =
            Rect(Point(x, y) * PROBE_SPACING, Size(1, 1) * PROBE_SPACING) & Rect(Point(), pair.flow.size());
        Point pixel;
        double most = 0;
        for (int column = square.x; column < square.br().x; column++)
            for (int row = square.y; row < square.br().y; row += pair.arena.rowStep)
                if (needOfProbe(pair, column, row) > most)
                {
                    most = needOfProbe(pair, column, row);
                    pixel = Point(column, row);
                }
        if (most == 0)
            return;
        const ProbeCosts own(pair, pixel, pair.flow),
            given = initial.empty() ? own : ProbeCosts(pair, pixel, initial),
            &best = given.cost() < own.cost() ? given : own;
        putPacked(pair.probes, x, y, PROBE_U, float(best.velocity().x));
        putPacked(pair.probes, x, y, PROBE_V, float(best.velocity().y));
        putPacked(pair.probes, x, y, PROBE_SUPPORT,
                  float(own.unmoved() - best.mismatch()) /
                      float(own.unmoved() + best.cost() + best.mismatch() + 32));
        putPacked(pair.probes, x, y, PROBE_COLOUR, Vec4b(colourAt(pair.reference, pixel.x, pixel.y)));
    });
}

} // namespace reference
} // namespace opencv_test
