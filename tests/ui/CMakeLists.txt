# Each test gets a display of its own, so that none is needed and none is disturbed.
find_program(XVFB_RUN xvfb-run REQUIRED)
rotascope_tests(ui_tests . "${XVFB_RUN}" --auto-servernum "--server-args=-screen 0 1600x1000x24")
target_link_libraries(ui_tests PRIVATE rotascope_ui)
target_compile_definitions(ui_tests PRIVATE ROTASCOPE_PROGRAM="$<TARGET_FILE:rotascope>")
add_dependencies(ui_tests rotascope)
