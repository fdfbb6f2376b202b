# Libraries that the file formats and two-view geometry need.
find_package(ZLIB REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(opengv REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
set(ROTASCOPE_IO_LIBRARIES ZLIB::ZLIB SQLite::SQLite3 opengv "${MATIO_LIBRARY}")
target_link_libraries(rotascope_core PRIVATE ${ROTASCOPE_IO_LIBRARIES})
