# The accuracy tests on the system's GoogleTest. test/test_precomp.hpp adapts them from OpenCV's ts.

find_package(GTest CONFIG REQUIRED)
find_package(OpenCV REQUIRED COMPONENTS imgcodecs)
find_package(Threads REQUIRED)
file(GLOB_RECURSE tests CONFIGURE_DEPENDS test/*.cpp)
add_executable(opencv_test_bioflow ${tests})
target_link_libraries(opencv_test_bioflow PRIVATE opencv_bioflow opencv_imgcodecs GTest::gtest Threads::Threads)
target_compile_definitions(opencv_test_bioflow PRIVATE BIOFLOW_STANDALONE_TESTS)
if(BIOFLOW_SANITIZE)
  # The checks are for the library. In the plain forms of the kernels they would take minutes.
  target_compile_options(opencv_test_bioflow PRIVATE -O1 -fno-sanitize=all)
elseif(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT MSVC)
  # The tests spend their time in the library, and compile twice as fast like this.
  target_compile_options(opencv_test_bioflow PRIVATE -O1)
endif()
add_test(NAME library COMMAND opencv_test_bioflow)
