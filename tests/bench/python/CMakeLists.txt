if(NOT ROTASCOPE_PYTHON)
  return()
endif()
file(GENERATE OUTPUT "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bench_python"
     CONTENT "#!/bin/sh\nPYTHONPATH='${PROJECT_BINARY_DIR}/python' exec '${ROTASCOPE_PYTHON_PROGRAM}' '${CMAKE_CURRENT_SOURCE_DIR}/main.py'\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
add_dependencies(benchmarks rotascope_python)
