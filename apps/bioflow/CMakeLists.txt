find_package(OpenCV REQUIRED COMPONENTS imgcodecs videoio highgui)
find_package(Threads REQUIRED)
find_package(TIFF 4.1 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET ${BIOFLOW_FFMPEG_MODULES})

file(GLOB sources CONFIGURE_DEPENDS
  commands/*.cpp drawing/*.cpp evaluation/*.cpp files/*.cpp job/*.cpp output/*.cpp reading/*.cpp support/*.cpp)
add_library(bioflow_tools STATIC ${sources} extras/loader.cpp system/${BIOFLOW_SYSTEM}.cpp)
# The macros of <windows.h> stay out of the other files.
set_source_files_properties(system/windows.cpp system/old_mingw.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(bioflow_tools PUBLIC .)
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT MSVC)
  target_compile_options(bioflow_tools PRIVATE -O2)
endif()
target_link_libraries(bioflow_tools PUBLIC
  opencv_bioflow PkgConfig::FFMPEG TIFF::TIFF JPEG::JPEG Threads::Threads ${CMAKE_DL_LIBS})
if(BIOFLOW_SANITIZE OR BIOFLOW_FUZZ)
  # AddressSanitizer calls dlopen itself, and only the older kind of run path reaches that far.
  target_link_options(bioflow_tools PUBLIC "LINKER:--disable-new-dtags")
endif()

# See extras/extras.hpp.
set(extra_modules opencv_video opencv_imgcodecs opencv_videoio opencv_highgui $<TARGET_NAME_IF_EXISTS:opencv_optflow>)
set(parts bioflow)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND OpenCV_SHARED)
  add_library(bioflow_extras SHARED extras/library.cpp)
  set_target_properties(bioflow_extras PROPERTIES SOVERSION ${PROJECT_VERSION})
  target_link_libraries(bioflow_extras PRIVATE ${extra_modules})
  list(APPEND CMAKE_BUILD_RPATH "$<TARGET_FILE_DIR:bioflow_extras>")
  add_dependencies(bioflow_tools bioflow_extras)
  target_compile_definitions(bioflow_tools PRIVATE BIOFLOW_EXTRAS_LIBRARY="$<TARGET_FILE_NAME:bioflow_extras>")
  list(APPEND parts bioflow_extras)
else()
  target_sources(bioflow_tools PRIVATE extras/library.cpp)
  target_link_libraries(bioflow_tools PRIVATE ${extra_modules})
endif()

add_executable(bioflow main.cpp)
target_link_libraries(bioflow PRIVATE bioflow_tools)
if(MSVC)
  target_sources(bioflow PRIVATE system/utf8.manifest)
elseif(WIN32)
  enable_language(RC)
  target_sources(bioflow PRIVATE system/manifest.rc)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
    target_sources(bioflow PRIVATE system/old_mingw.cpp)
    target_link_options(bioflow PRIVATE -static-libstdc++ "LINKER:--wrap=mbrtowc")
  endif()
endif()

set(own_folder "$ORIGIN")
if(APPLE)
  set(own_folder "@loader_path")
endif()
if(SKBUILD)
  set_target_properties(${parts} PROPERTIES INSTALL_RPATH "${own_folder}/../lib" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${parts}
    RUNTIME DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python
    LIBRARY DESTINATION "${SKBUILD_DATA_DIR}/lib" COMPONENT python NAMELINK_SKIP)
else()
  file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(bioflow PROPERTIES INSTALL_RPATH "${own_folder}/${bin_to_lib}")
  install(TARGETS ${parts} LIBRARY NAMELINK_SKIP)
endif()

# These tests need a POSIX shell. Through BIOFLOW_COMMAND they also run a command that was built for Windows.
if(BIOFLOW_BUILD_TESTS AND UNIX)
  file(GLOB tests CONFIGURE_DEPENDS test/*.cpp)
  if(NOT TARGET bioflow_extras)
    # It replaces functions of OpenCV's shared libraries, as only Linux allows.
    list(FILTER tests EXCLUDE REGEX test_camera.cpp)
  endif()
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
