add_part(session)
target_link_libraries(session PUBLIC proto native stream PRIVATE memory mesa explain)
