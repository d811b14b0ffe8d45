# The CMake package, the pkg-config file and the .deb.

include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/OpenCVBioFlow")

install(TARGETS opencv_bioflow EXPORT OpenCVBioFlowTargets)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(EXPORT OpenCVBioFlowTargets DESTINATION "${package_dir}")
configure_file(cmake/OpenCVBioFlowConfig.cmake.in OpenCVBioFlowConfig.cmake @ONLY)
write_basic_package_version_file(OpenCVBioFlowConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/OpenCVBioFlowConfig.cmake"
  "${PROJECT_BINARY_DIR}/OpenCVBioFlowConfigVersion.cmake" DESTINATION "${package_dir}")

# Relative paths keep the file right under `cmake --install --prefix`.
file(RELATIVE_PATH pkgconfig_to_include
  "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/opencv_bioflow.pc.in opencv_bioflow.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/opencv_bioflow.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME libopencv-bioflow-dev)
set(CPACK_PACKAGE_CONTACT "The bioflow maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopencv-dev)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
