# parareal_add_program(<name> <source>... [LIBRARIES <library>...])
#
# Builds the executable <name> for MPI and, where parareal was built with SimGrid, the module <name>.smpi.so beside
# it for `parareal simulate --program`. Its target is <name>_smpi. The libraries must not link MPI themselves.
# The sources may be C++, C or Fortran.
function(parareal_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LIBRARIES)
  set(real parareal::parareal)
  set(simulated parareal::smpi)
  if(arg_UNPARSED_ARGUMENTS MATCHES "\\.[fF](90|95|03|08|18|or)?(;|$)")
    if(NOT TARGET parareal::fortran)
      message(FATAL_ERROR "${name} has Fortran sources: name Fortran in project(), and use a parareal that was built with it")
    endif()
    set(real parareal::fortran)
    set(simulated parareal::fortran_smpi)
  endif()
  add_executable(${name} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE ${real} ${arg_LIBRARIES})
  set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}.modules")
  if(TARGET ${simulated})
    add_library(${name}_smpi MODULE ${arg_UNPARSED_ARGUMENTS})
    set_target_properties(${name}_smpi PROPERTIES PREFIX "" OUTPUT_NAME ${name} SUFFIX .smpi.so EXPORT_COMPILE_COMMANDS OFF
                          Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}_smpi.modules")
    if(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
      set_target_properties(${name}_smpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
    endif()
    target_link_libraries(${name}_smpi PRIVATE ${simulated} ${arg_LIBRARIES})
    target_compile_definitions(${name}_smpi PRIVATE $<$<COMPILE_LANGUAGE:C>:_DEFAULT_SOURCE>) # for SMPI's mpi.h
    # Otherwise simulated ranks would share the static variables of inline functions.
    target_compile_options(${name}_smpi PRIVATE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>)
  endif()
endfunction()
