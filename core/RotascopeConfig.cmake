# The library is static, so a program links what it links.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(ZLIB)
find_dependency(SQLite3)
find_dependency(opengv)

include("${CMAKE_CURRENT_LIST_DIR}/RotascopeTargets.cmake")
