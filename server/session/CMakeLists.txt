add_part(session)
target_link_libraries(session PUBLIC farlight_proto native stream PRIVATE memory mesa explain evaluators feedback)
