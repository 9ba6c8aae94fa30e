add_python_test(test_generator)
set_property(TEST test_generator APPEND PROPERTY ENVIRONMENT GL_XML=${GL_XML})
