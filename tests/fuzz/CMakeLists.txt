# Only compiled here, so that it is linted and cannot rot. ./dev fuzz builds it with libFuzzer.
add_library(rotascope_fuzz_target OBJECT)
rotascope_sources(rotascope_fuzz_target .)
target_link_libraries(rotascope_fuzz_target PRIVATE Rotascope::core)
