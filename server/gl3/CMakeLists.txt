add_part(gl3)
target_link_libraries(gl3 PUBLIC engines)
