find_package(OpenCV REQUIRED COMPONENTS imgcodecs videoio highgui)
find_package(Threads REQUIRED)
find_package(TIFF 4.1 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET libavformat>=59 libavcodec libswscale libavutil)

file(GLOB sources CONFIGURE_DEPENDS
  commands/*.cpp drawing/*.cpp evaluation/*.cpp files/*.cpp job/*.cpp reading/*.cpp support/*.cpp)
add_library(bioflow_tools STATIC ${sources})
target_include_directories(bioflow_tools PUBLIC .)
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  target_compile_options(bioflow_tools PRIVATE -O2)
endif()
target_link_libraries(bioflow_tools PUBLIC
  opencv_bioflow opencv_imgcodecs opencv_videoio opencv_highgui PkgConfig::FFMPEG TIFF::TIFF JPEG::JPEG
  Threads::Threads)
if(TARGET opencv_optflow)
  target_link_libraries(bioflow_tools PUBLIC opencv_optflow)
endif()

add_executable(bioflow main.cpp)
target_link_libraries(bioflow PRIVATE bioflow_tools)
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(bioflow PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
install(TARGETS bioflow)

if(BIOFLOW_BUILD_TESTS)
  file(GLOB tests CONFIGURE_DEPENDS test/*.cpp)
  add_executable(bioflow_command_test ${tests})
  target_link_libraries(bioflow_command_test PRIVATE bioflow_tools GTest::gtest_main ${CMAKE_DL_LIBS})
  target_compile_definitions(bioflow_command_test PRIVATE
    BIOFLOW_COMMAND="$<TARGET_FILE:bioflow>" BIOFLOW_SOURCE="${PROJECT_SOURCE_DIR}")
  target_compile_options(bioflow_command_test PRIVATE -O0)
  add_test(NAME command COMMAND bioflow_command_test)
  add_dependencies(bioflow_command_test bioflow)
endif()

if(BIOFLOW_FUZZ)
  add_executable(bioflow_fuzz fuzz/fuzz.cpp)
  target_link_libraries(bioflow_fuzz PRIVATE bioflow_tools)
  target_link_options(bioflow_fuzz PRIVATE -fsanitize=fuzzer)
endif()
