# Each test gets a display of its own, so that none is needed and none is disturbed.
# CTest looks for xvfb-run, so that building the programs does not need it.
rotascope_tests(ui_tests . xvfb-run --auto-servernum "--server-args=-screen 0 1600x1000x24")
target_link_libraries(ui_tests PRIVATE rotascope_ui)
target_compile_definitions(ui_tests PRIVATE ROTASCOPE_PROGRAM="$<TARGET_FILE:rotascope>")
add_dependencies(ui_tests rotascope)

if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  foreach(program ui_tests rotascope)
    target_sources(${program} PRIVATE "${PROJECT_SOURCE_DIR}/tests/keep_libraries_loaded.cpp")
  endforeach()
endif()
