// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "materials.hpp"

namespace cv {
namespace bioflow {

namespace {

void addTinted(const Mat1f& pattern, const Vec3f& tint, Mat3f& image)
{
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
            image(y, x) += tint * pattern(y, x);
}

//! Octaves from the given cell down to single pixels, each weaker by the factor.
Mat1f fractalNoise(RNG& rng, Size size, int cell, float fall)
{
    Mat1f sum(2, 2, 0.f), grain;
    for (float amplitude = 1; cell >= 1; cell /= 2, amplitude *= fall)
    {
        resize(sum, sum, Size(size.width / cell + 1, size.height / cell + 1), 0, 0, INTER_CUBIC);
        grain.create(sum.size());
        rng.fill(grain, RNG::UNIFORM, -1.7f * amplitude, 1.7f * amplitude);
        sum += grain;
    }
    return sum(Rect(Point(), size));
}

//! As JPEG and video codecs do: the weak waves of each block are lost, and the colour is coarse.
void compress(Mat& frame, float step)
{
    std::vector<Mat> channels;
    cvtColor(frame, frame, COLOR_BGR2YCrCb);
    split(frame, channels);
    Mat1f waves;
    for (int y = 0; y + 8 <= frame.rows; y += 8)
        for (int x = 0; x + 8 <= frame.cols; x += 8)
        {
            Mat block = channels[0](Rect(x, y, 8, 8));
            dct(block, waves);
            for (int i = 0; i < 64; i++)
            {
                const int frequency = i / 8 + i % 8;
                const float quantum = step * float(2 + frequency) / 4;
                waves(i / 8, i % 8) = float(cvRound(waves(i / 8, i % 8) / quantum)) * quantum;
            }
            idct(waves, block);
        }
    for (int i = 1; i < 3; i++)
        GaussianBlur(channels[i], channels[i], Size(), 1);
    merge(channels, frame);
    cvtColor(frame, frame, COLOR_YCrCb2BGR);
}

} // namespace

Mat1f clouds(RNG& rng, Size size, Size cell)
{
    Mat1f noise(size.height / cell.height + 2, size.width / cell.width + 2);
    rng.fill(noise, RNG::NORMAL, 0, 1);
    resize(noise, noise, size, 0, 0, INTER_CUBIC);
    return noise;
}

Materials::Materials(RNG& rng)
    : rng_(rng), saturation_(logUniform(rng, 6, 70)), contrast_(logUniform(rng, 0.4f, 1.5f)),
      plainShare_(rng.uniform(0.f, 0.6f))
{
}

Scalar Materials::near(const Scalar& base, float contrast)
{
    Scalar result = base + Scalar::all(rng_.gaussian(contrast));
    for (int i = 0; i < 3; i++)
        result[i] = std::min(std::max(result[i] + rng_.gaussian(contrast * saturation_ / 90), 4.), 265.);
    return result;
}

Scalar Materials::colour()
{
    if (!palette_.empty() && chance(rng_, 0.3f))
        return near(palette_[rng_.uniform(0, int(palette_.size()))], 8);
    Scalar result = Scalar::all(rng_.uniform(15., 230.));
    for (int i = 0; i < 3; i++)
        result[i] += rng_.gaussian(saturation_ * 0.7);
    palette_.push_back(near(result, 0));
    return palette_.back();
}

void Materials::addLeaves(Mat3f& image, const Scalar& base)
{
    const float smallest = logUniform(rng_, 1.5f, 20), contrast = contrast_ * logUniform(rng_, 6, 70);
    const int count = 1 + int(logUniform(rng_, 0.01f, 0.4f) * float(image.total()) / (smallest * smallest)),
              shape = rng_.uniform(0, 4);
    for (int i = 0; i < count; i++)
    {
        const Point centre{rng_.uniform(0, image.cols), rng_.uniform(0, image.rows)};
        const float radius = std::min(smallest / std::sqrt(rng_.uniform(1e-3f, 1.f)), 90.f);
        const Point extent(anyDirection(rng_) * radius);
        const Scalar paint = near(base, contrast);
        if ((shape == 3 ? i % 3 : shape) == 0)
            circle(image, centre, cvRound(radius * 0.7f), paint, FILLED);
        else if ((shape == 3 ? i % 3 : shape) == 1)
            rectangle(image, centre - extent, centre + extent, paint, FILLED);
        else
            line(image, centre - 2 * extent, centre + 2 * extent, paint, 1 + i % (1 + int(smallest / 2)));
    }
}

void Materials::addStripes(Mat3f& image, const Scalar& base)
{
    const Point2f direction = anyDirection(rng_),
                  wave = direction * (float(CV_2PI) / logUniform(rng_, 5, 50));
    const bool isChequered = chance(rng_, 0.4f);
    const float bend = logUniform(rng_, 0.05f, 4), sharpness = logUniform(rng_, 1, 5);
    Mat1f pattern = clouds(rng_, image.size(), Size(60, 60));
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
        {
            const Point2f place = Point(x, y);
            const float value = std::sin(wave.dot(place) + bend * pattern(y, x)) *
                                (isChequered ? std::sin(float(wave.cross(place))) : 1);
            pattern(y, x) = std::min(std::max(value * sharpness, -1.f), 1.f);
        }
    const Scalar tint = near(base, 30 * contrast_) - base;
    addTinted(pattern, Vec3d(tint.val), image);
}

Mat3f Materials::surface(Size size)
{
    const Scalar base = colour();
    Mat3f image(size);
    image.setTo(base);
    const bool isPlain = chance(rng_, plainShare_);
    if (chance(rng_, isPlain ? 0.15f : 0.7f))
        addLeaves(image, base);
    if (!isPlain && chance(rng_, 0.15f))
        addStripes(image, base);
    const auto tint = [&](float amplitude) {
        Vec3f result = Vec3f::all(amplitude);
        for (int i = 0; i < 3; i++)
            result[i] *= 1 + float(rng_.gaussian(saturation_ / 120));
        return result;
    };
    const int stretch = std::max(1, rng_.uniform(-10, 8)), cell = 1 << rng_.uniform(1, 6);
    const Size grains = chance(rng_, 0.5f) ? Size(divUp(size.width, stretch), size.height)
                                           : Size(size.width, divUp(size.height, stretch));
    Mat1f noise = fractalNoise(rng_, grains, cell, rng_.uniform(0.45f, 1.f));
    resize(noise, noise, size);
    // Most real surfaces have detail in some places only.
    if (chance(rng_, 0.5f))
        noise = noise.mul(Mat(max(clouds(rng_, size, Size(50, 50)) + 0.6, 0.08)));
    addTinted(noise, tint(contrast_ * (isPlain ? logUniform(rng_, 0.2f, 3) : logUniform(rng_, 1.5f, 22))),
              image);
    noise = clouds(rng_, size, Size(1, 1) * rng_.uniform(25, 150));
    addTinted(noise, tint(logUniform(rng_, 1, 22)), image);
    return image;
}

Mat3f Materials::particles(Size size)
{
    const float density = logUniform(rng_, 1e-4f, 0.2f), sigma = rng_.uniform(0.6f, 2.f),
                peak = logUniform(rng_, 30, 250);
    Mat1f spots(size, 0.f);
    for (int i = 0; i < int(density * float(size.area())) + 3; i++)
    {
        const Point place{rng_.uniform(0, size.width), rng_.uniform(0, size.height)};
        spots(place) += rng_.uniform(0.4f, 1.f);
    }
    GaussianBlur(spots, spots, Size(), sigma);
    Mat3f image(size, Vec3f::all(rng_.uniform(0.f, 40.f)));
    addTinted(spots, Vec3f::all(peak / (density * 2 + 1 / (6.3f * sigma * sigma))), image);
    return image;
}

void simulateCamera(RNG& rng, std::vector<Mat>& frames)
{
    const Size size = frames[0].size();
    const float blur = logUniform(rng, 0.3f, 1.1f), noise = logUniform(rng, 0.25f, 4);
    const float exposure = chance(rng, 0.5f) ? logUniform(rng, 0.005f, 0.12f) : 0,
                patchiness = chance(rng, 0.5f) ? logUniform(rng, 0.003f, 0.06f) : 0;
    const float step = chance(rng, 0.3f) ? logUniform(rng, 2, 14) : 0;
    const bool isGrey = chance(rng, 0.35f), refocuses = chance(rng, 0.08f);
    // These stay on the sensor.
    const Mat1f shading = clouds(rng, size, size / 2 + Size(1, 1));
    const float vignette = rng.uniform(0.f, 0.1f);
    Mat grain(size, CV_32FC3), gains;
    for (Mat& frame : frames)
    {
        GaussianBlur(frame, frame, Size(), refocuses ? rng.uniform(0.4f, 2.f) : blur);
        const Mat1f patches = clouds(rng, size, Size(1, 1) * rng.uniform(20, 100));
        cvtColor(Mat(shading * vignette + patches * patchiness + (1 + rng.gaussian(exposure))), gains,
                 COLOR_GRAY2BGR);
        rng.fill(grain, RNG::NORMAL, Scalar::all(0), Scalar::all(noise * 1.4));
        frame = frame.mul(gains) + grain;
        if (step > 0)
            compress(frame, step);
        frame.convertTo(frame, CV_8U);
        if (isGrey)
            cvtColor(frame, frame, COLOR_BGR2GRAY);
    }
}

} // namespace bioflow
} // namespace cv
