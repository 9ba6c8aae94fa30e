pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET GLOBAL liblz4 libzstd libturbojpeg)
add_part(codec)
target_link_libraries(codec PUBLIC proto PkgConfig::CODECS)
