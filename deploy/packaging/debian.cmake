# `cpack` makes one Debian package of each component.
set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_CONTACT "The farlight authors" CACHE STRING "The packages' Maintainer field")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLIENT_PACKAGE_NAME farlight-client)
set(CPACK_DEBIAN_CLIENT_DESCRIPTION
  "The farlight command, libfarlight, and the drop-in libraries that run unmodified
OpenGL programs on a server. It needs no GL driver.")
# apt installs what is recommended, and the server would bring Mesa and LLVM to a thin client.
set(CPACK_DEBIAN_CLIENT_PACKAGE_SUGGESTS farlight-server)
set(CPACK_DEBIAN_CLIENT_PACKAGE_RECOMMENDS "ca-certificates, draco")

set(CPACK_DEBIAN_SERVER_PACKAGE_NAME farlight-server)
set(CPACK_DEBIAN_SERVER_DESCRIPTION
  "farlightd, which draws OpenGL 2.1 on the CPU for remote clients, each in a
sandboxed process. It needs no X server or graphics device.")
# Mesa draws only what the native pipeline cannot. Where there is no OSMesa, EGL's three serve.
set(CPACK_DEBIAN_SERVER_PACKAGE_RECOMMENDS
  "libosmesa6 | libegl1, libosmesa6 | libegl-mesa0, libosmesa6 | libgl1-mesa-dri")

set(CPACK_DEBIAN_HEADERS_PACKAGE_NAME libfarlight-dev)
set(CPACK_DEBIAN_HEADERS_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_HEADERS_DESCRIPTION
  "The headers, the static library, the protocol's schema, and the pkg-config and
CMake files.")
set(CPACK_DEBIAN_HEADERS_PACKAGE_DEPENDS "farlight-client (= ${PROJECT_VERSION}), libc6-dev")
set(CPACK_DEBIAN_HEADERS_PACKAGE_SUGGESTS
  "libprotobuf-c-dev, libssl-dev, liblz4-dev, libzstd-dev, libturbojpeg0-dev, zlib1g-dev")

set(CPACK_COMPONENTS_ALL client headers)
if(FARLIGHT_SERVER)
  list(APPEND CPACK_COMPONENTS_ALL server)
endif()
foreach(component IN LISTS CPACK_COMPONENTS_ALL)
  string(TOUPPER ${component} upper)
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright COMPONENT ${component}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/${CPACK_DEBIAN_${upper}_PACKAGE_NAME})
endforeach()

include(CPack)
