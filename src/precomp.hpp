// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PRECOMP_HPP
#define OPENCV_BIOFLOW_PRECOMP_HPP

#include "opencv_versions.hpp"

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#endif
