pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET GLOBAL liblz4 libzstd libturbojpeg)
add_part(farlight_codec)
target_link_libraries(farlight_codec PUBLIC farlight_proto PkgConfig::CODECS)
