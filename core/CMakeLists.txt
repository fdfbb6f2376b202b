find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(opengv REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)

# Headers are included as <rotascope/...>, in this tree as in a program that uses the library.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include")
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/include/rotascope" SYMBOLIC)

add_library(rotascope_core STATIC)
add_library(Rotascope::core ALIAS rotascope_core)
rotascope_sources(rotascope_core .)
target_compile_features(rotascope_core PUBLIC cxx_std_20)
# The kernels are always inlined, so no wide vector crosses a call and the ABI notes do not apply.
target_compile_options(rotascope_core PRIVATE -ffp-contract=fast -fno-math-errno -Wno-psabi)
# OpenGV is built with Eigen's default alignment, and hands over Eigen's containers. A parent project's -mavx or
# -fsanitize=address must not change how they are laid out and freed.
target_compile_definitions(rotascope_core PRIVATE EIGEN_MAX_ALIGN_BYTES=16 EIGEN_MALLOC_ALREADY_ALIGNED=1)
target_compile_definitions(rotascope_core PRIVATE ROTASCOPE_VERSION="${PROJECT_VERSION}")
target_include_directories(rotascope_core PUBLIC "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
target_include_directories(rotascope_core SYSTEM PRIVATE "${AMD_INCLUDE_DIR}")
target_link_libraries(rotascope_core PUBLIC Threads::Threads
                      PRIVATE "$<BUILD_INTERFACE:Eigen3::Eigen;Boost::headers;nlohmann_json::nlohmann_json>"
                              ZLIB::ZLIB SQLite::SQLite3 opengv "${MATIO_LIBRARY}" "${AMD_LIBRARY}")

if(PROJECT_IS_TOP_LEVEL)
  include(install.cmake)
endif()
