add_library(easel STATIC easel.c sketch.c sketch_textures.c)
target_link_libraries(easel PUBLIC native)

add_c_test(test_native_tiers easel)
add_c_test(test_native_exactness easel)
add_c_test(test_native_surveys easel)
add_c_test(test_native_passes easel)
add_c_test(test_native_extremes easel)
add_c_test(test_native_fragments easel)
add_c_test(test_native_meshes native)
add_c_test(test_native_threads native)

pkg_check_modules(NATIVE_PEER IMPORTED_TARGET osmesa)
if(NATIVE_PEER_FOUND)
  add_c_test(test_native_like_llvmpipe easel PkgConfig::NATIVE_PEER)
  target_sources(test_native_like_llvmpipe PRIVATE peer.c)
  # Mesa keeps some memory for good.
  set_property(TEST test_native_like_llvmpipe APPEND PROPERTY ENVIRONMENT
    LSAN_OPTIONS=detect_leaks=0)
endif()
