find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets PrintSupport Svg GLOBAL)
find_package(QCustomPlotQt6 REQUIRED)
# Debian 12 builds VTK's own Qt widget against Qt 5, so GUISupportQt must stay out of this list.
set(vtk_modules CommonCore CommonDataModel RenderingCore RenderingOpenGL2 glew)
find_package(VTK 9 REQUIRED COMPONENTS ${vtk_modules})
list(TRANSFORM vtk_modules PREPEND VTK::)

add_library(rotascope_ui STATIC)
rotascope_sources(rotascope_ui .)

# Compiles the given folders as one unit, since each unit parses Qt's headers anew, in the build and in clang-tidy.
function(rotascope_share_unit unit)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp")
    if(NOT sources)
      message(FATAL_ERROR "${folder} has no sources to share a unit")
    endif()
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()

rotascope_share_unit(ui_features_controls features/appearance features/display features/help features/playback
                     features/scene_actions features/solver features/status features/synthesis)
rotascope_share_unit(ui_features_files features/comparison features/exports features/figures features/imports
                     features/projects)
rotascope_share_unit(ui_features_results features/findings features/result_plots features/verdict features/what_if)
rotascope_share_unit(ui_features_listings features/inspector features/matrix features/tables)
rotascope_share_unit(ui_widgets_dialogs widgets dialogs)

set_target_properties(rotascope_ui PROPERTIES AUTOMOC ON)
target_include_directories(rotascope_ui PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(rotascope_ui PRIVATE QCUSTOMPLOT_USE_LIBRARY)
# The heavy work is in core; widget code gains nothing from more, and compiles a third faster.
target_compile_options(rotascope_ui PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(rotascope_ui PUBLIC Rotascope::core Qt6::Widgets
                      PRIVATE Qt6::Svg QCustomPlotQt6::QCustomPlotQt6 ${vtk_modules})
vtk_module_autoinit(TARGETS rotascope_ui MODULES ${vtk_modules})

# Every file below resources/ is compiled in, as ":/PATH".
file(GLOB_RECURSE resources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/*")
qt_add_resources(rotascope_ui resources PREFIX / BASE "${PROJECT_SOURCE_DIR}/resources" FILES ${resources})
