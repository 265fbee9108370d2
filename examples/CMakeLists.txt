# The demonstration of ./run.sh needs this one. The others are built with the tests.
parareal_add_program(stepper stepper.c)
if(NOT PARAREAL_TESTS)
  return()
endif()

foreach(example minimal odeint space_time own_simulation)
  parareal_add_program(${example} ${example}.cpp LIBRARIES Boost::boost)
endforeach()

parareal_add_program(minimal_c minimal.c)
find_library(CVODE_LIBRARY sundials_cvode)
if(CVODE_LIBRARY)
  find_library(SUNDIALS_CORE_LIBRARY sundials_core) # from version 7
  parareal_add_program(cvode cvode.c LIBRARIES "${CVODE_LIBRARY}" "$<$<BOOL:${SUNDIALS_CORE_LIBRARY}>:${SUNDIALS_CORE_LIBRARY}>" m)
endif()
if(PARAREAL_WITH_FORTRAN)
  parareal_add_program(minimal_fortran minimal.f90)
  parareal_add_program(stencil stencil.f90)
endif()
