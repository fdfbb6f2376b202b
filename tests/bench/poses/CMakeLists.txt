find_package(nlohmann_json 3.11 REQUIRED)

add_executable(bench_poses)
rotascope_sources(bench_poses .)
target_link_libraries(bench_poses PRIVATE rotascope_bench_support)
target_link_libraries(bench_poses PRIVATE nlohmann_json::nlohmann_json)
