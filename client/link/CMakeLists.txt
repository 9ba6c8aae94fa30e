find_package(OpenSSL 3 REQUIRED)
add_part(farlight_link)
target_link_libraries(farlight_link PUBLIC farlight_proto PRIVATE OpenSSL::SSL Threads::Threads)
