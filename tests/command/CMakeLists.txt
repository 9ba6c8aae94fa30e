# It finds OSMesa when it runs, so it builds where the system has none.
add_executable(dark_triangle dark_triangle.c)
add_dependencies(dark_triangle farlight_generated)
target_link_libraries(dark_triangle PRIVATE ${CMAKE_DL_LIBS})

foreach(test usage run meshes formats gltf damaged_meshes scenes sequences outputs servers pool view)
  add_python_test(test_command_${test})
endforeach()
# The browser gets a network of its own.
add_python_test(test_command_page ${PYTHON} -B ${PROJECT_SOURCE_DIR}/tests/conformance/desktop.py)

pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
add_c_test(test_png_bytes command_base PkgConfig::ISAL)
target_sources(test_png_bytes PRIVATE ${PROJECT_SOURCE_DIR}/client/command/output/png.c)
