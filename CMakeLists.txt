if(COMMAND ocv_define_module)
  set(the_description "Dense optical flow inspired by the primate visual cortex")
  ocv_add_dispatched_file(cpu/kernels AVX2 AVX512_SKX)
  ocv_add_module(bioflow opencv_core opencv_imgproc opencv_video WRAP python)
  include("${CMAKE_CURRENT_LIST_DIR}/cmake/Embed.cmake")
  # A world build shares this binary folder with the other modules.
  set(embedded "${CMAKE_CURRENT_BINARY_DIR}/bioflow_embedded.cpp")
  bioflow_embed("${CMAKE_CURRENT_LIST_DIR}" "${embedded}")
  ocv_glob_module_sources(EXCLUDE_OPENCL SOURCES "${embedded}")
  ocv_module_include_directories()
  ocv_create_module()
  include("${CMAKE_CURRENT_LIST_DIR}/cmake/MinGW.cmake")
  bioflow_avx_options(options)
  if(CV_GCC OR CV_CLANG)
    # See src/lanes/vec.hpp.
    list(APPEND options -ffp-contract=off -fno-math-errno)
  endif()
  # The options go on the files, since a world build has no target for the module.
  set_property(SOURCE ${OPENCV_MODULE_${the_module}_SOURCES} APPEND PROPERTY COMPILE_OPTIONS ${options})
  if(CV_GCC)
    # GCC 12 warns about the deliberately undefined values in its own AVX-512 headers.
    set_property(SOURCE "${CMAKE_CURRENT_BINARY_DIR}/cpu/kernels.avx512_skx.cpp"
      APPEND PROPERTY COMPILE_OPTIONS -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
  ocv_add_accuracy_tests()
  ocv_add_perf_tests()
  ocv_add_samples(opencv_videoio)
  return()
endif()

cmake_minimum_required(VERSION 3.16)
include(cmake/Prerequisites.cmake)
project(OpenCVBioFlow VERSION 4.0.0 LANGUAGES CXX
  DESCRIPTION "Dense optical flow inspired by the primate visual cortex")
include(cmake/Standalone.cmake)
