add_part(explain)
target_link_libraries(explain PUBLIC farlight_proto)
