find_package(OpenCV REQUIRED COMPONENTS imgcodecs videoio highgui)
find_package(Threads REQUIRED)
find_package(TIFF 4.1 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET libavformat>=59 libavcodec libswscale libavutil)

# See extras/extras.hpp.
add_library(bioflow_extras SHARED extras/library.cpp)
set_target_properties(bioflow_extras PROPERTIES SOVERSION ${PROJECT_VERSION})
target_link_libraries(bioflow_extras PRIVATE
  opencv_video opencv_imgcodecs opencv_videoio opencv_highgui $<TARGET_NAME_IF_EXISTS:opencv_optflow>)
list(APPEND CMAKE_BUILD_RPATH "$<TARGET_FILE_DIR:bioflow_extras>")

file(GLOB sources CONFIGURE_DEPENDS
  commands/*.cpp drawing/*.cpp evaluation/*.cpp files/*.cpp job/*.cpp reading/*.cpp support/*.cpp)
add_library(bioflow_tools STATIC ${sources} extras/loader.cpp)
add_dependencies(bioflow_tools bioflow_extras)
target_include_directories(bioflow_tools PUBLIC .)
target_compile_definitions(bioflow_tools PRIVATE BIOFLOW_EXTRAS_LIBRARY="$<TARGET_FILE_NAME:bioflow_extras>")
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  target_compile_options(bioflow_tools PRIVATE -O2)
endif()
target_link_libraries(bioflow_tools PUBLIC
  opencv_bioflow PkgConfig::FFMPEG TIFF::TIFF JPEG::JPEG Threads::Threads ${CMAKE_DL_LIBS})
if(BIOFLOW_SANITIZE OR BIOFLOW_FUZZ)
  # AddressSanitizer calls dlopen itself, and only the older kind of run path reaches that far.
  target_link_options(bioflow_tools PUBLIC "LINKER:--disable-new-dtags")
endif()

add_executable(bioflow main.cpp)
target_link_libraries(bioflow PRIVATE bioflow_tools)
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(bioflow PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
install(TARGETS bioflow bioflow_extras LIBRARY NAMELINK_SKIP)

if(BIOFLOW_BUILD_TESTS)
  file(GLOB tests CONFIGURE_DEPENDS test/*.cpp)
  add_executable(bioflow_command_test ${tests})
  target_link_libraries(bioflow_command_test PRIVATE
    bioflow_tools opencv_imgcodecs opencv_videoio GTest::gtest_main)
  target_compile_definitions(bioflow_command_test PRIVATE
    BIOFLOW_COMMAND="$<TARGET_FILE:bioflow>" BIOFLOW_SOURCE="${PROJECT_SOURCE_DIR}")
  target_compile_options(bioflow_command_test PRIVATE -O0)
  add_test(NAME command COMMAND bioflow_command_test)
  add_dependencies(bioflow_command_test bioflow example_stabilise example_double_frame_rate)
endif()

if(BIOFLOW_FUZZ)
  add_executable(bioflow_fuzz fuzz/fuzz.cpp)
  target_link_libraries(bioflow_fuzz PRIVATE bioflow_tools)
  target_link_options(bioflow_fuzz PRIVATE -fsanitize=fuzzer)
endif()
