# kg3 for FetchContent and add_subdirectory, or by itself. It needs cargo, and defines
#
#   kg3::kg3             the library: shared if BUILD_SHARED_LIBS is on, otherwise static
#   kg3::static          the static library
#   kg3::fortran         the Fortran module on kg3::kg3, if Fortran is enabled
#   kg3_FORTRAN_SOURCE   that module's source
cmake_minimum_required(VERSION 3.21...3.31)

# Sets kg3_NAME from the line "NAME = value" of a file.
function(_kg3_read name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
  file(STRINGS "${file}" line REGEX "^${name} = " LIMIT_COUNT 1)
  string(REPLACE "${name} = " "" value "${line}")
  separate_arguments(value UNIX_COMMAND "${value}")
  set(kg3_${name} "${value}" PARENT_SCOPE)
endfunction()

_kg3_read(version Cargo.toml)
foreach(name CARGO_ARGUMENTS CARGO_PROFILE RUSTC_EMIT SOVERSION)
  _kg3_read(${name} include/package/library.conf)
endforeach()
project(kg3 VERSION ${kg3_version} LANGUAGES C)

find_program(KG3_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH
  DOC "The command that runs cargo")
set(KG3_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(KG3_RUST_TARGET "" CACHE STRING "Rust's name of the target, for a cross build")
option(KG3_INSTALL "Install kg3 with the project" ${PROJECT_IS_TOP_LEVEL})

include(include/package/rustTarget.cmake)

# The object of which both libraries are made. A target owns it, so that they do not race for it.
set(object "${PROJECT_BINARY_DIR}/kg3.o")
file(GLOB_RECURSE rust_sources RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS src/*.rs)

# Inside another project's Cargo workspace, a copy is built that is a workspace of its own. The
# original cannot be one, or no member of that workspace could depend on it.
set(crate "${PROJECT_SOURCE_DIR}")
execute_process(COMMAND ${KG3_CARGO} locate-project --workspace --message-format plain
  WORKING_DIRECTORY "${crate}" OUTPUT_VARIABLE root ERROR_QUIET)
execute_process(COMMAND ${KG3_CARGO} locate-project --message-format plain
  WORKING_DIRECTORY "${crate}" OUTPUT_VARIABLE own_manifest ERROR_QUIET)
if(NOT root STREQUAL own_manifest)
  set(crate "${PROJECT_BINARY_DIR}/crate")
  foreach(file ${rust_sources} Cargo.lock build.rs tests/header.rs)
    configure_file(${file} "${crate}/${file}" COPYONLY)
  endforeach()
  file(READ Cargo.toml manifest)
  file(CONFIGURE OUTPUT "${crate}/Cargo.toml" CONTENT "@manifest@\n[workspace]\n" @ONLY)
endif()

add_custom_command(OUTPUT "${object}"
  COMMAND ${KG3_CARGO} ${kg3_CARGO_ARGUMENTS} --profile ${kg3_CARGO_PROFILE}
    "$<$<BOOL:${KG3_RUST_TARGET}>:--target=${KG3_RUST_TARGET}>" --target-dir "${KG3_CARGO_DIR}"
    -- "${kg3_RUSTC_EMIT}=${KG3_CARGO_DIR}/kg3.o"
  COMMAND "${CMAKE_COMMAND}" -E copy "${KG3_CARGO_DIR}/kg3.o" "${object}"
  DEPENDS ${rust_sources} Cargo.toml Cargo.lock build.rs include/package/library.conf
  WORKING_DIRECTORY "${crate}"
  COMMAND_EXPAND_LISTS VERBATIM)
add_custom_target(kg3_object DEPENDS "${object}")

# Some generators need a source file in every library.
file(CONFIGURE OUTPUT header.c CONTENT "#include <kg3.h>\n")

include(include/package/kg3Export.cmake)

function(_kg3_add_library name kind installed_as)
  add_library(${name} ${kind} "${PROJECT_BINARY_DIR}/header.c" "${object}")
  add_dependencies(${name} kg3_object)
  set_target_properties(${name} PROPERTIES OUTPUT_NAME kg3)
  target_include_directories(${name} PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
  _kg3_export(${name} ${installed_as})
endfunction()

_kg3_add_library(kg3_static STATIC static)
add_library(kg3::static ALIAS kg3_static)
if(MSVC)
  # There the import library is kg3.lib.
  set_target_properties(kg3_static PROPERTIES OUTPUT_NAME kg3_static)
endif()

if(BUILD_SHARED_LIBS OR KG3_INSTALL)
  _kg3_add_library(kg3_shared SHARED kg3)
  set_target_properties(kg3_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${kg3_SOVERSION})
  if(WIN32)
    # A DLL exports what it is told to: here, the functions that the header declares.
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/kg3.h)
    file(READ include/kg3.h header)
    string(REGEX MATCHALL "\n(const )?[a-z0-9_]+ \\*?kg3f?_[a-z0-9_]+\\(" functions "${header}")
    list(TRANSFORM functions REPLACE ".*[ *](kg3.*)\\(" "\\1")
    list(JOIN functions "\n" functions)
    file(CONFIGURE OUTPUT kg3.def CONTENT "EXPORTS\n${functions}\n")
    target_sources(kg3_shared PRIVATE "${PROJECT_BINARY_DIR}/kg3.def")
  endif()
endif()

if(BUILD_SHARED_LIBS)
  add_library(kg3::kg3 ALIAS kg3_shared)
else()
  add_library(kg3::kg3 ALIAS kg3_static)
endif()

set(kg3_FORTRAN_SOURCE "${PROJECT_SOURCE_DIR}/include/kg3.f90" CACHE INTERNAL "")
include(include/package/kg3Fortran.cmake)

if(KG3_INSTALL)
  include(include/package/package.cmake)
endif()
