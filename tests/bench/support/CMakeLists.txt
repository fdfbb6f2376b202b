find_package(nlohmann_json 3.11 REQUIRED)

add_library(rotascope_bench_support STATIC)
rotascope_sources(rotascope_bench_support .)
add_dependencies(rotascope_bench_support rotascope-cli)
target_include_directories(rotascope_bench_support PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(rotascope_bench_support PRIVATE ROTASCOPE_CLI="$<TARGET_FILE:rotascope-cli>")
target_link_libraries(rotascope_bench_support PUBLIC Rotascope::core PRIVATE nlohmann_json::nlohmann_json)
