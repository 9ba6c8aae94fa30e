pkg_check_modules(BENCH_OSMESA IMPORTED_TARGET osmesa)
if(BENCH_OSMESA_FOUND)
  add_executable(bench_scenes main.c mesh.c scenes.c ${PROJECT_SOURCE_DIR}/proto/base/bytes.c)
  target_link_libraries(bench_scenes PRIVATE PkgConfig::BENCH_OSMESA m)
  add_python_test(test_bench)
endif()

if(TARGET dropin_glx)
  # It is loaded into a program that was built without sanitizers.
  add_library(steady_sdl MODULE jobs/steady_sdl.c)
  target_compile_options(steady_sdl PRIVATE -fno-sanitize=all)
  target_link_options(steady_sdl PRIVATE -fno-sanitize=all)
  target_link_libraries(steady_sdl PRIVATE ${CMAKE_DL_LIBS})
endif()
