find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

set(package "${PROJECT_BINARY_DIR}/python/rotascope")
pybind11_add_module(rotascope_python NO_EXTRAS)
rotascope_sources(rotascope_python bindings)
set_target_properties(rotascope_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}")
target_include_directories(rotascope_python PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(rotascope_python PRIVATE Rotascope::core)
# The library's own instances of Eigen must not meet another module's.
target_link_options(rotascope_python PRIVATE LINKER:--exclude-libs,ALL)

# Links, so that an edit of the Python source needs no build.
file(GLOB python_sources CONFIGURE_DEPENDS rotascope/*.py rotascope/*.pyi rotascope/py.typed)
file(MAKE_DIRECTORY "${package}")
foreach(source IN LISTS python_sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
endforeach()

set(ROTASCOPE_PYTHON_DESTINATION lib/python3/dist-packages CACHE STRING "Where the module is installed, below the prefix")
install(TARGETS rotascope_python DESTINATION "${ROTASCOPE_PYTHON_DESTINATION}/rotascope" COMPONENT python)
install(FILES ${python_sources} DESTINATION "${ROTASCOPE_PYTHON_DESTINATION}/rotascope" COMPONENT python)
set(ROTASCOPE_PYTHON_VERSION "${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}" PARENT_SCOPE)
set(ROTASCOPE_PYTHON_PROGRAM "${Python_EXECUTABLE}" PARENT_SCOPE)
