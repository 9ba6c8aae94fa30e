add_c_test(test_answers fake_link farlight_core)

add_library(gl_commands STATIC functions.c commands.c objects.c)
add_dependencies(gl_commands farlight_generated)
add_c_test(test_mirror gl_commands stage test_support farlight_core)

pkg_check_modules(TWIN IMPORTED_TARGET osmesa)
if(TWIN_FOUND)
  add_library(twin STATIC twin.c)
  target_link_libraries(twin PUBLIC gl_commands test_support farlight_core PkgConfig::TWIN)
  foreach(test test_vertices test_images test_queries test_records test_objects test_errors test_programs)
    add_c_test(${test} twin stage)
    # Mesa keeps some memory for good.
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT LSAN_OPTIONS=detect_leaks=0)
  endforeach()
endif()
