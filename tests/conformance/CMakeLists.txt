# It is loaded into programs that were built without sanitizers.
add_library(steady_frames MODULE steady_frames.c)
target_compile_options(steady_frames PRIVATE -fno-sanitize=all)
target_link_options(steady_frames PRIVATE -fno-sanitize=all)
target_link_libraries(steady_frames PRIVATE ${CMAKE_DL_LIBS})
