// SPDX-License-Identifier: Apache-2.0

// Layered scenes with exact flow, for training and for testing on footage that no preset was tuned on.

#include "../precomp.hpp"
#include "random.hpp"
#include "sequence.hpp"

namespace cv {
namespace optflow {
namespace stimuli {

namespace {

using bioflow::skewedVector;
using bioflow::symmetric;

Mat outline(RNG& rng, Size size, bool thin)
{
    Mat1b mask(size, uchar(0));
    const Point2f centre = Point2f(Point(size)) / 2;
    std::vector<Point> corners(rng.uniform(3, 12));
    const float start = symmetric(rng, float(CV_PI));
    for (size_t i = 0; i < corners.size(); i++)
    {
        const float angle = start + float(2 * CV_PI * double(i) / double(corners.size()));
        corners[i] =
            centre + Point2f(std::cos(angle), std::sin(angle)) * (centre.x - 4) * rng.uniform(0.5f, 1.f);
    }
    if (thin)
        line(mask, corners[0], corners[corners.size() / 2], 255, rng.uniform(2, 7), LINE_AA);
    else
        fillPoly(mask, std::vector<std::vector<Point>>{corners}, 255, LINE_AA);
    Mat opacity;
    mask.convertTo(opacity, CV_32F, 1 / 255.);
    return opacity;
}

struct Layer
{
    Layer(RNG& rng, const SceneOptions& options, bool background)
    {
        const int shortSide = std::min(options.size.width, options.size.height);
        const int side = 16 + cvRound(float(shortSide) * rng.uniform(0.05f, 0.7f));
        const Size size = background ? options.size + Size(64, 64) : Size(side, side);
        light = bioflow::randomTexture(rng, size);
        opacity = background ? Mat(size, CV_32F, Scalar(1)) : outline(rng, size, rng.uniform(0, 4) == 0);
        centre = Point2f(Point(options.size)) / 2;
        if (!background)
        {
            centre.x += symmetric(rng, centre.x);
            centre.y += symmetric(rng, centre.y);
        }
        velocity = skewedVector(rng, options.speed);
        acceleration = skewedVector(rng, options.acceleration * float(norm(velocity)));
        const Point2f similarity = skewedVector(rng, options.deformation),
                      shear = skewedVector(rng, options.deformation / 2);
        deformation = Matx22f(similarity.x + shear.x, shear.y - similarity.y, shear.y + similarity.y,
                              similarity.x - shear.x);
    }

    //! From the layer's own pixels to those of the frame at the given time.
    Matx33f pose(float time) const
    {
        const Matx22f linear = Matx22f::eye() + deformation * time;
        const Point2f shift = centre + velocity * time + acceleration * (time * (time - 1) / 2) -
                              linear * (Point2f(Point(light.size())) / 2);
        return {linear(0, 0), linear(0, 1), shift.x, linear(1, 0), linear(1, 1), shift.y, 0, 0, 1};
    }

    Mat light, opacity;
    Point2f centre, velocity, acceleration;
    Matx22f deformation;
};

void paintTruth(const Layer& layer, const Mat1f& opacity, Mat2f truth)
{
    const Matx33f motion = layer.pose(1) * layer.pose(0).inv() - Matx33f::eye();
    for (int y = 0; y < truth.rows; y++)
        for (int x = 0; x < truth.cols; x++)
            if (opacity(y, x) >= 0.5f)
                truth(y, x) = motion.get_minor<2, 3>(0, 0) * Vec3f(float(x), float(y), 1);
}

} // namespace

Sequence layeredScene(int seed, const SceneOptions& options)
{
    Sequence sequence = bioflow::emptySequence(options.size, options.frames);
    RNG rng = bioflow::seededRandom(seed);
    std::vector<Layer> layers;
    for (int i = 0; i <= std::max(options.objects, 0); i++)
        layers.emplace_back(rng, options, i == 0);
    // Where the camera moves, the layers share most of their motion and differ by parallax.
    const float shared = std::min(std::max(rng.uniform(-0.5f, 1.5f), 0.f), 0.9f);
    for (size_t i = 1; i < layers.size(); i++)
        layers[i].velocity += (layers[0].velocity * rng.uniform(0.6f, 1.8f) - layers[i].velocity) * shared;
    const double blur = rng.uniform(0.f, 1.f) * options.blur, noise = rng.uniform(0.f, 1.f) * options.noise;
    const double exposure = symmetric(rng, options.exposureChange);

    Mat light, opacity, grain(options.size, CV_32F);
    for (int t = 0; t < options.frames; t++)
    {
        const int time = t - sequence.reference;
        Mat frame = Mat::zeros(options.size, CV_32F);
        for (const Layer& layer : layers)
        {
            const Matx23f pose = layer.pose(float(time)).get_minor<2, 3>(0, 0);
            const bool background = &layer == layers.data();
            warpAffine(layer.light, light, pose, options.size, INTER_CUBIC,
                       background ? BORDER_REFLECT : BORDER_CONSTANT);
            warpAffine(layer.opacity, opacity, pose, options.size, INTER_LINEAR,
                       background ? BORDER_REPLICATE : BORDER_CONSTANT);
            light -= frame;
            accumulateProduct(light, opacity, frame);
            if (time == 0)
                paintTruth(layer, opacity, sequence.truth);
        }
        if (blur > 0)
            GaussianBlur(frame, frame, Size(), blur);
        rng.fill(grain, RNG::NORMAL, 0, noise);
        addWeighted(frame, std::pow(1 + exposure, time), grain, 1, 0, sequence.frames[t], CV_8U);
    }
    return sequence;
}

} // namespace stimuli
} // namespace optflow
} // namespace cv
