find_package(OpenCV REQUIRED COMPONENTS imgcodecs videoio highgui)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp io/*.cpp commands/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(bioflow_tools STATIC ${sources})
target_include_directories(bioflow_tools PUBLIC .)
target_link_libraries(bioflow_tools PUBLIC
  opencv_bioflow opencv_imgcodecs opencv_videoio opencv_highgui Threads::Threads)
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
  target_link_libraries(bioflow_command_test PRIVATE bioflow_tools GTest::gtest_main)
  target_compile_definitions(bioflow_command_test PRIVATE
    BIOFLOW_COMMAND="$<TARGET_FILE:bioflow>" BIOFLOW_SOURCE="${PROJECT_SOURCE_DIR}")
  add_dependencies(bioflow_command_test bioflow)
endif()

if(BIOFLOW_FUZZ)
  add_executable(bioflow_fuzz fuzz/fuzz.cpp)
  target_link_libraries(bioflow_fuzz PRIVATE bioflow_tools)
  target_link_options(bioflow_fuzz PRIVATE -fsanitize=fuzzer)
endif()
