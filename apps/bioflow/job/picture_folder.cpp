// SPDX-License-Identifier: Apache-2.0

#include "picture_folder.hpp"
#include "../files/images.hpp"
#include "../reading/input_options.hpp"

namespace cli {

PictureFolder::PictureFolder(const Options& options, const Clip& clip, const std::set<std::string>& formats,
                             const std::string& job, const std::vector<fs::path>& more)
    : settings_{options.text("output", "bioflow-output"),
                formats,
                0,
                0,
                {0, INT_MAX},
                INT_MAX,
                0,
                1,
                1,
                0,
                false},
      claim_(settings_, clip.source().files(),
             describeInputOptions(options) + "preset: " + options.text("preset", "medium") + "\n" + job,
             clip.guard(more), options.has("overwrite") ? Existing::Overwrite : Existing::Refuse)
{
}

void PictureFolder::claim(int frame)
{
    if (!claim_.covers(frame))
        claim_.extendTo(frame);
}

void PictureFolder::write(const std::string& format, int frame, const cv::Mat& picture)
{
    claim(frame);
    // PNG holds no other depths.
    const std::string extension = picture.depth() == CV_8U || picture.depth() == CV_16U ? ".png" : ".tif";
    const auto kind = std::find_if(fileKinds().begin(), fileKinds().end(), [&](const FileKind& candidate) {
        return format == candidate.format && extension == candidate.extension;
    });
    writing_.add([file = path() / kind->name(frame, 0), picture] { writeImage(file, picture); });
}

void PictureFolder::finish()
{
    writing_.finish();
    claim_.settle();
}

} // namespace cli
