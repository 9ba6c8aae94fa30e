add_c_test(test_engine_choice stage test_support farlight_core)
add_c_test(test_shader_frames stage test_support farlight_core)
add_c_test(test_surfaces stage test_support farlight_core)

# farlightd starts the farlight-session that is beside it, so this one gets a copy of its own.
set(stingy ${PROJECT_BINARY_DIR}/tests/stingy)
add_executable(stingy_session stingy.c)
target_link_libraries(stingy_session PRIVATE worker session)
target_link_options(stingy_session PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=mmap
  LINKER:--wrap=surface_resize)
set_target_properties(stingy_session PROPERTIES
  OUTPUT_NAME farlight-session RUNTIME_OUTPUT_DIRECTORY ${stingy})
add_custom_command(
  OUTPUT ${stingy}/farlightd
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:farlightd> ${stingy}/farlightd
  DEPENDS farlightd)
add_custom_target(stingy DEPENDS ${stingy}/farlightd stingy_session)

pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
add_c_test(test_shortage stage test_support farlight_core PkgConfig::ZLIB)
target_compile_definitions(test_shortage PRIVATE STINGY_FARLIGHTD="${stingy}/farlightd")
add_dependencies(test_shortage stingy)
set_tests_properties(test_shortage PROPERTIES TIMEOUT 600)

add_python_test(test_mesa_loading)
add_python_test(test_shader_cache)
