pkg_check_modules(RECORDING REQUIRED IMPORTED_TARGET GLOBAL libzstd zlib)
add_part(recording)
target_link_libraries(recording PUBLIC proto Threads::Threads PkgConfig::RECORDING)
