pkg_check_modules(UV REQUIRED IMPORTED_TARGET GLOBAL libuv)
find_package(OpenSSL 3 REQUIRED)
pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)

# The fuzzers link this too, and bring their own in place of process.c.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(REMOVE_ITEM sources main.c process.c)
add_library(gateway STATIC ${sources})
add_dependencies(gateway farlight_generated)
target_link_libraries(gateway PUBLIC channel PkgConfig::UV OpenSSL::SSL PkgConfig::MICROHTTPD)

add_executable(farlightd main.c process.c)
target_link_libraries(farlightd PRIVATE gateway)
add_dependencies(farlightd farlight-session)

file(RELATIVE_PATH libexec ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR})
target_compile_definitions(farlightd PRIVATE BIN_TO_LIBEXEC="${libexec}")
