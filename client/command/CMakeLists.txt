# Until these parts are all there, the command cannot link.
foreach(part library link gl)
  if(NOT EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/../${part}/CMakeLists.txt)
    return()
  endif()
endforeach()

pkg_check_modules(COMMAND REQUIRED IMPORTED_TARGET jansson libisal)

# The command finds its companions from its own place, so that an installed tree can be moved.
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH to_helpers ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/farlight)

file(GLOB sources CONFIGURE_DEPENDS *.c output/*.c scene/*.c)
add_executable(farlight_command ${sources})
add_dependencies(farlight_command generated)
set_target_properties(farlight_command PROPERTIES OUTPUT_NAME farlight)
target_compile_definitions(farlight_command PRIVATE
  PATH_TO_LIBRARIES="${to_libraries}" PATH_TO_HELPERS="${to_helpers}")
target_link_libraries(farlight_command PRIVATE client_core recording PkgConfig::COMMAND m)
