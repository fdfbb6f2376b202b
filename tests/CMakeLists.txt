find_package(Qt6 6.4 REQUIRED COMPONENTS Test)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(nlohmann_json 3.11 REQUIRED)

add_library(rotascope_test_support STATIC)
rotascope_sources(rotascope_test_support support)
target_include_directories(rotascope_test_support PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(rotascope_test_support PRIVATE ROTASCOPE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Test code is run once and compiled often.
target_compile_options(rotascope_test_support PUBLIC $<$<CONFIG:Release>:-O1>)
target_link_libraries(rotascope_test_support PUBLIC Rotascope::core Qt6::Test Eigen3::Eigen
                                                    nlohmann_json::nlohmann_json)

# One executable for all tests below a folder, and one CTest entry for each NAME_test.cpp in it.
# Further arguments are a command to run the executable under.
function(rotascope_tests target folder)
  add_executable(${target})
  rotascope_sources(${target} ${folder})
  set_target_properties(${target} PROPERTIES AUTOMOC ON)
  target_link_libraries(${target} PRIVATE rotascope_test_support)
  file(GLOB_RECURSE tests CONFIGURE_DEPENDS "${folder}/*_test.cpp")
  foreach(test IN LISTS tests)
    cmake_path(GET test STEM name)
    add_test(NAME ${name} COMMAND ${ARGN} $<TARGET_FILE:${target}> ${name})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 1200 LABELS ${target}
                                            ENVIRONMENT QTEST_FUNCTION_TIMEOUT=1200000)
  endforeach()
endfunction()

# A command that gives a test a display of its own, so that none is needed and none is disturbed.
# CTest looks for xvfb-run, so that building the programs does not need it.
# Without -noreset the server signals xvfb-run again when the test ends, which can make its clean-up fail.
set(with_display xvfb-run --auto-servernum "--server-args=-noreset -screen 0 1600x1000x24")

rotascope_tests(core_tests core)
# The kernels for processors without AVX-512, and without AVX.
foreach(width 4 2)
  foreach(name cholesky_test solve_test pose_proof_test)
    add_test(NAME ${name}_simd_width_${width} COMMAND core_tests ${name})
    set_tests_properties(${name}_simd_width_${width} PROPERTIES ENVIRONMENT ROTASCOPE_SIMD_WIDTH=${width}
                                                                LABELS core_tests)
  endforeach()
endforeach()
add_subdirectory(app)
add_subdirectory(compatibility)
add_subdirectory(fuzz)
add_test(NAME layers_test COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/ci/layers_test")

# The documented example. library/run builds it from outside this tree.
add_executable(library_example)
rotascope_sources(library_example library)
target_link_libraries(library_example PRIVATE Rotascope::core)
add_test(NAME library_example COMMAND library_example)

if(ROTASCOPE_PYTHON)
  add_subdirectory(python)
endif()
if(ROTASCOPE_WINDOW)
  add_subdirectory(ui)
endif()
