pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
pkg_check_modules(IMPORTERS REQUIRED IMPORTED_TARGET assimp stb libwebp)
pkg_check_modules(TURBOJPEG REQUIRED IMPORTED_TARGET libturbojpeg)
pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)
find_library(MESHOPTIMIZER meshoptimizer REQUIRED)

# What the command and its importer share.
file(GLOB sources CONFIGURE_DEPENDS base/*.c model/*.c)
add_library(command_base STATIC ${sources})
target_link_libraries(command_base PUBLIC farlight_proto PkgConfig::JANSSON Threads::Threads m)

file(GLOB sources CONFIGURE_DEPENDS import/*.c)
add_executable(farlight-import ${sources})
target_link_libraries(farlight-import PRIVATE command_base PkgConfig::IMPORTERS ${MESHOPTIMIZER})

# The command finds its companions from its own place, so that an installed tree can be moved.
set(programs ${CMAKE_INSTALL_FULL_BINDIR})
file(RELATIVE_PATH to_libraries ${programs} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH to_helpers ${programs} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/farlight)

file(GLOB page CONFIGURE_DEPENDS view/page/*.html view/page/*.css view/page/*.js view/page/*.svg)
add_custom_command(OUTPUT page.c DEPENDS ${page} view/embed.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=page.c
    -P ${CMAKE_CURRENT_SOURCE_DIR}/view/embed.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.c output/*.c scene/*.c view/*.c)
add_executable(farlight_command ${sources} page.c)
add_dependencies(farlight_command farlight-import)
set_target_properties(farlight_command PROPERTIES OUTPUT_NAME farlight)
target_compile_definitions(farlight_command PRIVATE
  PATH_TO_LIBRARIES="${to_libraries}" PATH_TO_HELPERS="${to_helpers}")
target_link_libraries(farlight_command PRIVATE command_base farlight_core farlight_recording
  PkgConfig::ISAL PkgConfig::TURBOJPEG PkgConfig::MICROHTTPD)
