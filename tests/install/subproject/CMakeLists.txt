# An outside project that builds kg3 as a part of itself.
cmake_minimum_required(VERSION 3.21)
project(parent C Fortran)

if(FETCH)
  include(FetchContent)
  # A copy of the source would have to be compiled anew.
  FetchContent_Declare(kg3 SOURCE_DIR "${CHECKOUT}")
  FetchContent_MakeAvailable(kg3)
else()
  add_subdirectory("${CHECKOUT}" kg3)
endif()

add_executable(hello "${CHECKOUT}/c_examples/hello.c")
target_link_libraries(hello PRIVATE kg3::kg3 m)
add_executable(example1 "${CHECKOUT}/c_examples/example1.f90")
target_link_libraries(example1 PRIVATE kg3::fortran)

# Found after kg3, as it may well be.
find_package(OpenMP REQUIRED COMPONENTS Fortran)
add_executable(openmp openmp.f90)
target_link_libraries(openmp PRIVATE kg3::fortran OpenMP::OpenMP_Fortran)

add_library(model STATIC "${CHECKOUT}/c_examples/hello.c")
target_link_libraries(model PUBLIC kg3::kg3 kg3::fortran)
install(TARGETS model EXPORT model)
install(EXPORT model DESTINATION cmake)
export(EXPORT model FILE model.cmake)
