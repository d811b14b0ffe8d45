// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../files/images.hpp"
#include "../files/label_image.hpp"
#include "../files/points_file.hpp"
#include "../job/picture_folder.hpp"
#include "../support/progress.hpp"

#include <opencv2/bioflow.hpp>

#include <cstring>
#include <iostream>
#include <numeric>

namespace cli {

namespace {

using cv::optflow::BioInspiredTracker;

//! The points of a file, on their way through a tracker into tracks.csv.
class PointTracks
{
public:
    PointTracks(const fs::path& path, cv::Size frame)
        : path_(path), points_(readPoints(path)), order_(points_.size())
    {
        std::iota(order_.begin(), order_.end(), 0);
        std::stable_sort(order_.begin(), order_.end(),
                         [&](size_t a, size_t b) { return points_[a].frame < points_[b].frame; });
        for (size_t i = 0; i < points_.size(); i++)
            if (const cv::Point2f place = points_[i].place;
                !cv::Rect2f({-0.5f, -0.5f}, cv::Size2f(frame)).contains(place))
                throw FileError(path,
                                cv::format("line %d: point %zu is at (%g, %g), outside the frame of %dx%d",
                                           points_[i].line, i, place.x, place.y, frame.width, frame.height));
    }
    PointTracks(const PointTracks&) = delete;
    PointTracks& operator=(const PointTracks&) = delete;
    ~PointTracks()
    {
        file_.close();
        std::error_code ignored;
        fs::remove(partial_, ignored);
    }

    //! After the tracker has been given this frame.
    void record(BioInspiredTracker& tracker, int frame, const fs::path& folder)
    {
        std::vector<cv::Point2f> places;
        while (slots_.size() < order_.size() && points_[order_[slots_.size()]].frame == frame)
        {
            places.push_back(points_[order_[slots_.size()]].place);
            slots_.emplace(order_[slots_.size()], slots_.size());
        }
        tracker.addPoints(places);
        if (frame == 0)
        {
            file_.open(partial_ = partialPath(folder / "tracks.csv"), std::ios::binary);
            file_ << "frame,point,x,y,visible\n";
        }
        std::vector<uchar> visible;
        tracker.getPoints(places, visible);
        for (const auto& [point, slot] : slots_)
            file_ << cv::format("%d,%zu,%.3f,%.3f,%d\n", frame, point, places[slot].x, places[slot].y,
                                visible[slot]);
        check();
    }

    void finish(const fs::path& path)
    {
        file_.close();
        check();
        publish(partial_, path);
    }

    void requireAllStarted(int frames) const
    {
        if (slots_.size() == order_.size())
            return;
        const size_t late = order_[slots_.size()];
        throw FileError(path_, cv::format("line %d: point %zu starts in frame %d, but the last frame is %d; "
                                          "the other points are tracked",
                                          points_[late].line, late, points_[late].frame, frames - 1));
    }

private:
    void check() const
    {
        if (!file_)
            throw FileError(partial_.parent_path() / "tracks.csv",
                            std::string("cannot write: ") + std::strerror(errno));
    }

    const fs::path path_;
    const std::vector<ListedPoint> points_;
    std::vector<size_t> order_;      //!< in which the points start
    std::map<size_t, size_t> slots_; //!< in the tracker, of those that have
    fs::path partial_;
    std::ofstream file_;
};

//! A folder may mix grey and colour files.
cv::Mat withChannelsOf(const cv::Mat& first, const cv::Mat& frame)
{
    std::vector<cv::Mat> pair = {first, frame};
    matchChannels(pair);
    cv::Mat matched = first.channels() == 1 ? withoutColour(frame) : pair[1];
    if (matched.depth() != first.depth())
        matched.convertTo(matched, first.depth());
    return matched;
}

} // namespace

void trackCommand(const std::vector<std::string>& arguments)
{
    const Options options(
        arguments, "bioflow track INPUT --points POINTS.csv | --region FIRST.png  [OPTIONS]",
        {{{"output", "FOLDER", "the folder for tracks.csv and region_N.png (default: bioflow-output)"},
          {"points", "FILE", "a CSV file with the columns x, y and, if that is not 0, frame"},
          {"region", "FILE", "a mask for the first frame; each value but black is a region"}},
         Clip::options()});
    if (!options.has("points") && !options.has("region"))
        throw UsageError("give --points, --region or both");
    Clip clip(options);
    const cv::Size size = clip.first().size();
    std::set<std::string> formats;
    std::optional<PointTracks> points;
    std::optional<LabelImage> regions;
    std::string job;
    if (options.has("points"))
    {
        points.emplace(options.text("points"), size);
        formats.insert("tracks");
        job += "points: hash " + std::to_string(hashFile(options.text("points"))) + "\n";
    }
    if (options.has("region"))
    {
        const cv::Size given = regions.emplace(options.text("region")).labels().size();
        if (given != size)
            throw FileError(options.text("region"),
                            cv::format("the mask is %dx%d, but the frames are %dx%d", given.width,
                                       given.height, size.width, size.height));
        formats.insert("region");
        job += "region: hash " + std::to_string(hashFile(options.text("region"))) + "\n";
    }
    PictureFolder folder(options, clip, formats, job, {options.text("points"), options.text("region")});

    const cv::Ptr<BioInspiredTracker> tracker = BioInspiredTracker::create(clip.preset());
    Progress progress(clip.source().expectedFrames(), "frames");
    int frames = 0;
    const std::exception_ptr damage = clip.forEach([&](const TimedFrame& frame) {
        tracker->push(withChannelsOf(clip.first(), frame.image));
        folder.claim(frames);
        if (points)
            points->record(*tracker, frames, folder.path());
        if (regions)
        {
            cv::Mat1b labels;
            if (frames == 0)
                tracker->setRegions(regions->labels());
            tracker->getRegions(labels);
            folder.write("region", frames, regions->painted(labels));
        }
        frames++;
        progress.step();
    });
    progress.clear();
    if (points)
        points->finish(folder.path() / seriesName("tracks", {0, damage ? frames : INT_MAX}));
    folder.finish();
    if (damage)
        std::rethrow_exception(damage);
    if (points)
        points->requireAllStarted(frames);
    std::cout << "Tracked through " << frames << (frames == 1 ? " frame" : " frames") << " into '"
              << folder.path().string() << "'\n";
}

} // namespace cli
