add_executable(bench_scale)
rotascope_sources(bench_scale .)
target_link_libraries(bench_scale PRIVATE rotascope_bench_support)
