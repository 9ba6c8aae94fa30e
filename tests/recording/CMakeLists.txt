add_library(recording_sample STATIC sample.c)
target_link_libraries(recording_sample PUBLIC farlight_recording)
add_dependencies(recording_sample farlight_generated)

add_c_test(test_recording_file recording_sample)
add_c_test(test_recording_player recording_sample)
add_fuzzer(fuzz_recording farlight_recording)

add_executable(improvise improvise.c)
target_link_libraries(improvise PRIVATE farlight_shared)
add_dependencies(improvise farlight_generated)
add_python_test(test_replay)

# For real_programs.py. It is loaded into programs that were built without sanitizers.
if(TARGET dropin_glx)
  pkg_check_modules(WITNESS_ZLIB REQUIRED IMPORTED_TARGET zlib)
  add_library(witness MODULE witness.c)
  target_compile_options(witness PRIVATE -fno-sanitize=all)
  target_link_options(witness PRIVATE -fno-sanitize=all)
  target_link_libraries(witness PRIVATE PkgConfig::WITNESS_ZLIB ${CMAKE_DL_LIBS})
endif()
