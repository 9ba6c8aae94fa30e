pkg_check_modules(RECORDING REQUIRED IMPORTED_TARGET GLOBAL libzstd zlib)
add_part(farlight_recording)
target_link_libraries(farlight_recording PUBLIC farlight_proto Threads::Threads
  PkgConfig::RECORDING)
