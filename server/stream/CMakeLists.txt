add_part(stream)
target_link_libraries(stream PUBLIC farlight_codec native Threads::Threads)
