if(NOT TARGET dropin_glx)
  return()
endif()

# These programs know nothing of farlight. They link the system's libraries, as users' programs do.
add_custom_target(dropin_programs)
function(add_gl_program name)
  pkg_check_modules(${name} REQUIRED QUIET IMPORTED_TARGET ${ARGN})
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE PkgConfig::${name} Threads::Threads)
  add_dependencies(dropin_programs ${name})
endfunction()

add_gl_program(osmesa_calls osmesa glu cmocka)
add_gl_program(glx_calls gl x11 cmocka)
add_gl_program(egl_calls egl opengl x11 cmocka)
add_gl_program(glut_window glut gl)
add_gl_program(glfw_window glfw3 gl)

add_gl_program(read_backs osmesa)
add_library(failing_allocator MODULE failing_allocator.c)
target_compile_options(failing_allocator PRIVATE -fno-sanitize=all -fno-builtin)
target_link_options(failing_allocator PRIVATE -fno-sanitize=all)
add_dependencies(dropin_programs failing_allocator)

add_gl_program(life_osmesa osmesa)
add_gl_program(life_glx gl x11)
add_gl_program(life_egl egl opengl)
foreach(door osmesa glx egl)
  target_sources(life_${door} PRIVATE life.c)
endforeach()

set(conformance ${PROJECT_SOURCE_DIR}/tests/conformance)
foreach(name test_doors test_dropin_processes test_dropin_programs test_dropin_shortage)
  add_python_test(${name} ${PYTHON} -B ${conformance}/desktop.py)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support:${conformance})
endforeach()
