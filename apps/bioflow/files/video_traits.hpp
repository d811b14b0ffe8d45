// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_FILES_VIDEO_TRAITS_HPP
#define OPENCV_BIOFLOW_FILES_VIDEO_TRAITS_HPP

extern "C" {
#include <libavutil/pixfmt.h>
}

namespace cli {

//! What a new video takes over from the one that it is made of.
struct VideoTraits
{
    bool hasSound = false;
    double start = 0; //!< the time of the first frame, on the clock that the sound shares
    AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
    AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
};

} // namespace cli

#endif
