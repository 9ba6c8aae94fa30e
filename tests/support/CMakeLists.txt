# A test that opens sessions names its own choice of client library after this one.
add_part(test_support)
add_dependencies(test_support farlightd)
target_compile_definitions(test_support PRIVATE FARLIGHTD_PATH="$<TARGET_FILE:farlightd>")
