// SPDX-License-Identifier: Apache-2.0

// Scenes in colour for training: loose objects, bodies with limbs, still lifes, roads and particles. What the
// learned stages can do depends on the variety here.

#include "../precomp.hpp"
#include "varied.hpp"
#include "collage.hpp"
#include "materials.hpp"

namespace cv {
namespace bioflow {

namespace {

Matx33f shiftBy(Point2f shift)
{
    return {1, 0, shift.x, 0, 1, shift.y, 0, 0, 1};
}

Matx33f about(Point2f centre, const Matx33f& motion)
{
    return shiftBy(centre) * motion * shiftBy(-centre);
}

Matx33f turnBy(float angle)
{
    return {std::cos(angle), -std::sin(angle), 0, std::sin(angle), std::cos(angle), 0, 0, 0, 1};
}

class Director
{
public:
    Director(int seed, Size size, SceneStyle style)
        : rng_(seededRandom(seed)), size_(size), side_(std::sqrt(float(size.area()))), materials_(rng_),
          collage_(size, chance(rng_, style.isHarsh ? 0.7f : 0.25f) ? rng_.uniform(0.1f, 0.6f) : 0,
                   style.halo),
          speed_(side_ * (style.isHarsh ? logUniform(rng_, 0.05f, 0.4f) : logUniform(rng_, 0.006f, 0.13f))),
          isHarsh_(style.isHarsh)
    {
    }

    optflow::stimuli::Sequence shoot()
    {
        const float kind = rng_.uniform(0.f, 1.f);
        if (kind < 0.25f)
            looseObjects();
        else if (kind < 0.48f)
            bodies();
        else if (kind < 0.7f)
            stillLife();
        else if (kind < 0.95f)
            road();
        else
            particles();
        for (int lines = chance(rng_, 0.25f) ? rng_.uniform(1, 4) : 0; lines > 0; lines--)
            caption();
        collage_.findOcclusion();
        simulateCamera(rng_, collage_.sequence.frames);
        return collage_.sequence;
    }

private:
    float uniform(float low, float high) { return rng_.uniform(low, high); }
    Point2f anywhere() { return {uniform(0, float(size_.width)), uniform(0, float(size_.height))}; }
    Point2f middle() const { return Point2f(Point(size_)) / 2; }
    Point2f velocity(float limit)
    {
        const Point2f direction = anyDirection(rng_);
        return direction * limit * uniform(0.05f, 1);
    }

    //! A shift, with turning, zooming, shearing and tilting that move points at the radius about as much.
    SurfaceMotion freeMotion(Point2f centre, float radius, float speed)
    {
        const float strength = std::min(logUniform(rng_, 0.08f, 1) * speed / radius, 0.3f);
        const Point2f similarity = velocity(strength), shear = velocity(strength / 3),
                      tilt = velocity(strength / radius / 4);
        const Matx33f change(1 + similarity.x + shear.x, shear.y - similarity.y, 0, shear.y + similarity.y,
                             1 + similarity.x - shear.x, 0, tilt.x, tilt.y, 1);
        SurfaceMotion motion;
        motion.homography = shiftBy(velocity(speed)) * about(centre, change);
        if (chance(rng_, 0.3f))
            bend(motion, 2, radius, std::min(strength, 0.1f));
        return motion;
    }

    void bend(SurfaceMotion& motion, int waves, float radius, float steepness)
    {
        for (int i = 0; i < waves; i++)
        {
            const float frequency = logUniform(rng_, 1.5f, 12) / radius;
            motion.waves.push_back(
                {anyDirection(rng_) * frequency, velocity(steepness / frequency), uniform(0, float(CV_2PI))});
        }
    }

    //! A blob, a box, a frame of bars such as a chair, or a plant. Some have holes.
    Mat1b outline(float radius)
    {
        const int fine = 3, kind = rng_.uniform(0, 10), half = cvCeil(radius) + 3;
        Mat1b mask(Size(2, 2) * half * fine, uchar(0));
        const Point2f axis = anyDirection(rng_) * radius * fine,
                      across = Point2f(-axis.y, axis.x) * uniform(0.3f, 1);
        const auto at = [&](Point2f p) {
            return Point(axis * p.x + across * p.y) + Point(half, half) * fine;
        };
        const auto fill = [&](const std::vector<Point>& corners) {
            fillPoly(mask, std::vector<std::vector<Point>>{corners}, 255);
        };
        const int thickness = cvRound(logUniform(rng_, 2, 4 + radius / 6) * fine);
        if (kind < 4)
        {
            const int count = rng_.uniform(4, 40);
            const float roughness = logUniform(rng_, 0.03f, 0.7f);
            std::vector<Point> corners;
            for (int i = 0; i < count; i++)
            {
                const double angle = CV_2PI * i / count;
                corners.push_back(
                    at(Point2d(std::cos(angle), std::sin(angle)) * (1 - uniform(0, roughness))));
            }
            fill(corners);
        }
        else if (kind < 8)
        {
            const float bottom = kind < 6 ? 0.7f : uniform(-0.5f, 0.2f);
            fill({at({-0.7f, -0.7f}), at({bottom, -0.7f}), at({bottom, 0.7f}), at({-0.7f, 0.7f})});
            for (int i = 0, bars = kind < 6 ? 0 : rng_.uniform(2, 6); i < bars; i++)
            {
                const float place = 1.3f * float(i) / float(bars - 1) - 0.65f;
                line(mask, at({bottom, place}), at({uniform(0.4f, 0.7f), place}), 255, thickness);
            }
        }
        else
            for (int i = rng_.uniform(1, 7); i > 0; i--)
                line(mask, at({-0.8f, 0}), at(velocity(0.85f)), 255, thickness);
        for (int holes = kind < 6 ? rng_.uniform(-6, 5) : 0; holes > 0; holes--)
        {
            const Point centre = at(velocity(0.6f));
            circle(mask, centre, cvRound(radius * fine * uniform(0.05f, 0.3f)), 0, FILLED);
        }
        resize(mask, mask, mask.size() / fine, 0, 0, INTER_AREA);
        return mask;
    }

    void pasteObject(Point2f centre, float radius, const SurfaceMotion& motion)
    {
        const Mat1b mask = outline(radius);
        const Point2f corner = centre - Point2f(Point(mask.size())) / 2;
        if (chance(rng_, 0.15f))
        {
            Mat1b shadow;
            GaussianBlur(mask * uniform(0.15f, 0.5f), shadow, Size(), uniform(0.7f, 3));
            collage_.shade(shadow, corner + velocity(radius / 2), motion);
        }
        Mat3f picture = materials_.surface(mask.size());
        // Round things are darker towards their outline.
        if (chance(rng_, 0.4f))
        {
            Mat inside;
            blur(mask, inside, Size(1, 1) * (2 * cvCeil(radius / 6) + 1));
            cvtColor(inside, inside, COLOR_GRAY2BGR);
            const double depth = uniform(-0.3f, 0.9f);
            inside.convertTo(inside, CV_32F, depth / 255, 1 - depth);
            picture = picture.mul(inside);
        }
        collage_.paste(picture, mask, corner, motion);
    }

    //! With painted shapes, whose edges are no edges of motion.
    void pasteBackground(const SurfaceMotion& motion)
    {
        Mat3f picture = materials_.surface(size_ + Size(96, 96));
        for (int i = rng_.uniform(-1, 9); i > 0; i--)
        {
            const Mat1b mask = outline(side_ * logUniform(rng_, 0.04f, 0.35f));
            const Rect box = Rect(Point(anywhere()), mask.size()) & Rect(Point(), picture.size());
            materials_.surface(box.size()).copyTo(picture(box), mask(Rect(Point(), box.size())) > 127);
        }
        GaussianBlur(picture, picture, Size(), chance(rng_, 0.15f) ? uniform(1, 3) : 0.5);
        collage_.paste(picture, Mat1b(), velocity(1) - Point2f(48, 48), motion);
    }

    SurfaceMotion cameraMotion(float stillShare)
    {
        return chance(rng_, stillShare) ? SurfaceMotion()
                                        : freeMotion(middle(), side_ / 2, speed_ * logUniform(rng_, 0.1f, 1));
    }

    void looseObjects()
    {
        const SurfaceMotion camera = cameraMotion(0.15f);
        pasteBackground(camera);
        for (int i = rng_.uniform(2, 18); i > 0; i--)
        {
            const Point2f centre = anywhere();
            const float radius = side_ * logUniform(rng_, 0.02f, 0.3f);
            SurfaceMotion motion = freeMotion(centre, radius, speed_ * logUniform(rng_, 0.15f, 1.3f));
            motion.homography = camera.homography * motion.homography;
            pasteObject(centre, radius, motion);
        }
    }

    //! A limb from the joint, which turns about it. Gives its other end.
    Point2f pasteLimb(const Mat3f& cloth, Point2f joint, Point2f span, float thickness,
                      const SurfaceMotion& motion)
    {
        const int bits = 4, margin = cvCeil(thickness / 2) + 3;
        const Point corner =
            Point(Point2f(std::min(span.x, 0.f), std::min(span.y, 0.f)) + joint) - Point(margin, margin);
        Mat1b mask(cvCeil(std::abs(span.y)) + 2 * margin, cvCeil(std::abs(span.x)) + 2 * margin, uchar(0));
        const Point2f start = joint - Point2f(corner);
        line(mask, start * (1 << bits), (start + span) * (1 << bits), 255, std::max(cvRound(thickness), 1),
             LINE_AA, bits);
        Mat3f picture;
        copyMakeBorder(cloth, picture, 0, mask.rows, 0, mask.cols, BORDER_REFLECT);
        collage_.paste(picture(Rect(Point(), mask.size())), mask, Point2f(corner) + velocity(0.5f), motion);
        return joint + span;
    }

    void pasteBody(const SurfaceMotion& camera)
    {
        const float length = side_ * logUniform(rng_, 0.05f, 0.25f), swing = logUniform(rng_, 0.04f, 0.35f),
                    thickness = std::max(length * logUniform(rng_, 0.06f, 0.3f), 2.f);
        const Point2f hip = anywhere(), spine = anyDirection(rng_) * length;
        SurfaceMotion trunk;
        trunk.homography = shiftBy(velocity(std::min(speed_, length / 3))) * camera.homography;
        Mat3f cloth;
        for (int limb = 0; limb < 4; limb++)
        {
            if (limb == 0 || chance(rng_, 0.4f))
                cloth = materials_.surface(Size(1, 1) * cvCeil(length));
            SurfaceMotion motion = trunk;
            Point2f joint = limb % 2 ? hip : hip + spine;
            for (int part = rng_.uniform(1, 3); part > 0; part--)
            {
                motion.homography = about(joint, turnBy(symmetric(rng_, swing))) * motion.homography;
                const Point2f direction = anyDirection(rng_);
                joint = pasteLimb(cloth, joint, direction * length * uniform(0.5f, 1), thickness, motion);
            }
            if (limb == 2)
                pasteLimb(cloth, hip, spine, thickness * uniform(1.5f, 3), trunk);
        }
    }

    void bodies()
    {
        const SurfaceMotion camera = cameraMotion(0.4f);
        pasteBackground(camera);
        const bool follows = chance(rng_, 0.4f);
        for (int i = rng_.uniform(2, 8); i > 0; i--)
            pasteBody(follows ? SurfaceMotion() : camera);
        // Sticks, poles and tails.
        for (int i = rng_.uniform(-2, 9); i > 0; i--)
        {
            const Point2f joint = anywhere(), span = anyDirection(rng_) * side_ * uniform(0.08f, 0.4f);
            const float thickness = logUniform(rng_, 3, 12);
            SurfaceMotion motion;
            motion.homography = shiftBy(velocity(2.5f * thickness)) *
                                about(joint, turnBy(symmetric(rng_, 0.05f))) * camera.homography;
            pasteLimb(materials_.surface(Size(48, 48)), joint, span, thickness, motion);
        }
    }

    //! A plane before a camera that travels. nearness is the inverse depth, as a function of (x, y, 1) about
    //! the centre.
    static SurfaceMotion parallax(Point2f centre, const Vec3f& travel, const Vec3f& nearness,
                                  const Matx33f& turn)
    {
        SurfaceMotion motion;
        motion.homography = turn * about(centre, Matx33f::eye() + Matx31f(travel) * Matx31f(nearness).t());
        return motion;
    }

    Vec3f slantedPlane(Point2f through, float nearness, float slant)
    {
        const Point2f slope = velocity(slant / side_);
        return {slope.x, slope.y, nearness - slope.dot(through - middle())};
    }

    //! The camera moves sideways, as between the two views of a stereo pair.
    void stillLife()
    {
        const Point2f way = anyDirection(rng_) * std::max(speed_, side_ * uniform(0, 0.16f));
        const Vec3f travel(way.x, way.y, 0);
        const Matx33f turn = shiftBy(chance(rng_, 0.6f) ? Point2f() : way * -uniform(0, 1));
        float nearness = uniform(0.1f, 0.6f);
        pasteBackground(parallax(middle(), travel, slantedPlane(middle(), nearness, 0.3f), turn));
        for (int i = rng_.uniform(3, 14); i > 0; i--)
        {
            const Point2f centre = anywhere();
            const float radius = side_ * logUniform(rng_, 0.06f, 0.45f);
            nearness += (1.1f - nearness) * uniform(0.2f, 1.5f) / float(i + 1);
            SurfaceMotion motion = parallax(middle(), travel, slantedPlane(centre, nearness, 0.5f), turn);
            if (chance(rng_, 0.6f))
                motion.waves.push_back(
                    {anyDirection(rng_) * (uniform(1, 3) / radius), way * uniform(0, 0.05f), uniform(0, 6)});
            pasteObject(centre, radius, motion);
        }
    }

    //! Seen at a flat angle, its texture is squeezed.
    void pastePlane(const std::vector<Point2f>& corners, Size2f squeeze, const SurfaceMotion& motion)
    {
        const Point margin(size_ / 4);
        Mat1b mask(size_ + Size(margin * 2), uchar(0));
        std::vector<Point> polygon;
        polygon.reserve(corners.size());
        for (const Point2f& corner : corners)
            polygon.push_back(Point(corner) + margin);
        fillConvexPoly(mask, polygon, 255, LINE_AA);
        const Rect box = boundingRect(mask);
        if (box.empty())
            return;
        Mat3f picture = materials_.surface(
            Size(cvCeil(float(box.width) * squeeze.width), cvCeil(float(box.height) * squeeze.height)));
        resize(picture, picture, box.size(), 0, 0, INTER_AREA);
        collage_.paste(picture, mask(box), Point2f(box.tl() - margin) + velocity(0.5f), motion);
    }

    //! The camera drives between walls, trees and cars.
    void road()
    {
        const float width = float(size_.width), height = float(size_.height), reach = 2 * side_;
        const Point2f focus{width * uniform(-0.2f, 1.2f), height * uniform(0.15f, 0.6f)};
        const float below = height - focus.y;
        const Vec3f travel(0, 0, isHarsh_ ? uniform(-0.4f, 0.8f) : -uniform(0.03f, 0.36f));
        const Matx33f turn =
            shiftBy(Point2f(symmetric(rng_, 1), 0) * speed_ / 3) * shiftBy({0, symmetric(rng_, 2)});
        pasteBackground(parallax(focus, travel, {0, 0, 0.03f}, turn));
        pastePlane({focus + Point2f(-reach, 0), focus + Point2f(reach, 0), focus + Point2f(reach, reach),
                    focus + Point2f(-reach, reach)},
                   {0.6f, uniform(1, 2.5f)}, parallax(focus, travel, {0, 1 / below, 0}, turn));
        for (const float side : {-1.f, 1.f})
        {
            const float distance = std::max(uniform(1.5f, 5) * below,
                                            0.8f * std::abs(width / 2 * (1 + side) - focus.x)),
                        rise = uniform(0.1f, 1.2f), start = uniform(0.03f, 0.3f) * side_;
            const Point2f foot(side, below / distance), top(side, -rise);
            if (chance(rng_, 0.7f))
                pastePlane(
                    {focus + foot * start, focus + foot * reach, focus + top * reach, focus + top * start},
                    {uniform(1, 2), 1}, parallax(focus, travel, {side / distance, 0, 0}, turn));
        }
        float nearness = 0.08f;
        for (int i = rng_.uniform(3, 12); i > 0; i--)
        {
            nearness += (0.9f - nearness) * uniform(0, 1.2f) / float(i + 1);
            const float radius = std::max(nearness * below * uniform(0.3f, 1.3f), 6.f);
            const Point2f centre(uniform(0, width), focus.y + nearness * below - 0.7f * radius);
            SurfaceMotion motion = parallax(focus, travel * (chance(rng_, 0.25f) ? uniform(-0.3f, 1.7f) : 1),
                                            {0, 0, nearness}, turn);
            if (chance(rng_, 0.2f))
                motion.homography = shiftBy({symmetric(rng_, speed_), 0}) * motion.homography;
            pasteObject(centre, radius, motion);
        }
    }

    void particles()
    {
        SurfaceMotion motion = freeMotion(middle(), 4 * side_, uniform(1, 7));
        if (chance(rng_, 0.7f))
            bend(motion, 8, side_ * logUniform(rng_, 0.15f, 0.5f), logUniform(rng_, 0.005f, 0.08f));
        const Mat3f picture = materials_.particles(size_ + Size(32, 32));
        collage_.paste(picture, Mat1b(), velocity(1) - Point2f(16, 16), motion);
    }

    void caption()
    {
        String text;
        for (int i = rng_.uniform(4, 24); i > 0; i--)
            text += chance(rng_, 0.15f) ? ' ' : char(rng_.uniform('a', 'z' + 1));
        const double scale = uniform(0.4f, 1.2f);
        const int thickness = rng_.uniform(1, 4), rim = rng_.uniform(0, 5);
        const Size extent = getTextSize(text, FONT_HERSHEY_SIMPLEX, scale, thickness, nullptr);
        Mat1b mask(2 * extent.height + 8, extent.width + 16, uchar(0)), ink = mask.clone();
        const Point origin(8, extent.height + 4);
        putText(mask, text, origin, FONT_HERSHEY_SIMPLEX, scale, 255, thickness + rim, LINE_AA);
        putText(ink, text, origin, FONT_HERSHEY_SIMPLEX, scale, 255, thickness, LINE_AA);
        Mat3f picture(mask.size(), Vec3f::all(uniform(0, 30)));
        picture.setTo(Scalar::all(uniform(180, 255)), rim > 0 ? ink > 127 : mask > 0);
        collage_.paste(picture, mask, Point(anywhere()) - Point(extent) / 2, SurfaceMotion());
    }

    RNG rng_;
    const Size size_;
    const float side_;
    Materials materials_;
    Collage collage_;
    const float speed_;
    const bool isHarsh_;
};

} // namespace

optflow::stimuli::Sequence variedScene(int seed, Size size, SceneStyle style)
{
    return Director(seed, size, style).shoot();
}

} // namespace bioflow

optflow::stimuli::Sequence optflow::stimuli::variedScene(int seed, Size size)
{
    CV_CheckGE(std::min(size.width, size.height), 1, "a stimulus needs a size of 1x1 or more");
    return bioflow::variedScene(seed, size, {0, false});
}

} // namespace cv
