add_part(mesa platform/${FARLIGHT_MESA}.c ${GENERATED}/mesa_entries.c)
set_source_files_properties(${GENERATED}/mesa_entries.c PROPERTIES GENERATED ON)
pkg_check_modules(MESA_${FARLIGHT_MESA} REQUIRED IMPORTED_TARGET ${FARLIGHT_MESA})
target_link_libraries(mesa PUBLIC farlight_proto memory PRIVATE PkgConfig::MESA_${FARLIGHT_MESA})
