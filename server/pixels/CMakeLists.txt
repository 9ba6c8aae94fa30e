add_part(pixels)
target_link_libraries(pixels PUBLIC farlight_proto)
