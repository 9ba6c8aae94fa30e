add_c_test(test_batch farlight_core)
add_c_test(test_meter farlight_core)
add_python_test(test_exports)

# An object that defines the link's functions keeps the linker from taking the real ones.
add_library(fake_link OBJECT fake_link.c)
add_dependencies(fake_link farlight_generated)
add_c_test(test_distrust fake_link farlight_core)
add_fuzzer(fuzz_replies fake_link farlight_core)

add_library(stage OBJECT stage.c)
add_dependencies(stage farlight_generated)
add_c_test(test_frames stage test_support farlight_shared)
add_c_test(test_readback stage test_support farlight_shared)
add_c_test(test_sessions stage test_support farlight_static Threads::Threads)
add_c_test(test_windows stage test_support farlight_core)
