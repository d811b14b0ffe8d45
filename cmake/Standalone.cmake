# The build against an installed OpenCV.

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
if(SKBUILD)
  # pip builds one extension module with the library inside it.
  set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
endif()
option(BIOFLOW_BUILD_SAMPLES "Build the bioflow command and the samples" ${top_level})
option(BIOFLOW_BUILD_TESTS "Build the tests, which need GoogleTest" OFF)
option(BIOFLOW_WERROR "Treat compiler warnings as errors" OFF)
option(BIOFLOW_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BIOFLOW_FUZZ "Build the fuzzers of the file parsers, with Clang" OFF)
if(top_level)
  option(BUILD_SHARED_LIBS "Build a shared library" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()

include(GNUInstallDirs)
include(cmake/Embed.cmake)
find_package(OpenCV QUIET COMPONENTS core imgproc video)
if(NOT OpenCV_FOUND)
  bioflow_lacks("the development files of OpenCV 4.6 or later, which opencv-python does not have. "
    "For an OpenCV in an unusual place, set the environment variable OpenCV_DIR.")
endif()
if(OpenCV_VERSION VERSION_LESS 4.6)
  message(FATAL_ERROR "bioflow needs OpenCV 4.6 or later, and found ${OpenCV_VERSION}")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(NOT MSVC)
  # For -ffp-contract, see src/cpu/vec.hpp.
  add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
endif()
if(BIOFLOW_WERROR)
  add_compile_options(-Werror)
endif()
if(BIOFLOW_SANITIZE OR BIOFLOW_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -Og)
  add_link_options(-fsanitize=address,undefined)
endif()
if(BIOFLOW_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
bioflow_embed("${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/embedded.cpp")
add_library(opencv_bioflow ${sources} "${PROJECT_BINARY_DIR}/embedded.cpp")
target_include_directories(opencv_bioflow PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(opencv_bioflow PUBLIC opencv_core opencv_imgproc opencv_video)
set_target_properties(opencv_bioflow PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} DEFINE_SYMBOL CVAPI_EXPORTS
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE AND NOT MSVC)
  # A parent project without a build type would otherwise get kernels that are 50 times slower.
  target_compile_options(opencv_bioflow PRIVATE -O3)
endif()

# These units come last on the link line, so inline functions that they share with the others resolve to
# the baseline copies.
function(bioflow_dispatch mode)
  set(unit "${PROJECT_BINARY_DIR}/kernels.${mode}.cpp")
  file(GENERATE OUTPUT "${unit}" CONTENT "#include \"${PROJECT_SOURCE_DIR}/src/cpu/kernels.simd.hpp\"\n")
  set_source_files_properties("${unit}" PROPERTIES
    COMPILE_OPTIONS "${ARGN}" COMPILE_DEFINITIONS "CV_FMA3=1;CV_CPU_DISPATCH_MODE=${mode}"
    SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(opencv_bioflow PRIVATE "${unit}")
  target_compile_definitions(opencv_bioflow PRIVATE BIOFLOW_DISPATCH_${mode})
endfunction()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT MSVC)
  bioflow_dispatch(AVX2 -mavx2 -mfma -mf16c)
  # GCC 12 warns about the deliberately undefined values in its own AVX-512 headers.
  bioflow_dispatch(AVX512_SKX -mfma -mf16c -mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl
    -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()

if(BIOFLOW_BUILD_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
if(SKBUILD)
  add_subdirectory(python)
  return()
endif()
if(BIOFLOW_BUILD_SAMPLES)
  add_subdirectory(samples/bioflow)
  foreach(sample dense_flow streaming_flow stabilise double_frame_rate)
    add_executable(example_${sample} samples/${sample}.cpp)
    target_link_libraries(example_${sample} PRIVATE opencv_bioflow opencv_imgcodecs opencv_videoio)
  endforeach()
endif()
if(top_level)
  include(cmake/Install.cmake)
endif()
