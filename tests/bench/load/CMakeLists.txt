add_executable(bench_load ../../core/io/synthetic_tracks.cpp)
rotascope_sources(bench_load .)
target_link_libraries(bench_load PRIVATE rotascope_bench_support)
