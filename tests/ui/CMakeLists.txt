rotascope_tests(ui_tests . ${with_display})
target_link_libraries(ui_tests PRIVATE rotascope_ui)
target_compile_definitions(ui_tests PRIVATE ROTASCOPE_PROGRAM="$<TARGET_FILE:rotascope>")
add_dependencies(ui_tests rotascope)

# Compiled in every build, so that it is linted.
add_library(rotascope_sanitizer_support OBJECT)
rotascope_sources(rotascope_sanitizer_support ../sanitizers)
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  target_link_libraries(ui_tests PRIVATE rotascope_sanitizer_support)
  target_link_libraries(rotascope PRIVATE rotascope_sanitizer_support)
endif()
