pkg_check_modules(SECCOMP REQUIRED IMPORTED_TARGET GLOBAL libseccomp)
add_part(sandbox)
target_link_libraries(sandbox PRIVATE PkgConfig::SECCOMP)
