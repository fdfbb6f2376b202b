# Installs the library for find_package(Rotascope).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The public interface, which later releases keep. Everything else may change.
set(public_headers
    consistency/consistency.h
    duality/analysis.h duality/angle_bounds.h duality/certificate.h duality/residuals.h duality/spectrum.h
    geometry/eigen.h geometry/rotation.h geometry/vector3.h
    graph/camera_graph.h graph/components.h graph/connectivity.h
    io/convention.h io/errors.h io/export.h io/formats.h io/load.h io/model.h
    poses/pose_analysis.h poses/pose_graph.h
    scene/alignment.h scene/pose_graph_of.h scene/scene.h
    solvers/iterate.h solvers/solve.h
    support/cancellation.h support/factor_limits.h support/version.h
    synth/generators.h)
foreach(header IN LISTS public_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/rotascope/${folder}" COMPONENT library)
endforeach()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Rotascope")
set_target_properties(rotascope_core PROPERTIES EXPORT_NAME core)
install(TARGETS rotascope_core EXPORT Rotascope ARCHIVE COMPONENT library
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT Rotascope NAMESPACE Rotascope:: FILE RotascopeTargets.cmake DESTINATION "${package_folder}"
        COMPONENT library)
write_basic_package_version_file(RotascopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES RotascopeConfig.cmake "${CMAKE_CURRENT_BINARY_DIR}/RotascopeConfigVersion.cmake"
        DESTINATION "${package_folder}" COMPONENT library)
