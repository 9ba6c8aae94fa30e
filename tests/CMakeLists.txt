if(NOT (FARLIGHT_SERVER AND FARLIGHT_TOOLS))
  message(STATUS "No tests: they need FARLIGHT_SERVER and FARLIGHT_TOOLS")
  return()
endif()

pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/lib)
add_custom_target(fuzzers)

# Each test has its folder's name as a label, for ctest -L.
function(label_test name)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  set_tests_properties(${name} PROPERTIES LABELS ${folder})
endfunction()

# add_c_test(NAME LIBRARY...) builds NAME.c as a cmocka program and runs it.
function(add_c_test name)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE ${ARGN} PkgConfig::CMOCKA m)
  add_dependencies(${name} farlight_generated)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 180 ENVIRONMENT FARLIGHT_BUILD=${PROJECT_BINARY_DIR})
  label_test(${name})
endfunction()

# add_python_test(NAME [WRAPPER...]) runs NAME.py with pytest. It can import from tests/support.
function(add_python_test name)
  add_test(NAME ${name} COMMAND ${ARGN}
    ${PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
  set_tests_properties(${name} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "FARLIGHT_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
  label_test(${name})
endfunction()

# add_fuzzer(NAME LIBRARY...) builds NAME.c for libFuzzer, and runs it briefly from a fixed seed.
function(add_fuzzer name)
  if(FARLIGHT_FUZZ)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE ${ARGN} -fsanitize=fuzzer)
    add_dependencies(${name} farlight_generated)
    add_dependencies(fuzzers ${name})
    add_test(NAME ${name} COMMAND ${name} -seed=1 -max_total_time=10 -timeout=30)
    set_tests_properties(${name} PROPERTIES TIMEOUT 120 LABELS fuzz)
  endif()
endfunction()

add_folders_except()
