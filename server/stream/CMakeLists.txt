add_part(stream)
target_link_libraries(stream PUBLIC codec native Threads::Threads)
