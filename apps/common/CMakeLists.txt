# What the command and the Python binding share.

add_library(bioflow_common STATIC flow_colors.cpp resources.cpp)
target_link_libraries(bioflow_common PUBLIC opencv_core opencv_imgproc)
set_target_properties(bioflow_common PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)
