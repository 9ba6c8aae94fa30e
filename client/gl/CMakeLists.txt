add_part(farlight_gl ${GENERATED}/client_entries.c)
set_source_files_properties(${GENERATED}/client_entries.c PROPERTIES GENERATED ON)
# Only the header is used: the hash is compiled in.
find_path(XXHASH_INCLUDE xxhash.h REQUIRED)
target_include_directories(farlight_gl SYSTEM PRIVATE ${XXHASH_INCLUDE})
target_link_libraries(farlight_gl PUBLIC farlight_library)
