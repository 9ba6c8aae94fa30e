# The tests link these objects with a stand-in for the session.
add_library(worker OBJECT affinity.c allocator.c heap.c main.c worker.c)
add_dependencies(worker farlight_generated)
target_link_libraries(worker PUBLIC channel mesa sandbox Threads::Threads)

add_executable(farlight-session)
target_link_libraries(farlight-session PRIVATE worker session native)
