# parareal_add_program(<name> <source>... [LIBRARIES <library>...])
#
# Builds the executable <name> for MPI and, where parareal was built with SimGrid, the module <name>.smpi.so beside
# it for `parareal simulate --program`. Its target is <name>_smpi. The libraries must not link MPI themselves.
function(parareal_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LIBRARIES)
  add_executable(${name} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE parareal::parareal ${arg_LIBRARIES})
  if(TARGET parareal::smpi)
    add_library(${name}_smpi MODULE ${arg_UNPARSED_ARGUMENTS})
    set_target_properties(${name}_smpi PROPERTIES PREFIX "" OUTPUT_NAME ${name} SUFFIX .smpi.so EXPORT_COMPILE_COMMANDS OFF)
    if(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
      set_target_properties(${name}_smpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
    endif()
    target_link_libraries(${name}_smpi PRIVATE parareal::smpi ${arg_LIBRARIES})
    # Otherwise simulated ranks would share the static variables of inline functions.
    target_compile_options(${name}_smpi PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
  endif()
endfunction()
