find_package(CLI11 2.1 REQUIRED)

add_executable(rotascope-cli)
rotascope_sources(rotascope-cli .)
target_include_directories(rotascope-cli PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(rotascope-cli PRIVATE Rotascope::core CLI11::CLI11)
# Argument parsing gains nothing from optimisation, and CLI11 is slow to optimise.
target_compile_options(rotascope-cli PRIVATE -O0)
