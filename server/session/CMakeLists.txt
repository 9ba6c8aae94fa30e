add_part(session)
target_link_libraries(session PUBLIC farlight_proto engines gl3 stream
  PRIVATE evaluators explain feedback probe)
