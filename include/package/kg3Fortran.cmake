# kg3::fortran. Compilers cannot read each other's modules, so each project compiles its own.

cmake_policy(PUSH)
cmake_policy(VERSION 3.13...3.31)

# kg3_use_openmp needs the module itself compiled with OpenMP. So it is, if the project has found
# OpenMP for Fortran. That may be in any folder, so this reads the cache and not the target.
function(_kg3_follow_openmp)
  if(OpenMP_Fortran_FLAGS AND NOT OpenMP_Fortran_FLAGS STREQUAL "NOTFOUND")
    target_compile_options(_kg3_fortran PRIVATE "SHELL:${OpenMP_Fortran_FLAGS}")
    foreach(library IN LISTS OpenMP_Fortran_LIB_NAMES)
      target_link_libraries(_kg3_fortran PRIVATE "${OpenMP_${library}_LIBRARY}")
    endforeach()
  endif()
endfunction()

if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET kg3::fortran)
  add_library(_kg3_fortran STATIC EXCLUDE_FROM_ALL "${kg3_FORTRAN_SOURCE}")
  add_library(kg3::fortran ALIAS _kg3_fortran)
  set_target_properties(_kg3_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/kg3_modules"
    POSITION_INDEPENDENT_CODE TRUE)
  target_include_directories(_kg3_fortran
    INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/kg3_modules>")
  target_link_libraries(_kg3_fortran PUBLIC kg3::kg3)
  include("${CMAKE_CURRENT_LIST_DIR}/kg3Export.cmake")
  _kg3_export(_kg3_fortran fortran)

  if(CMAKE_VERSION VERSION_LESS 3.19)
    _kg3_follow_openmp()
  else()
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _kg3_follow_openmp)
  endif()
endif()

cmake_policy(POP)
