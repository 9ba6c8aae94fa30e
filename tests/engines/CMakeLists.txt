add_library(pixel_stage STATIC pair.c stage.c)
target_link_libraries(pixel_stage PUBLIC test_support farlight_core PkgConfig::CMOCKA m)
add_library(random_scenes STATIC scenes.c shapes.c effects.c)
target_link_libraries(random_scenes PUBLIC pixel_stage)

add_c_test(test_engines_agree random_scenes)
add_c_test(test_same_bytes random_scenes)
add_c_test(test_shared_edges pixel_stage)
add_c_test(test_pixel_rectangles pixel_stage)
