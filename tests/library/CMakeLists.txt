add_c_test(test_batch client_core)
add_c_test(test_meter client_core)
