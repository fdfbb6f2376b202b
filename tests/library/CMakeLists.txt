# A project of its own, as a user of the library would write it.
cmake_minimum_required(VERSION 3.25)
project(Example LANGUAGES CXX)

if(ROTASCOPE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Rotascope GIT_REPOSITORY "${ROTASCOPE_GIT_URL}" GIT_TAG "${ROTASCOPE_GIT_TAG}")
  FetchContent_MakeAvailable(Rotascope)
else()
  find_package(Rotascope 1.0 REQUIRED)
endif()

add_executable(example example.cpp)
target_link_libraries(example PRIVATE Rotascope::core)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
file(GLOB release_sources ../compatibility/headers/*.cpp)
add_executable(release_headers ${release_sources})
target_link_libraries(release_headers PRIVATE Rotascope::core Eigen3::Eigen)
