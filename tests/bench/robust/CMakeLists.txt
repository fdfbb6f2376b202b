find_package(nlohmann_json 3.11 REQUIRED)

add_executable(bench_robust)
rotascope_sources(bench_robust .)
target_link_libraries(bench_robust PRIVATE rotascope_bench_support nlohmann_json::nlohmann_json)
