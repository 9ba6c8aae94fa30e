add_part(probe)
target_link_libraries(probe PUBLIC engines PRIVATE explain)
