# The package opencv_bioflow. pip builds it, through pyproject.toml.

if(NOT SKBUILD_PROJECT_VERSION VERSION_EQUAL PROJECT_VERSION)
  message(FATAL_ERROR "pyproject.toml has version ${SKBUILD_PROJECT_VERSION}, and CMakeLists.txt ${PROJECT_VERSION}")
endif()
find_package(Python 3.9 COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
if(NOT Python_FOUND)
  bioflow_lacks("the development files of Python.")
endif()
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS STABLE_ABI
  binding/arrays.cpp binding/fork_gate.cpp binding/module.cpp binding/parameter_state.cpp binding/thread_pool.cpp
  binding/cells.cpp binding/jobs.cpp binding/training.cpp)
# nanobind's sources are not written for our warnings. Its target's name depends on the interpreter.
get_target_property(runtime _core LINK_LIBRARIES)
list(FILTER runtime INCLUDE REGEX "^nanobind")
target_compile_options(${runtime} PRIVATE -w)
target_link_libraries(_core PRIVATE opencv_bioflow bioflow_common Threads::Threads)
target_compile_definitions(_core PRIVATE BIOFLOW_VERSION="${PROJECT_VERSION}")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # No symbol of a static OpenCV may meet its twin in another release's cv2.
  target_link_options(_core PRIVATE "LINKER:--exclude-libs,ALL")
endif()
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

set(OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/_accessors.py")
include(Accessors.cmake)
install(TARGETS _core LIBRARY DESTINATION opencv_bioflow COMPONENT python)
install(FILES "${OUTPUT}" DESTINATION opencv_bioflow COMPONENT python)

# Of the code that is linked in. OpenCV's own licence is ours.
file(GLOB licences "${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE")
install(FILES ${licences} DESTINATION "${SKBUILD_METADATA_DIR}/licenses/nanobind" COMPONENT python)
file(READ "${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h" header)
string(FIND "${header}" "*/" licence_end)
string(SUBSTRING "${header}" 0 ${licence_end} licence)
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/robin_map.txt" "${licence}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/robin_map.txt" DESTINATION "${SKBUILD_METADATA_DIR}/licenses/nanobind"
  COMPONENT python)
if(BIOFLOW_BUNDLED_LICENCES)
  install(DIRECTORY "${BIOFLOW_BUNDLED_LICENCES}/" DESTINATION "${SKBUILD_METADATA_DIR}/licenses" COMPONENT python)
elseif(NOT OpenCV_SHARED)
  file(GLOB licences "${OpenCV_INSTALL_PATH}/share/licenses/opencv*/*")
  install(FILES ${licences} DESTINATION "${SKBUILD_METADATA_DIR}/licenses/opencv" COMPONENT python)
endif()

# The batch drives the command, so that comes along wherever it can be built.
if(BIOFLOW_BUILD_SAMPLES)
  find_package(TIFF 4.1 QUIET)
  find_package(JPEG QUIET)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(FFMPEG QUIET ${BIOFLOW_FFMPEG_MODULES})
  endif()
  if(TIFF_FOUND AND JPEG_FOUND AND FFMPEG_FOUND
     AND TARGET opencv_imgcodecs AND TARGET opencv_videoio AND TARGET opencv_highgui)
    add_subdirectory("${PROJECT_SOURCE_DIR}/apps/bioflow" "${PROJECT_BINARY_DIR}/apps/bioflow")
  else()
    message(WARNING "The bioflow command is left out, for want of libraries that doc/building.md lists.")
  endif()
endif()
