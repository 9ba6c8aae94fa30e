# What `cmake --install` lays down, in three components: client, server and headers. No file holds
# the prefix, so an installed tree can be moved.
include(CMakePackageConfigHelpers)

set(MANUAL ${PROJECT_SOURCE_DIR}/docs/man)
set(SHARE ${CMAKE_INSTALL_DATADIR}/farlight)
set(HELPERS ${CMAKE_INSTALL_LIBEXECDIR}/farlight)
set(COMPLETIONS ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
set(CMAKE_PACKAGE ${CMAKE_INSTALL_LIBDIR}/cmake/farlight)

# Installs docs/man/NAME.SECTION, compressed as distributions want it.
function(install_manual component name section)
  set(packed ${CMAKE_CURRENT_BINARY_DIR}/${name}.${section}.gz)
  add_custom_command(OUTPUT ${packed}
    COMMAND gzip -9nc ${MANUAL}/${name}.${section} > ${packed}
    DEPENDS ${MANUAL}/${name}.${section})
  add_custom_target(manual_${name} ALL DEPENDS ${packed})
  install(FILES ${packed} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section} COMPONENT ${component})
endfunction()

# ---- client ----

set_target_properties(farlight_shared PROPERTIES EXPORT_NAME farlight)
install(TARGETS farlight_shared EXPORT farlight
  LIBRARY COMPONENT client NAMELINK_COMPONENT headers
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

if(FARLIGHT_TOOLS)
  install(TARGETS farlight_command COMPONENT client)
  install(TARGETS farlight-import DESTINATION ${HELPERS} COMPONENT client)
  # The drop-ins stay off the loader's path, so only `farlight run` puts them in Mesa's place.
  install(DIRECTORY ${PROJECT_BINARY_DIR}/lib/farlight DESTINATION ${CMAKE_INSTALL_LIBDIR}
    COMPONENT client)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/client/examples/scenes DESTINATION ${SHARE}
    COMPONENT client)
  install(FILES ${PROJECT_SOURCE_DIR}/docs/scene.schema.json DESTINATION ${SHARE} COMPONENT client)
  install(FILES completion.bash DESTINATION ${COMPLETIONS} RENAME farlight COMPONENT client)
  install_manual(client farlight 1)
endif()

# ---- server ----

if(FARLIGHT_SERVER)
  install(TARGETS farlightd COMPONENT server)
  install(TARGETS farlight-session DESTINATION ${HELPERS} COMPONENT server)
  install(FILES ../farlightd.service DESTINATION lib/systemd/system COMPONENT server)
  install(FILES completion.bash DESTINATION ${COMPLETIONS} RENAME farlightd COMPONENT server)
  install_manual(server farlightd 1)
endif()

# ---- headers ----

file(RELATIVE_PATH LIBDIR_TO_INCLUDEDIR
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(farlight.pc.in farlight.pc @ONLY)
write_basic_package_version_file(farlight-config-version.cmake COMPATIBILITY SameMajorVersion)

install(FILES ${PROJECT_SOURCE_DIR}/client/include/farlight.h ${GENERATED}/farlight_gl.h
  TYPE INCLUDE COMPONENT headers)
install(FILES ${PROJECT_BINARY_DIR}/lib/libfarlight.a TYPE LIB COMPONENT headers)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/schema/ DESTINATION ${SHARE}/proto COMPONENT headers)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/farlight.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT headers)
install(EXPORT farlight FILE farlight-config.cmake NAMESPACE farlight::
  DESTINATION ${CMAKE_PACKAGE} COMPONENT headers)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/farlight-config-version.cmake
  DESTINATION ${CMAKE_PACKAGE} COMPONENT headers)
install_manual(headers libfarlight 3)

include(debian.cmake)
