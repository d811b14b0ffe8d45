// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_KERNELS_SETTINGS_HPP
#define OPENCV_BIOFLOW_KERNELS_SETTINGS_HPP

// What each stage's kernels need to know besides their maps. They know nothing of presets or of the API
// object.
//
// cmake/Embed.cmake also puts these headers, in alphabetical order, before every OpenCL program. So each is
// declared once, and keeps to what C and C++ share: enums, structs of ints and floats, and one constant to a
// line. The rest stands inside #ifdef __cplusplus.

#include "../stages/adaptation/settings.hpp"
#include "../stages/agreement/settings.hpp"
#include "../stages/aperture/settings.hpp"
#include "../stages/backward_flow/settings.hpp"
#include "../stages/bars/settings.hpp"
#include "../stages/blur/settings.hpp"
#include "../stages/colours/settings.hpp"
#include "../stages/competition/settings.hpp"
#include "../stages/complex_cells/settings.hpp"
#include "../stages/confidence/settings.hpp"
#include "../stages/decoder/settings.hpp"
#include "../stages/diffusion/settings.hpp"
#include "../stages/dominant_motion/settings.hpp"
#include "../stages/doubt/settings.hpp"
#include "../stages/filling_in/settings.hpp"
#include "../stages/gabor/settings.hpp"
#include "../stages/hue/settings.hpp"
#include "../stages/input/settings.hpp"
#include "../stages/interpolation/settings.hpp"
#include "../stages/missing_pixels/settings.hpp"
#include "../stages/motion_energy/settings.hpp"
#include "../stages/motion_tensor/settings.hpp"
#include "../stages/outline/settings.hpp"
#include "../stages/pooling/settings.hpp"
#include "../stages/probes/settings.hpp"
#include "../stages/relaxation/settings.hpp"
#include "../stages/resample/settings.hpp"
#include "../stages/search/settings.hpp"
#include "../stages/stillness/settings.hpp"
#include "../stages/third_frame/settings.hpp"
#include "../stages/turn/settings.hpp"
#include "../stages/uncertainty/settings.hpp"
#include "../stages/v2/settings.hpp"
#include "../stages/warp/settings.hpp"
#include "../stages/weighted_median/settings.hpp"
#include "network.hpp"

#endif
