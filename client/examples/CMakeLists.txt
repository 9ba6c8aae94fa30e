# Each C file here is a program that uses libfarlight as any other would.
file(GLOB examples CONFIGURE_DEPENDS *.c)
foreach(example IN LISTS examples)
  get_filename_component(name ${example} NAME_WE)
  add_executable(${name} ${example})
  target_link_libraries(${name} PRIVATE farlight_shared m)
  add_dependencies(${name} farlight_generated)
endforeach()

add_folders_except()
