add_part(farlight_library)
target_link_libraries(farlight_library PUBLIC farlight_codec farlight_recording farlight_link
  Threads::Threads)

# farlight_core is the whole library with its internals, for the command, the drop-ins and the tests.
add_library(farlight_core INTERFACE)
target_link_libraries(farlight_core INTERFACE farlight_gl)

# Both public libraries are made of one object: all that the fl functions reach, with every other
# name made local, so that none can clash with a program's.
set(parts farlight_library farlight_gl farlight_link farlight_recording farlight_codec
  farlight_proto)
set(whole ${CMAKE_CURRENT_BINARY_DIR}/farlight.o)
list(TRANSFORM parts REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
list(POP_FRONT archives core front_end)
add_custom_command(
  OUTPUT ${whole}
  COMMAND ${CMAKE_LINKER} -r -o ${whole} --whole-archive ${core} ${front_end} --no-whole-archive
          --start-group ${archives} --end-group
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${whole}
  DEPENDS ${parts}
  VERBATIM)
add_custom_target(farlight_object DEPENDS ${whole})

pkg_check_modules(CLIENT_NEEDS REQUIRED IMPORTED_TARGET GLOBAL libssl libcrypto)
add_library(farlight_shared SHARED ${whole})
add_library(farlight_static STATIC ${whole})
add_library(farlight::farlight ALIAS farlight_shared)
foreach(library farlight_shared farlight_static)
  add_dependencies(${library} farlight_object)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME farlight LINKER_LANGUAGE C)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/client/include> $<BUILD_INTERFACE:${GENERATED}>)
  target_link_libraries(${library} PRIVATE PkgConfig::PROTOBUF_C PkgConfig::CODECS
    PkgConfig::RECORDING PkgConfig::CLIENT_NEEDS Threads::Threads m)
endforeach()
set_target_properties(farlight_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(farlight_shared PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
