# An outside project in C alone, on an installed kg3.
cmake_minimum_required(VERSION 3.19)
project(hello C)

if(POINTER_SIZE)
  set(CMAKE_SIZEOF_VOID_P ${POINTER_SIZE})
endif()
find_package(kg3 REQUIRED)
get_target_property(soname kg3::kg3 IMPORTED_SONAME)
message(STATUS "kg3 is loaded as ${soname}")

add_executable(shared ../../../c_examples/hello.c)
target_link_libraries(shared PRIVATE kg3::kg3 m)
add_executable(static ../../../c_examples/hello.c)
target_link_libraries(static PRIVATE kg3::static m)
