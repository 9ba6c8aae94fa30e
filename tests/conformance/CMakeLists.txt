# It is loaded into programs that were built without sanitizers.
add_library(steady_frames MODULE steady_frames.c)
target_compile_options(steady_frames PRIVATE -fno-sanitize=all)
target_link_options(steady_frames PRIVATE -fno-sanitize=all)
target_link_libraries(steady_frames PRIVATE ${CMAKE_DL_LIBS})

if(FARLIGHT_SANITIZE)
  set(runtime libasan.so)
  if(CMAKE_C_COMPILER_ID STREQUAL Clang)
    set(runtime libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
  endif()
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=${runtime}
    OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(WRITE ${PROJECT_BINARY_DIR}/tests/sanitizer_runtime ${runtime})
else()
  file(REMOVE ${PROJECT_BINARY_DIR}/tests/sanitizer_runtime)
endif()

if(TARGET dropin_glx)
  foreach(suite piglit screensavers)
    add_test(NAME quick_${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
      COMMAND ${PYTHON} -B run_${suite}.py quick_${suite}.txt --need 100)
    label_test(quick_${suite})
    set_tests_properties(quick_${suite} PROPERTIES
      TIMEOUT 300 ENVIRONMENT FARLIGHT_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
endif()
