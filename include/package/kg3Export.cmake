# Lets a project export a library of its own that links to `target`. Its package then names
# kg3::`name`, which find_package(kg3) defines. CMake wants a rule to install the target for that,
# but this rule is in a component that nobody asks for.
function(_kg3_export target name)
  set(unused DESTINATION kg3_unused COMPONENT kg3_unused EXCLUDE_FROM_ALL)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT ${target} ${unused})
  install(EXPORT ${target} NAMESPACE kg3:: ${unused})
  export(EXPORT ${target} NAMESPACE kg3:: FILE ${target}.cmake)
endfunction()
