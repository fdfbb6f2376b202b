rotascope_tests(app_tests .)
add_dependencies(app_tests rotascope-cli)
target_compile_definitions(app_tests PRIVATE ROTASCOPE_CLI="$<TARGET_FILE:rotascope-cli>")
target_sources(app_tests PRIVATE ../core/main.cpp)
