// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_HPP

// What each stage's kernels need to know besides their maps. They know nothing of presets or of the API
// object.
//
// cmake/Embed.cmake also puts these headers, in alphabetical order, before every OpenCL program. So each is
// declared once, and keeps to what C and C++ share: enums, structs of ints and floats, and one constant to a
// line. The rest stands inside #ifdef __cplusplus.

#include "settings/adaptation.hpp"
#include "settings/agreement.hpp"
#include "settings/backward_flow.hpp"
#include "settings/bars.hpp"
#include "settings/blur.hpp"
#include "settings/dominant_motion.hpp"
#include "settings/outline.hpp"
#include "settings/missing_pixels.hpp"
#include "settings/complex_cells.hpp"
#include "settings/colours.hpp"
#include "settings/competition.hpp"
#include "settings/doubt.hpp"
#include "settings/network.hpp"
#include "settings/probes.hpp"
#include "settings/confidence.hpp"
#include "settings/decoder.hpp"
#include "settings/diffusion.hpp"
#include "settings/filling_in.hpp"
#include "settings/gabor.hpp"
#include "settings/input.hpp"
#include "settings/interpolation.hpp"
#include "settings/motion_energy.hpp"
#include "settings/motion_tensor.hpp"
#include "settings/relaxation.hpp"
#include "settings/resample.hpp"
#include "settings/search.hpp"
#include "settings/stillness.hpp"
#include "settings/third_frame.hpp"
#include "settings/uncertainty.hpp"
#include "settings/v2.hpp"
#include "settings/warp.hpp"
#include "settings/weighted_median.hpp"

#endif
