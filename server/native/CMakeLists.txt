add_part(native)
target_link_libraries(native PUBLIC proto Threads::Threads)
