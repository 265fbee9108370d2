# The C API is a part of the library itself, and runtime/ compiles it.

if(PARAREAL_WITH_FORTRAN)
  # Each has its modules in a folder of its own, laid out as in an installation.
  function(add_fortran_library name folder)
    add_library(parareal_${name} STATIC fortran/c_api.f90 fortran/callbacks.f90 fortran/handle.f90
                                        fortran/parareal.f90 ${ARGN})
    add_library(parareal::${name} ALIAS parareal_${name})
    set_target_properties(parareal_${name} PROPERTIES EXPORT_NAME ${name}
                          Fortran_MODULE_DIRECTORY "${PROJECT_BINARY_DIR}/include/parareal/${folder}")
    target_include_directories(parareal_${name} INTERFACE "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include/parareal/${folder}>"
                                                          $<INSTALL_INTERFACE:include/parareal/${folder}>)
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/parareal/${folder}")
  endfunction()
  add_fortran_library(fortran fortran)
  target_link_libraries(parareal_fortran INTERFACE parareal MPI::MPI_Fortran)
  set(PARAREAL_FORTRAN_TARGETS parareal_fortran)
  # SimGrid's module `mpi` is of the compiler that built it.
  if(PARAREAL_WITH_SIMGRID AND EXISTS "${SIMGRID_INCLUDE_DIR}/smpi/mpi.mod" AND CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    add_fortran_library(fortran_smpi fortran-smpi fortran/smpi_f08.f90)
    target_include_directories(parareal_fortran_smpi PUBLIC "${SIMGRID_INCLUDE_DIR}/smpi")
    target_link_libraries(parareal_fortran_smpi INTERFACE parareal_smpi)
    list(APPEND PARAREAL_FORTRAN_TARGETS parareal_fortran_smpi)
  endif()
  set(PARAREAL_FORTRAN_TARGETS ${PARAREAL_FORTRAN_TARGETS} PARENT_SCOPE)
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

# The package has no compiled part of its own, so building it takes no Python.
file(GLOB sources CONFIGURE_DEPENDS python/parareal/*.py python/parareal/py.typed)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME)
  configure_file("${source}" "${PROJECT_BINARY_DIR}/python/parareal/${name}" COPYONLY)
endforeach()

add_executable(parareal_remote_rank python/remote.cpp)
target_compile_definitions(parareal_remote_rank PRIVATE PARAREAL_REAL_RANKS=true)
target_link_libraries(parareal_remote_rank PRIVATE parareal_shared)
set_target_properties(parareal_remote_rank PROPERTIES OUTPUT_NAME python INSTALL_RPATH "$ORIGIN/.."
                                                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_LIBEXEC}")

if(PARAREAL_WITH_SIMGRID)
  add_library(parareal_remote MODULE python/remote.cpp)
  target_compile_definitions(parareal_remote PRIVATE PARAREAL_REAL_RANKS=false)
  target_link_libraries(parareal_remote PRIVATE parareal_smpi)
  set_target_properties(parareal_remote PROPERTIES PREFIX "" OUTPUT_NAME python INSTALL_RPATH "$ORIGIN"
                                                   LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_LIBEXEC}")
endif()
