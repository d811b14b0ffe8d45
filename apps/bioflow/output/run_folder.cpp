// SPDX-License-Identifier: Apache-2.0

#include "run_folder.hpp"
#include "../drawing/pictures.hpp"
#include "../files/flow_files.hpp"
#include "../files/images.hpp"
#include "../support/notices.hpp"
#include "whole_files.hpp"

namespace cli {

RunFolder::RunFolder(OutputSettings settings, const std::vector<fs::path>& footage, const std::string& job,
                     OutputGuard guard, Existing existing)
    : settings_(std::move(settings)), claim_(settings_, footage, job, std::move(guard), existing),
      firstToCompute_(settings_.fields.start)
{
    std::copy_if(fileKinds().begin(), fileKinds().end(), std::back_inserter(kinds_),
                 [&](const FileKind& kind) { return wants(kind.format); });
    for (const std::string& format : settings_.formats)
        if (const fs::path path = settings_.folder / seriesName(format, settings_.fields);
            isVideoFormat(format) && !(existing == Existing::Resume && isWhole(path)))
            videos_
                .try_emplace(format, path, settings_.framesPerSecond,
                             format == "video" ? VideoContent::Flow : VideoContent::Footage)
                .first->second.setPixelAspect(settings_.pixelAspect);
    if (wants("summary"))
        summary_.emplace(settings_.folder / seriesName("summary", settings_.fields), settings_.fields.start);
    if (existing != Existing::Resume)
        return;
    findResumePoint();
    if (summary_)
        firstToCompute_ = std::min(firstToCompute_, summary_->resume());
}

void RunFolder::findResumePoint()
{
    // A video cannot be continued. It is made again from the .flo files, or else from the frames.
    if (!videos_.empty() && !wants("flo"))
        return;
    if (kinds_.empty())
        firstToCompute_ = settings_.fields.end;
    while (firstToCompute_ < settings_.fields.end && claim_.hadWritten(firstToCompute_) &&
           std::all_of(kinds_.begin(), kinds_.end(),
                       [&](const FileKind& kind) { return isWhole(pathOf(kind, firstToCompute_)); }))
        firstToCompute_++;
}

fs::path RunFolder::pathOf(const FileKind& kind, int index) const
{
    return settings_.folder / kind.name(index, settings_.firstJpegNumber);
}

cv::Mat RunFolder::storedFlow(int index) const
{
    const fs::path flo = pathOf(fileKinds()[0], index);
    return wants("flo") && claim_.hadWritten(index) && isWhole(flo) ? readFlow(flo) : cv::Mat();
}

void RunFolder::claimFor(const Field& field)
{
    const std::lock_guard<std::mutex> lock(claimMutex_);
    if (claim_.covers(field.index))
        return;
    // The earlier run stays unless this one's files can be written.
    for (size_t i = 0; i < kinds_.size() && claim_.replacesFiles(); i++)
    {
        const fs::path trial = partialPath(pathOf(kinds_[i], field.index));
        kinds_[i].write(trial, field, settings_);
        fs::remove(trial);
    }
    claim_.extendTo(field.index);
}

void RunFolder::writeFiles(Field& field)
{
    if (wants("xy") || wants("xy-jpg"))
    {
        field.components = encodeComponents(field.flow, settings_.bound);
        encodedValues_ += int64(2 * field.flow.total());
        if (cv::norm(field.flow, cv::NORM_INF) > settings_.bound)
            clippedValues_ += cv::countNonZero(cv::abs(field.flow.reshape(1)) > settings_.bound);
    }
    claimFor(field);
    for (const FileKind& kind : kinds_)
        kind.write(pathOf(kind, field.index), field, settings_);
}

void RunFolder::store(Field& field)
{
    if (field.stored)
        field.flow = readFlow(pathOf(fileKinds()[0], field.index));
    if (field.flow.size() != field.frame.size())
        throw FileError(pathOf(fileKinds()[0], field.index), "its size is not that of the frames");
    if (!field.stored)
        writeFiles(field);
    if (!field.stored && summary_)
        field.row = SummaryFile::rowOf(field);
    const double maxSpeed = settings_.maxSpeedFor(field);
    for (const auto& video : videos_)
        field.pictures[video.first] =
            video.first == "video" ? colorFrame(field.flow, maxSpeed)
                                   : VideoFrame::from(arrowPicture(toGrey8(field.frame, {0, settings_.white}),
                                                                   field.flow, maxSpeed));
    field.frame = field.flow = field.confidence = field.backward = field.occlusion = field.uncertainty =
        field.moving = field.registered = cv::Mat();
    field.components.clear();
}

void RunFolder::append(const Field& field)
{
    if (summary_)
        summary_->add(field);
    for (auto& [format, video] : videos_)
        video.write(field.pictures.at(format));
}

void RunFolder::finish(bool complete)
{
    const int start = settings_.fields.start;
    for (auto& [format, video] : videos_)
    {
        const fs::path path =
            settings_.folder /
            seriesName(format, complete ? settings_.fields : cv::Range(start, start + video.frames()));
        if (complete || !fs::exists(path))
            video.finish(path);
    }
    claim_.settle();
    if (clippedValues_ > 0)
        notify(cv::format(
            "The xy images clip %.3g%% of the flow's components at %g pixels; --bound raises that limit",
            100. * double(clippedValues_) / double(encodedValues_), settings_.bound));
}

} // namespace cli
