# What to install, for those who meet the build through pip.

function(bioflow_lacks)
  message(FATAL_ERROR "bioflow needs " ${ARGN} "\n"
    "  Debian, Ubuntu:  sudo apt install g++ libopencv-dev python3-dev pkg-config\n"
    "  Fedora:          sudo dnf install gcc-c++ opencv-devel python3-devel\n"
    "  conda:           conda install -c conda-forge cxx-compiler libopencv\n")
endfunction()

if(SKBUILD AND NOT CMAKE_CXX_COMPILER AND NOT CMAKE_HOST_WIN32)
  separate_arguments(compiler NATIVE_COMMAND "$ENV{CXX}")
  find_program(BIOFLOW_ANY_COMPILER NAMES ${compiler} c++ g++ clang++)
  if(NOT BIOFLOW_ANY_COMPILER)
    bioflow_lacks("a C++ compiler, and the development files of OpenCV.")
  endif()
endif()
