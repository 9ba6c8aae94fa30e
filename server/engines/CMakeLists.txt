add_part(engines)
target_link_libraries(engines PUBLIC native mesa pixels memory)
