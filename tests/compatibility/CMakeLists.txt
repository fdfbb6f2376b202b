# What the releases promised their users. CONTRIBUTING.md says when these tests may change.

# ../library/run also builds this program from outside this tree.
add_executable(release_headers)
rotascope_sources(release_headers headers)
target_compile_options(release_headers PRIVATE $<$<CONFIG:Release>:-O0>)
target_link_libraries(release_headers PRIVATE Rotascope::core Eigen3::Eigen)
add_test(NAME release_headers COMMAND release_headers)

rotascope_tests(compatibility_tests behaviour)
target_sources(compatibility_tests PRIVATE ../core/main.cpp)
add_dependencies(compatibility_tests rotascope-cli)
target_compile_definitions(compatibility_tests PRIVATE ROTASCOPE_CLI="$<TARGET_FILE:rotascope-cli>")

# Compiled in every build, since Qt's moc overlooks a source that a change of option adds.
rotascope_sources(compatibility_tests window)
target_compile_definitions(compatibility_tests PRIVATE ROTASCOPE_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/rotascope")
if(ROTASCOPE_WINDOW)
  add_dependencies(compatibility_tests rotascope)
  add_test(NAME release_1_0_window_test COMMAND ${with_display} $<TARGET_FILE:compatibility_tests> release_1_0_window_test)
  set_tests_properties(release_1_0_window_test PROPERTIES TIMEOUT 1200 LABELS compatibility_tests
                                                          ENVIRONMENT QTEST_FUNCTION_TIMEOUT=1200000)
endif()
