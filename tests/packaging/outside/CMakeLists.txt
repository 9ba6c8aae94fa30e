# A project that knows farlight only as its users do: installed, or else from FARLIGHT_GIT.
cmake_minimum_required(VERSION 3.20)
project(outside C)

if(FARLIGHT_GIT)
  include(FetchContent)
  FetchContent_Declare(farlight GIT_REPOSITORY ${FARLIGHT_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(farlight)
else()
  find_package(farlight 1 REQUIRED)
endif()

add_executable(outside outside.c)
target_link_libraries(outside PRIVATE farlight::farlight)
