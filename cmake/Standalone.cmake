# The build against an installed OpenCV.

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
if(SKBUILD)
  # pip builds one extension module with the library inside it.
  set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
endif()
option(BIOFLOW_BUILD_SAMPLES "Build the bioflow command in apps/, and the samples" ${top_level})
option(BIOFLOW_BUILD_TESTS "Build the tests, which need GoogleTest" OFF)
option(BIOFLOW_WERROR "Treat compiler warnings as errors" OFF)
option(BIOFLOW_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BIOFLOW_FUZZ "Build the fuzzers of the file parsers, with Clang" OFF)
if(top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()

include(GNUInstallDirs)
include(cmake/Embed.cmake)
include(cmake/MinGW.cmake)
find_package(OpenCV QUIET COMPONENTS core imgproc video)
if(NOT OpenCV_FOUND)
  bioflow_lacks("the development files of OpenCV 4.5.1 or later, which opencv-python does not have. "
    "For an OpenCV in an unusual place, set the environment variable OpenCV_DIR.")
endif()
if(OpenCV_VERSION VERSION_LESS 4.5.1)
  message(FATAL_ERROR "bioflow needs OpenCV 4.5.1 or later, and found ${OpenCV_VERSION}")
endif()
if(top_level)
  # A shared library would hold a second copy of a static OpenCV, with threads and settings of its own.
  option(BUILD_SHARED_LIBS "Build a shared library" ${OpenCV_SHARED})
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(MSVC)
  add_compile_options(/utf-8 /bigobj /permissive- /Zc:__cplusplus)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
else()
  # For -ffp-contract, see src/cpu/vec.hpp. GCC's notes on old changes of the ABI concern no caller.
  add_compile_options(-Wall -Wextra -Wshadow -Wno-psabi -ffp-contract=off -fno-math-errno)
endif()
set(BIOFLOW_SYSTEM posix)
if(WIN32)
  set(BIOFLOW_SYSTEM windows)
  add_compile_definitions(NOMINMAX)
endif()
if(BIOFLOW_WERROR)
  add_compile_options($<IF:$<BOOL:${MSVC}>,/WX,-Werror>)
endif()
if(BIOFLOW_SANITIZE OR BIOFLOW_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -Og)
  add_link_options(-fsanitize=address,undefined)
  # The checks make the kernels very long. With a simpler register allocation, GCC compiles them a quarter faster.
  add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-fira-region=one;-fira-algorithm=priority>")
endif()
if(BIOFLOW_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
bioflow_embed("${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/embedded.cpp")
add_library(opencv_bioflow ${sources} "${PROJECT_BINARY_DIR}/embedded.cpp")
# So that new weights or OpenCL kernels do not compile all else again.
set_source_files_properties("${PROJECT_BINARY_DIR}/embedded.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(opencv_bioflow PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(opencv_bioflow PUBLIC opencv_core opencv_imgproc opencv_video)
if(TARGET opencv_geometry)
  target_link_libraries(opencv_bioflow PRIVATE opencv_geometry)
endif()
set_target_properties(opencv_bioflow PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} DEFINE_SYMBOL CVAPI_EXPORTS
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON)
bioflow_avx_options(avx_options)
target_compile_options(opencv_bioflow PRIVATE ${avx_options})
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
# The compiler knows its target, where CMAKE_SYSTEM_PROCESSOR may name the host's, as on macOS and Windows.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" BIOFLOW_X86_64)
if(BIOFLOW_X86_64 AND MSVC)
  bioflow_dispatch(AVX2 /arch:AVX2)
  bioflow_dispatch(AVX512_SKX /arch:AVX512)
elseif(BIOFLOW_X86_64)
  bioflow_dispatch(AVX2 -mavx2 -mfma -mf16c)
  # GCC 12 warns about the deliberately undefined values in its own AVX-512 headers.
  bioflow_dispatch(AVX512_SKX -mfma -mf16c -mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl
    -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()

# The command needs these. The version is that of FFmpeg 4.3.
set(BIOFLOW_FFMPEG_MODULES libavformat>=58.45 libavcodec libswscale libavutil)

if(BIOFLOW_BUILD_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
add_subdirectory(apps/common EXCLUDE_FROM_ALL)
if(SKBUILD)
  add_subdirectory(python)
  return()
endif()
if(BIOFLOW_BUILD_SAMPLES)
  add_subdirectory(apps/bioflow)
  foreach(sample dense_flow streaming_flow stabilise double_frame_rate track)
    add_executable(example_${sample} samples/${sample}.cpp)
    target_link_libraries(example_${sample} PRIVATE opencv_bioflow opencv_imgcodecs opencv_videoio)
  endforeach()
endif()
if(top_level)
  add_executable(bioflow_kernel_benchmark EXCLUDE_FROM_ALL tools/speed/kernels.cpp)
  target_link_libraries(bioflow_kernel_benchmark PRIVATE opencv_bioflow)
  include(cmake/Install.cmake)
endif()
