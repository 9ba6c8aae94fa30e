if(NOT TARGET dropin_egl)
  return()
endif()

# It knows nothing of farlight, and runs on llvmpipe too.
pkg_check_modules(GL3_PROGRAM REQUIRED IMPORTED_TARGET egl opengl)
add_executable(gl3_program main.c scene.c mistakes.c fixed_function.c)
target_link_libraries(gl3_program PRIVATE PkgConfig::GL3_PROGRAM m)

set(conformance ${PROJECT_SOURCE_DIR}/tests/conformance)
add_python_test(test_gl3 ${PYTHON} -B ${conformance}/desktop.py)
set_property(TEST test_gl3 APPEND PROPERTY ENVIRONMENT
  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support:${conformance})
