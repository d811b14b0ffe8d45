// SPDX-License-Identifier: Apache-2.0

#include "../../precomp.hpp"
#include "spiral_cells.hpp"

namespace cv {
namespace bioflow {

namespace {

//! A thumbnail has about the area of a square of this side.
const int THUMBNAIL_SIDE = 32, NARROWEST_THUMBNAIL = 12;
//! In its pixels.
const double CENTRE_SIGMA = 0.55, DETAIL_SIGMA = 1.5;
//! This share of the mean contrast is added to the local one, so that noise in blank parts stays faint.
const double CONTRAST_FLOOR = 0.3;
//! The search finds its matches within half a step of either grid.
const int TURNS = 36, ZOOMS_EACH_WAY = 3;
const double ZOOM_STEP = 1.12;
//! The correlation that a spiral needs, and its factor over the best shift's.
const double LEAST_CORRELATION = 0.2, LEAST_ADVANTAGE = 1.15;
//! No spiral is tried if a shift has this correlation.
const double SURE_SHIFT = 0.6;

//! As complex factors from the next frame to the reference.
Mat2f allSpirals()
{
    Mat2f spirals(1, TURNS * (2 * ZOOMS_EACH_WAY + 1));
    for (int i = 0; i < spirals.cols; i++)
    {
        const int zoom = i / TURNS - ZOOMS_EACH_WAY;
        const double angle = CV_2PI * (i % TURNS) / TURNS;
        spirals(i) = Vec2d(std::cos(angle), std::sin(angle)) * std::pow(ZOOM_STEP, zoom);
    }
    return spirals;
}

Size thumbnailSize(Size level)
{
    const double scale = std::min(THUMBNAIL_SIDE / std::sqrt(level.area()), 1.);
    return {cvCeil(level.width * scale), cvCeil(level.height * scale)};
}

} // namespace

Matx33d scaling(Size from, Size to)
{
    const double x = double(to.width) / from.width, y = double(to.height) / from.height;
    return {x, 0, (x - 1) / 2, 0, y, (y - 1) / 2, 0, 0, 1};
}

bool SpiralCells::suits(Size level)
{
    const Size small = thumbnailSize(level);
    return level.area() <= 4 * THUMBNAIL_SIDE * THUMBNAIL_SIDE &&
           std::min(small.width, small.height) >= NARROWEST_THUMBNAIL;
}

//! Its contrast is even, and its energy 1.
Mat1f SpiralCells::thumbnail(const Planes& level)
{
    const Size size = thumbnailSize(level.size());
    workspace_.kernels().shrink(level, Taps::gaussian(CENTRE_SIGMA * level.width() / size.width),
                                workspace_.created(small_, size, 1));
    Mat1f detail = workspace_.download(small_, 0), surround;
    GaussianBlur(detail, surround, Size(), DETAIL_SIGMA);
    detail -= surround;
    GaussianBlur(abs(detail), surround, Size(), DETAIL_SIGMA);
    detail /= surround + (CONTRAST_FLOOR * mean(surround)[0] + LEAST_ENERGY);
    normalize(detail, detail);
    return detail;
}

//! A column for each spiral, and a row for each shift.
Mat1f SpiralCells::responsesTo(const Mat2f& spirals)
{
    Backend& kernels = workspace_.kernels();
    kernels.load(spirals, workspace_.created(spirals_, spirals.size(), 2));
    kernels.turnTemplates(reference_, spirals_,
                          workspace_.created(templates_, Size(spirals.cols, reference_.size().area()), 1));
    kernels.turnResponses(
        templates_, next_,
        workspace_.created(responses_, Size(spirals.cols, SPIRAL_SHIFTS * SPIRAL_SHIFTS), 1));
    return workspace_.download(responses_, 0);
}

Matx33d SpiralCells::preferred(const Planes& reference, const Planes& next)
{
    const int margin = SPIRAL_SHIFTS / 2;
    const Mat1f first = thumbnail(reference);
    Mat1f second;
    copyMakeBorder(thumbnail(next), second, margin, margin, margin, margin, BORDER_CONSTANT);
    workspace_.kernels().load(first, workspace_.created(reference_, first.size(), 1));
    workspace_.kernels().load(second, workspace_.created(next_, second.size(), 1));

    double shifted = 0, most = 0;
    minMaxLoc(responsesTo(Mat2f(1, 1, Vec2f(1, 0))), nullptr, &shifted);
    if (shifted >= SURE_SHIFT)
        return Matx33d::eye();
    const Mat2f spirals = allSpirals();
    Point best;
    minMaxLoc(responsesTo(spirals), nullptr, &most, nullptr, &best);
    if (most < std::max(LEAST_CORRELATION, LEAST_ADVANTAGE * shifted))
        return Matx33d::eye();

    const auto shift = [](Point2d by) { return Matx33d(1, 0, by.x, 0, 1, by.y, 0, 0, 1); };
    const Point2d middle = Point2d(first.cols - 1, first.rows - 1) / 2,
                  moved = Point(best.y % SPIRAL_SHIFTS - margin, best.y / SPIRAL_SHIFTS - margin);
    const Vec2d back = spirals(best.x);
    const Matx33d turn = Matx33d(back[0], -back[1], 0, back[1], back[0], 0, 0, 0, 1).inv(),
                  growth = scaling(first.size(), reference.size());
    return growth * shift(middle + moved) * turn * shift(-middle) * growth.inv();
}

} // namespace bioflow
} // namespace cv
