find_package(Ceres 2.1 REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

add_executable(bench_solve)
rotascope_sources(bench_solve .)
target_include_directories(bench_solve SYSTEM PRIVATE "${AMD_INCLUDE_DIR}")
target_link_libraries(bench_solve PRIVATE rotascope_bench_support Ceres::ceres "${CHOLMOD_LIBRARY}")
