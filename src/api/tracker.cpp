// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "input.hpp"
#include "job_calls.hpp"
#include "../jobs/likeness.hpp"
#include "../jobs/pictures.hpp"
#include "../jobs/point_track.hpp"
#include "../jobs/region_track.hpp"

#include <opencv2/bioflow/jobs.hpp>

namespace cv {
namespace bioflow {

namespace {

const int LONGEST_INTERRUPTION = 5;

template <typename Track, typename Advance>
void advanceEach(std::vector<Track>& tracks, size_t first, const Advance& advance)
{
    const auto some = [&](const Range& range) {
        std::for_each(tracks.begin() + range.start, tracks.begin() + range.end, advance);
    };
    const Range all(int(first), int(tracks.size()));
    // One alone uses the threads itself.
    if (all.size() > 1)
        parallel_for_(all, some);
    else
        some(all);
}

class Tracker final : public optflow::BioInspiredTracker
{
public:
    explicit Tracker(int preset) : model_(optflow::createOptFlow_BioInspired(preset)) {}

    void push(InputArray frame) override
    {
        const Mat next = nextFrameOf(frame, state_.last);
        if (state_.points.size() > state_.ended || !state_.regions.empty())
            follow(next, frame.isUMat());
        state_.last = next;
        if (state_.interruption > LONGEST_INTERRUPTION)
            endAll();
    }

    void addPoints(InputArray points) override
    {
        const Size size = lastFrame("addPoints()").size();
        if (points.empty())
            return;
        Mat given;
        points.copyTo(given);
        if (given.checkVector(2) < 0)
            CV_Error_(
                Error::StsBadArg,
                ("points has %d rows, %d columns and %d channels; it must be N x 2, or a vector of points",
                 given.rows, given.cols, given.channels()));
        const jobs::FlowField places = given.reshape(2, given.checkVector(2));
        for (int i = 0; i < places.rows; i++)
            if (!jobs::liesIn(size, places(i)))
                CV_Error_(Error::StsOutOfRange, ("point %d is at (%g, %g), outside the frame of %dx%d", i,
                                                 places(i).x, places(i).y, size.width, size.height));
        startFromLastFrame();
        const Mat3b frame = jobs::smoothedForPoints(state_.appearance);
        for (const Point2f& place : places)
            state_.points.emplace_back(place, frame);
    }

    void setRegions(InputArray labels) override
    {
        const Size size = lastFrame("setRegions()").size();
        if (labels.dims() > 2 || labels.size() != size || labels.type() != CV_8UC1)
            CV_Error_(Error::StsUnmatchedSizes,
                      ("labels is %dx%d %s; it must be %dx%d CV_8UC1, as the frame is", labels.cols(),
                       labels.rows(), typeToString(labels.type()).c_str(), size.width, size.height));
        startFromLastFrame();
        labels.copyTo(state_.labels);
        bool isUsed[256] = {};
        for (const uchar label : state_.labels)
            isUsed[label] = true;
        state_.regions.clear();
        for (int label = 1; label < 256; label++)
            if (isUsed[label])
                state_.regions.emplace_back(state_.labels, uchar(label), state_.appearance);
    }

    void getPoints(OutputArray points, OutputArray visible) const override
    {
        const int count = int(state_.points.size());
        Mat places(count, 1, CV_32FC2), flags(count, 1, CV_8U);
        for (int i = 0; i < count; i++)
        {
            places.at<Point2f>(i) = state_.points[i].place();
            flags.at<uchar>(i) =
                uchar(state_.points[i].isVisible() && state_.interruption == 0 && size_t(i) >= state_.ended);
        }
        if (points.needed())
            (count == 0 || (points.fixedType() && points.channels() == 2) ? places : places.reshape(1))
                .copyTo(points);
        if (visible.needed())
            flags.copyTo(visible);
    }

    void getRegions(OutputArray labels) const override
    {
        const Size size = lastFrame("getRegions()").size();
        checkOutput(labels, "labels", CV_8UC1, size);
        (state_.regions.empty() || state_.interruption > 0 ? Mat1b(Mat1b::zeros(size)) : state_.labels)
            .copyTo(labels);
    }

    void clear() override { state_ = State(); }
    String getDefaultName() const override { return "BioInspiredTracker"; }

private:
    struct State
    {
        Mat last;
        Mat followed; //!< the frame that the tracks are in. It is the last one, except in an interruption
        jobs::Levels levels{};
        Mat3b appearance;
        bool isStreaming = false; //!< whether the model's stream ends with that frame
        int interruption = 0;     //!< frames that have nothing in common with it
        std::vector<jobs::PointTrack> points;
        size_t ended = 0; //!< so many points are of an earlier shot
        std::vector<jobs::RegionTrack> regions;
        Mat1b labels;
    };

    const Mat& lastFrame(const char* call) const
    {
        if (state_.last.empty())
            CV_Error_(Error::StsError, ("%s needs a frame; call push() first", call));
        return state_.last;
    }

    void endAll()
    {
        state_.ended = state_.points.size();
        state_.regions.clear();
        state_.interruption = 0;
    }

    void startFromLastFrame()
    {
        if (state_.followed.data == state_.last.data)
            return;
        endAll();
        state_.followed = state_.last;
        state_.levels = jobs::Levels::of(state_.last);
        state_.appearance = jobs::appearanceOf(state_.last, state_.levels);
        state_.isStreaming = false;
    }

    void follow(const Mat& frame, bool onDevice)
    {
        if (!state_.isStreaming)
        {
            model_->reset();
            pushed(*model_, state_.followed, onDevice);
        }
        state_.isStreaming = false;
        const Mat flow = pushed(*model_, frame, onDevice);
        if (jobs::haveNothingInCommon(state_.followed, frame, flow))
        {
            state_.interruption++;
            return;
        }
        jobs::PairMotion motion = motionOf(*model_, flow);
        motion.camera = model_->getCameraMotion();
        const Mat3b appearance = jobs::appearanceOf(frame, state_.levels);
        if (state_.points.size() > state_.ended)
        {
            const jobs::PointScene scene(motion, jobs::smoothedForPoints(state_.appearance),
                                         jobs::smoothedForPoints(appearance));
            advanceEach(state_.points, state_.ended, [&](jobs::PointTrack& point) { point.advance(scene); });
        }
        if (!state_.regions.empty())
            followRegions(motion, appearance);
        state_.followed = frame;
        state_.appearance = appearance;
        state_.isStreaming = true;
        state_.interruption = 0;
    }

    void followRegions(const jobs::PairMotion& motion, const Mat3b& appearance)
    {
        advanceEach(state_.regions, 0,
                    [&](jobs::RegionTrack& region) { region.advance(motion, appearance); });
        Mat1f best(appearance.size(), 0.5f);
        state_.labels = 0;
        for (const jobs::RegionTrack& region : state_.regions)
            region.claim(best, state_.labels);
        for (jobs::RegionTrack& region : state_.regions)
            region.yield(state_.labels);
    }

    const Ptr<BioInspiredFlow> model_;
    State state_;
};

} // namespace

} // namespace bioflow

namespace optflow {

Ptr<BioInspiredTracker> BioInspiredTracker::create(int preset)
{
    bioflow::requireRecurrent(preset, "track");
    return makePtr<bioflow::Tracker>(preset);
}

} // namespace optflow
} // namespace cv
