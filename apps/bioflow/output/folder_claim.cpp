// SPDX-License-Identifier: Apache-2.0

#include "folder_claim.hpp"

namespace cli {

namespace {

std::string outputLines(const OutputSettings& settings)
{
    std::string formats;
    for (const std::string& format : settings.formats)
        formats += " " + format;
    return "formatVersion: 1\nformats:" + formats +
           cv::format("\nbound: %.9g\nmaxSpeed: %.9g\n", settings.bound, settings.maxSpeed);
}

//! A header may promise too few fields.
int endAfter(int field, const OutputSettings& settings)
{
    return std::min(settings.fields.end, field < settings.expectedFields ? settings.expectedFields : INT_MAX);
}

bool isWithin(const cv::Range& fields, int field)
{
    return field >= fields.start && field < fields.end;
}

} // namespace

FolderClaim::FolderClaim(const OutputSettings& settings, const std::vector<fs::path>& footage,
                         const std::string& job, OutputGuard guard, Existing existing)
    : settings_(settings), guard_(std::move(guard)), existing_(existing),
      lock_(settings.folder, settings.fields), end_(settings.fields.start)
{
    // Hashing can take minutes, so it comes before the turn.
    manifest_ = outputLines(settings) + inputLines(footage, StoredRun(settings.folder).manifest()) + job;
    const FolderLock::Turn turn(settings.folder);
    const StoredRun stored(settings.folder);
    replacesFiles_ = !obstacles(stored, endAfter(end_, settings)).empty();
    if (!(joined_ = isOwn(stored)))
        return;
    lock_.joinRun(turn);
    earlier_ = stored.fields();
}

bool FolderClaim::isOwn(const StoredRun& stored) const
{
    return stored.exists() && firstDifference(stored.manifest(), manifest_).empty();
}

std::vector<fs::path> FolderClaim::obstacles(const StoredRun& stored, int end) const
{
    const bool isAnother = stored.exists() && !isOwn(stored);
    if (isAnother && existing_ != Existing::Overwrite)
        throw FileError(settings_.folder / MANIFEST_NAME,
                        "the folder holds another run: " + firstDifference(stored.manifest(), manifest_) +
                            "; choose another folder, or --overwrite");
    std::vector<fs::path> stale;
    for (const fs::path& file : listFolder(settings_.folder))
    {
        const bool isOld = stored.wrote(file);
        const std::optional<OutputName> name = parseOutputName(file, settings_.firstJpegNumber);
        // The manifest does not list the videos, so a foreign one of any range would pass for the run's.
        const bool inTheWay =
            name && settings_.formats.count(name->format) > 0 &&
            (name->field ? isWithin({end_, isOld ? settings_.fields.end : end}, *name->field)
                         : !isOld || file.filename() == seriesName(name->format, settings_.fields));
        if (inTheWay)
            guard_.refuseInput(file);
        if (inTheWay && !isOld)
            throw FileError(file,
                            "the file exists and belongs to no run here; move it, or choose another folder");
        if (inTheWay && existing_ == Existing::Refuse)
            throw FileError(file,
                            settings_.isResumable
                                ? "the file exists; --resume continues the run, and --overwrite replaces it"
                                : "the file exists; --overwrite replaces it");
        if (existing_ == Existing::Overwrite && isOld && (inTheWay || isAnother) && !guard_.isInput(file))
            stale.push_back(file);
    }
    return stale;
}

void FolderClaim::extendTo(int field)
{
    const FolderLock::Turn turn(settings_.folder);
    const StoredRun stored(settings_.folder);
    const int end = endAfter(field, settings_);
    const std::vector<fs::path> stale = obstacles(stored, end);
    const bool own = isOwn(stored);
    if (!own)
        lock_.requireIdleRun(turn);
    lock_.joinRun(turn);
    for (const fs::path& file : stale)
        fs::remove(file);
    FieldSet fields = own ? stored.fields() : FieldSet();
    fields.add({settings_.fields.start, end});
    record(stored, fields);
    end_ = end;
    joined_ = true;
    replacesFiles_ = false;
}

void FolderClaim::settle()
{
    if (!joined_)
        return;
    const FolderLock::Turn turn(settings_.folder);
    const StoredRun stored(settings_.folder);
    if (!isOwn(stored))
        throw FileError(settings_.folder,
                        "another run has taken the folder over, and their files may be mixed");
    FieldSet fields = stored.fields();
    fields.remove(settings_.fields);
    for (const fs::path& file : listFolder(settings_.folder))
        if (const std::optional<OutputName> name = parseOutputName(file, settings_.firstJpegNumber);
            name && name->field && stored.wrote(file))
            fields.add({*name->field, *name->field + 1});
    record(stored, fields);
}

void FolderClaim::record(const StoredRun& stored, const FieldSet& fields) const
{
    if (const std::string text = manifest_ + writtenLine(fields); text != stored.manifest())
        writeFile(settings_.folder / MANIFEST_NAME, {text});
}

} // namespace cli
