find_program(PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(PYTHON python3 REQUIRED)
find_program(PROTOC_C protoc-c REQUIRED)
find_file(GL_XML gl.xml PATHS /usr/share/khronos-api /usr/local/share/khronos-api REQUIRED)
pkg_check_modules(PROTOBUF_C REQUIRED IMPORTED_TARGET GLOBAL libprotobuf-c)
file(MAKE_DIRECTORY ${GENERATED})

file(GLOB schemas CONFIGURE_DEPENDS schema/*.proto)
foreach(schema IN LISTS schemas)
  get_filename_component(name ${schema} NAME_WE)
  list(APPEND schema_code ${GENERATED}/${name}.pb-c.c ${GENERATED}/${name}.pb-c.h)
endforeach()
add_custom_command(
  OUTPUT ${schema_code}
  COMMAND ${PROTOC_C} --c_out=${GENERATED} -I${CMAKE_CURRENT_SOURCE_DIR}/schema ${schemas}
  DEPENDS ${schemas})

file(GLOB generator CONFIGURE_DEPENDS calls/*.py)
set(gl_code farlight_gl.h opcodes.h functions.inc absent.inc
  call_table.c client_entries.c gl3.h gl3_functions.inc gl3_entries.c mesa_entries.c)
list(TRANSFORM gl_code PREPEND ${GENERATED}/)
add_custom_command(
  OUTPUT ${gl_code}
  COMMAND ${PYTHON} -B calls/generate.py ${GL_XML} calls/opcodes.txt ${GENERATED}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${generator} calls/opcodes.txt ${GL_XML})
add_custom_target(farlight_generated DEPENDS ${schema_code} ${gl_code})

file(GLOB sources CONFIGURE_DEPENDS base/*.c calls/*.c state/*.c wire/*.c)
add_library(farlight_proto STATIC ${sources} ${schema_code} ${GENERATED}/call_table.c)
add_dependencies(farlight_proto farlight_generated)
target_link_libraries(farlight_proto PUBLIC PkgConfig::PROTOBUF_C m)

add_folders_except()
