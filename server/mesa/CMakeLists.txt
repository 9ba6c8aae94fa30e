file(GLOB platforms CONFIGURE_DEPENDS platform/*.c)
add_part(mesa ${platforms} ${GENERATED}/mesa_entries.c)
set_source_files_properties(${GENERATED}/mesa_entries.c PROPERTIES GENERATED ON)
target_link_libraries(mesa PUBLIC farlight_proto memory pixels PRIVATE ${CMAKE_DL_LIBS})
