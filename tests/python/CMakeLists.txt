# One CTest entry for each NAME_test.py, as python_NAME_test.
set(environment "PYTHONPATH=${PROJECT_BINARY_DIR}/python" PYTHONDONTWRITEBYTECODE=1
                "ROTASCOPE_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# Python is not built with the sanitizer, so it must load that first. It leaks by design.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=(a|t)(ddress|hread)")
  execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -print-file-name=lib${CMAKE_MATCH_1}san.so
                  OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(preload env "LD_PRELOAD=${runtime} libstdc++.so.6" ASAN_OPTIONS=detect_leaks=0)
endif()

file(GLOB tests CONFIGURE_DEPENDS *_test.py)
if(NOT ROTASCOPE_WINDOW)
  list(FILTER tests EXCLUDE REGEX /window_test.py)
endif()
foreach(test IN LISTS tests)
  cmake_path(GET test STEM name)
  set(command ${preload} "${ROTASCOPE_PYTHON_PROGRAM}" -m pytest --capture=sys "${test}")
  if(name STREQUAL window_test)
    list(PREPEND command ${with_display})
  endif()
  add_test(NAME python_${name} COMMAND ${command})
  set_tests_properties(python_${name} PROPERTIES TIMEOUT 1200 LABELS python ENVIRONMENT "${environment}")
endforeach()
