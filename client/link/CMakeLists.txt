find_package(OpenSSL 3 REQUIRED)
add_part(link)
target_link_libraries(link PUBLIC proto PRIVATE OpenSSL::SSL Threads::Threads)
