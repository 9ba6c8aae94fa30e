# The files named *_simd.c are the kernels, and the rest are compiled once.
file(GLOB stages CONFIGURE_DEPENDS */*.c)
file(GLOB kernels CONFIGURE_DEPENDS */*_simd.c)
list(REMOVE_ITEM stages ${kernels})
add_part(native ${stages})
target_link_libraries(native PUBLIC farlight_proto memory Threads::Threads)

# add_tier(NAME LANES FLAG...) compiles the kernels for one instruction set.
function(add_tier name lanes)
  add_library(native_${name} OBJECT ${kernels})
  add_dependencies(native_${name} farlight_generated)
  target_compile_definitions(native_${name} PRIVATE TIER=${name} LANES=${lanes})
  target_compile_options(native_${name} PRIVATE ${ARGN})
  # With the sanitizers' checks in every inlined copy, the kernels would take minutes to compile.
  if(FARLIGHT_SANITIZE OR FARLIGHT_FUZZ)
    target_compile_options(native_${name} PRIVATE -O1 -g1 "-DINLINE=static inline")
  endif()
  target_sources(native PRIVATE $<TARGET_OBJECTS:native_${name}>)
endfunction()

add_tier(c 1)
add_tier(baseline 4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  # GCC would copy structures in 16-byte pieces, and a load of a whole vector must wait for those.
  # These tunings copy whole vectors, and unlike -mmove-max they are known to clang-tidy.
  if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    set(whole256 -mtune=skylake-avx512)
    set(whole512 -mtune=sapphirerapids)
  endif()
  add_tier(avx2 8 ${avx2} ${whole256})
  add_tier(avx512 16 ${avx2} ${whole512} -mavx512f -mavx512vl -mavx512bw -mavx512dq)
endif()
