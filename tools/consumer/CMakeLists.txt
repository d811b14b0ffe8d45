# A program outside the project. tools/check-install.sh copies it elsewhere and builds it.

cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

if(BIOFLOW_GIT)
  include(FetchContent)
  FetchContent_Declare(bioflow GIT_REPOSITORY "${BIOFLOW_GIT}" GIT_TAG "${BIOFLOW_TAG}")
  FetchContent_MakeAvailable(bioflow)
  find_package(OpenCV REQUIRED)
else()
  find_package(OpenCVBioFlow REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE opencv_bioflow opencv_optflow)
