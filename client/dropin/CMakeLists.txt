# The drop-in libraries have a folder of their own, so that only `farlight run` puts them in a
# program's way. They find each other there, wherever it is moved to.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/farlight)
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH $ORIGIN)
add_custom_target(dropins)

# add_dropin(TARGET FOLDER FILE_NAME [SOVERSION]) makes a shared library of a folder's C files.
# It is never unloaded, since the session's thread runs until the process ends.
function(add_dropin target folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_library(${target} SHARED ${sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} SOVERSION "${ARGN}")
  target_compile_options(${target} PRIVATE -fno-plt)
  target_link_options(${target} PRIVATE LINKER:-z,nodelete LINKER:-Bsymbolic LINKER:--as-needed)
  add_dependencies(${target} farlight_generated)
  add_dependencies(dropins ${target})
endfunction()

add_dropin(dropin_common common farlight_dropin ${PROJECT_VERSION_MAJOR})
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/common/exports.map)
target_link_libraries(dropin_common PRIVATE farlight_gl3 farlight_core Threads::Threads)
target_link_options(dropin_common PRIVATE LINKER:--version-script=${exports})
set_target_properties(dropin_common PROPERTIES LINK_DEPENDS ${exports})

add_dropin(dropin_osmesa osmesa OSMesa 8)
target_link_libraries(dropin_osmesa PRIVATE dropin_common farlight_codec farlight_proto)
# Programs from before Mesa 9 ask for this name.
file(MAKE_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
file(CREATE_LINK libOSMesa.so.8 ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/libOSMesa.so.6 SYMBOLIC)

# It goes into every process that a program starts, so it needs the C library alone.
add_dropin(dropin_preload preload farlight_preload ${PROJECT_VERSION_MAJOR})
target_compile_options(dropin_preload PRIVATE -fno-sanitize=all)
target_link_options(dropin_preload PRIVATE -fno-sanitize=all LINKER:-z,initfirst)

pkg_check_modules(X11_LIBRARIES IMPORTED_TARGET x11 x11-xcb xcb xcb-shm)
find_path(GLVND_HEADERS glvnd/libglxabi.h)
find_path(GLX_HEADERS GL/glx.h)
find_path(EGL_HEADERS EGL/egl.h)
if(NOT (X11_LIBRARIES_FOUND AND GLVND_HEADERS AND GLX_HEADERS AND EGL_HEADERS))
  message(STATUS "No GLX or EGL drop-in: they need the headers of X11, xcb, libglvnd, GLX and EGL")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS x11/*.c)
add_library(dropin_x11 STATIC ${sources})
add_dependencies(dropin_x11 farlight_generated)
target_include_directories(dropin_x11 SYSTEM PUBLIC ${GLVND_HEADERS} ${GLX_HEADERS} ${EGL_HEADERS})
target_link_libraries(dropin_x11 PUBLIC dropin_common farlight_codec farlight_proto
  PkgConfig::X11_LIBRARIES)

add_dropin(dropin_glx glx GLX_farlight 0)
target_link_libraries(dropin_glx PRIVATE dropin_x11)

add_dropin(dropin_egl egl EGL_farlight 0)
target_link_libraries(dropin_egl PRIVATE dropin_x11)
configure_file(egl/egl_vendor.json ${CMAKE_LIBRARY_OUTPUT_DIRECTORY} COPYONLY)
