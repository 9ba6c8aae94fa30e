add_part(farlight_gl3 ${GENERATED}/gl3_entries.c)
set_source_files_properties(${GENERATED}/gl3_entries.c PROPERTIES GENERATED ON)
target_include_directories(farlight_gl3 SYSTEM PRIVATE ${XXHASH_INCLUDE})
target_link_libraries(farlight_gl3 PUBLIC farlight_gl)
