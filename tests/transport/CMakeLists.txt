# farlightd starts the farlight-session that is beside it, so the stand-in gets a copy of its own.
set(stand_in ${PROJECT_BINARY_DIR}/tests/stand_in)
add_executable(stand_in_session stand_in.c attempts.c)
target_link_libraries(stand_in_session PRIVATE worker)
set_target_properties(stand_in_session PROPERTIES
  OUTPUT_NAME farlight-session RUNTIME_OUTPUT_DIRECTORY ${stand_in})
add_custom_command(
  OUTPUT ${stand_in}/farlightd
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:farlightd> ${stand_in}/farlightd
  DEPENDS farlightd)
add_custom_target(stand_in ALL DEPENDS ${stand_in}/farlightd stand_in_session)

add_executable(echo_client echo_client.c)
target_link_libraries(echo_client PRIVATE farlight_link)

add_executable(without without.c)
target_link_libraries(without PRIVATE PkgConfig::SECCOMP)

add_c_test(test_wire farlight_proto)
foreach(topic handshake resume access sharing limits sandbox operation real_session)
  add_python_test(test_${topic})
endforeach()

add_fuzzer(fuzz_framing gateway)
add_fuzzer(fuzz_gateway gateway)
