# cmake --install gives the tree that make install does, from the same templates.

include(GNUInstallDirs)
set(libdir "${CMAKE_INSTALL_LIBDIR}")

install(TARGETS kg3_static kg3_shared
  RUNTIME DESTINATION bin LIBRARY DESTINATION "${libdir}" ARCHIVE DESTINATION "${libdir}")
install(FILES include/kg3.h include/kg3.f90 DESTINATION include)

# The templates are filled in while installing, when --prefix is known.
file(GENERATE OUTPUT fill-$<CONFIG>.cmake CONTENT "
  get_filename_component(PREFIX \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
  set(LIBDIR [[${libdir}]])
  if(NOT IS_ABSOLUTE \"\${LIBDIR}\")
    string(PREPEND LIBDIR [[\${prefix}/]])
  endif()
  set(VERSION ${PROJECT_VERSION})
  set(POINTER_SIZE ${CMAKE_SIZEOF_VOID_P})
  set(STATIC_FILE $<TARGET_FILE_NAME:kg3_static>)
  set(SHARED_FILE $<TARGET_FILE_NAME:kg3_shared>)
  set(SONAME $<$<NOT:$<PLATFORM_ID:Windows>>:$<TARGET_SONAME_FILE_NAME:kg3_shared>>)
  set(IMPORT_FILE $<$<PLATFORM_ID:Windows>:$<TARGET_LINKER_FILE_NAME:kg3_shared>>)
  foreach(file kg3.pc kg3Config.cmake kg3ConfigVersion.cmake)
    configure_file(\"${CMAKE_CURRENT_LIST_DIR}/\${file}.in\" \"${PROJECT_BINARY_DIR}/\${file}\" @ONLY)
  endforeach()
")
install(SCRIPT "${PROJECT_BINARY_DIR}/fill-$<CONFIG>.cmake")

install(FILES "${PROJECT_BINARY_DIR}/kg3.pc" DESTINATION "${libdir}/pkgconfig")
install(FILES "${PROJECT_BINARY_DIR}/kg3Config.cmake" "${PROJECT_BINARY_DIR}/kg3ConfigVersion.cmake"
  include/package/kg3Export.cmake include/package/kg3Fortran.cmake
  DESTINATION "${libdir}/cmake/kg3")
