add_executable(bench_load ../../core/io/synthetic_tracks.cpp)
rotascope_sources(bench_load .)
target_include_directories(bench_load PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(bench_load PRIVATE Rotascope::core)
