if(FARLIGHT_SERVER)
  add_c_test(test_engine_choice stage test_support farlight_core)
  add_c_test(test_surfaces stage test_support farlight_core)
endif()
