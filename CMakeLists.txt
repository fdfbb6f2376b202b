cmake_minimum_required(VERSION 3.25)
# VTK's package needs C enabled.
project(Rotascope VERSION 1.1.0 DESCRIPTION "Certifiable rotation averaging" LANGUAGES C CXX)

option(ROTASCOPE_WINDOW "Build the desktop application (needs Qt and VTK)" ON)
option(ROTASCOPE_PYTHON "Build the Python module (needs pybind11)" OFF)
option(ROTASCOPE_TESTS "Build the tests (needs Qt Test)" ON)
option(ROTASCOPE_BENCHMARKS "Build the benchmarks (needs Ceres and CHOLMOD)" OFF)
option(ROTASCOPE_UNITY "Compile each folder as one unit, which parses the heavy headers once" ON)
option(ROTASCOPE_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  find_program(CCACHE_PROGRAM ccache)
  if(CCACHE_PROGRAM)
    # With a base folder, another checkout, such as pip's, finds what this one has compiled.
    set(CMAKE_CXX_COMPILER_LAUNCHER env "CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}" "${CCACHE_PROGRAM}")
  endif()
endif()

# Adds every source below the given folders to a target, with the project's warnings.
function(rotascope_sources target)
  foreach(folder IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH folder NORMALIZE)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/*.cpp" "${folder}/*.h")
    target_sources(${target} PRIVATE ${sources})
    foreach(source IN LISTS sources)
      cmake_path(GET source PARENT_PATH parent)
      cmake_path(RELATIVE_PATH parent BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
      string(MAKE_C_IDENTIFIER "${parent}" group)
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ROTASCOPE_UNITY} UNITY_BUILD_MODE GROUP
                                             COMPILE_WARNING_AS_ERROR ${ROTASCOPE_WERROR})
  # Designated initialisers leave out the fields that keep their defaults. GCC takes a source included by
  # a unity file for a header, and would warn about its file-local types; its -Wrestrict misfires on
  # std::string (GCC bug 105329).
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Werror=switch
                                           -Wno-missing-field-initializers
                                           $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage -Wno-restrict>)
endfunction()

add_subdirectory(core)
if(NOT PROJECT_IS_TOP_LEVEL)
  # Inside another project, the library is all that is wanted.
  return()
endif()

add_subdirectory(app/cli)
if(ROTASCOPE_WINDOW)
  add_subdirectory(ui)
  add_subdirectory(app/window)
endif()
if(ROTASCOPE_PYTHON)
  add_subdirectory(app/python)
endif()
add_subdirectory(app/package)
if(ROTASCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ROTASCOPE_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
