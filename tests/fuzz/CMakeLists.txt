find_program(PROTOC protoc REQUIRED)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

add_library(trial OBJECT trial.c script.c shortage.c)
add_dependencies(trial farlight_generated)
target_link_libraries(trial PUBLIC session PkgConfig::ZLIB)
target_link_options(trial INTERFACE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc
  LINKER:--wrap=platform_start)

file(GLOB findings CONFIGURE_DEPENDS findings/*.txtpb)
file(GLOB schemas ${PROJECT_SOURCE_DIR}/proto/schema/*.proto)
foreach(finding IN LISTS findings)
  get_filename_component(name ${finding} NAME_WE)
  add_custom_command(
    OUTPUT ${name}.script
    COMMAND ${PROTOC} -I${PROJECT_SOURCE_DIR}/proto/schema -I${CMAKE_CURRENT_SOURCE_DIR}
            --encode=fuzz.Script script.proto < ${finding} > ${name}.script
    DEPENDS ${finding} script.proto ${schemas})
  list(APPEND scripts ${name}.script)
endforeach()
add_executable(test_findings test_findings.c ${scripts})
target_link_libraries(test_findings PRIVATE trial PkgConfig::CMOCKA)
add_test(NAME test_findings COMMAND test_findings ${scripts})
set_tests_properties(test_findings PROPERTIES TIMEOUT 120)
label_test(test_findings)
# Only Clang's sanitizers see some of them.
add_dependencies(fuzzers test_findings)

if(FARLIGHT_FUZZ)
  add_custom_command(
    OUTPUT choices.c
    COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/proto/calls
            ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/choices.py ${GL_XML} choices.c
    DEPENDS choices.py farlight_generated)
  add_library(mutator OBJECT mutator.c tweak.c dice.c invent_call.c invent_control.c invent_draw.c
    invent_gl3.c invent_lighting.c invent_objects.c invent_phrase.c choices.c)
  add_dependencies(mutator farlight_generated)
  # What the mutator compares is no guide to the product's code.
  target_compile_options(mutator PRIVATE -fno-sanitize=fuzzer-no-link)
  add_fuzzer(fuzz_session trial mutator)
  add_fuzzer(fuzz_gl3 trial mutator)
  target_link_options(fuzz_gl3 PRIVATE LINKER:--wrap=functions_load)
endif()
