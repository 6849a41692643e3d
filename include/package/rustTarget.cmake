# Cargo sees none of CMake's settings, so a build whose C is for another machine than its Rust is
# refused here, and not by the linker later.

set(rust_target "${KG3_RUST_TARGET}")
if(NOT rust_target)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "A cross build of kg3 needs KG3_RUST_TARGET, such as x86_64-pc-windows-gnu.")
  endif()
  execute_process(COMMAND ${KG3_CARGO} --version --verbose OUTPUT_VARIABLE about)
  string(REGEX MATCH "host: ([^\r\n]+)" _ "${about}")
  set(rust_target "${CMAKE_MATCH_1}")
endif()

if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  string(REPLACE arm64 aarch64 architecture "${CMAKE_OSX_ARCHITECTURES}")
  string(REPLACE arm64 aarch64 rust_target "${rust_target}")
  if(NOT rust_target MATCHES "^${architecture}-")
    message(FATAL_ERROR "CMAKE_OSX_ARCHITECTURES is ${CMAKE_OSX_ARCHITECTURES}, but kg3 is built "
      "for ${rust_target} alone. Name one architecture, and the same in KG3_RUST_TARGET. For a "
      "universal library, join two builds with lipo.")
  endif()
endif()

set(rust_pointer_size 4)
if(rust_target MATCHES "^([^-]*64|s390x|sparcv9)" AND NOT rust_target MATCHES "x32$|ilp32$|64_32-")
  set(rust_pointer_size 8)
endif()
# A target that is described by a file has no name to go by.
if(NOT rust_target MATCHES "^$|\\.json$" AND NOT CMAKE_SIZEOF_VOID_P EQUAL rust_pointer_size)
  message(FATAL_ERROR "The C compiler has pointers of ${CMAKE_SIZEOF_VOID_P} bytes, but kg3 would "
    "be built for ${rust_target}. Set KG3_RUST_TARGET to match, such as i686-unknown-linux-gnu "
    "for -m32.")
endif()
