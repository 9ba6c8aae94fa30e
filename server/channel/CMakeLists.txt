add_part(channel)
target_link_libraries(channel PUBLIC proto)
