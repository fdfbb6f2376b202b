# Libraries that the file formats need.
find_package(ZLIB REQUIRED)
target_link_libraries(rotascope_core PRIVATE ZLIB::ZLIB)
