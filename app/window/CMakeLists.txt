add_executable(rotascope)
rotascope_sources(rotascope .)
target_link_libraries(rotascope PRIVATE rotascope_ui)
# See memory.cpp.
target_link_options(rotascope PRIVATE LINKER:--wrap=malloc)
