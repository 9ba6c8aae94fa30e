pkg_check_modules(UV REQUIRED IMPORTED_TARGET libuv)
find_package(OpenSSL 3 REQUIRED)
find_library(HTTP_PARSER http_parser REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(farlightd ${sources})
add_dependencies(farlightd generated)
target_link_libraries(farlightd PRIVATE channel PkgConfig::UV OpenSSL::SSL ${HTTP_PARSER})

file(RELATIVE_PATH libexec ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR})
target_compile_definitions(farlightd PRIVATE BIN_TO_LIBEXEC="${libexec}")
if(EXISTS ${PROJECT_SOURCE_DIR}/server/session/CMakeLists.txt)
  add_dependencies(farlightd farlight-session)
endif()
