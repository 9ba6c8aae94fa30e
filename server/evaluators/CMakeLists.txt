add_part(evaluators)
target_link_libraries(evaluators PUBLIC farlight_proto)
