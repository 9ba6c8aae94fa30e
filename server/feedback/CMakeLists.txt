add_part(feedback)
target_link_libraries(feedback PUBLIC farlight_proto PRIVATE mesa)
