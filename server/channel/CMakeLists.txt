add_part(channel)
target_link_libraries(channel PUBLIC farlight_proto)
