find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# All traffic stays on shared memory and loopback.
set(environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1
    OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_tcp_if_include=lo UCX_TLS=self,sm
    PRTE_MCA_rmaps_default_mapping_policy=slot:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OPENBLAS_NUM_THREADS=1 RC_PARAMS=seed=1 PYTHONDONTWRITEBYTECODE=1 "PARAREAL_BUILD=${PROJECT_BINARY_DIR}"
    "PARAREAL_DATA=${PARAREAL_DATA}" "PARAREAL_MPIEXEC=${MPIEXEC_EXECUTABLE}")

# Python can load a sanitized library only if the sanitizer was loaded first. The C++ library must be loaded with it,
# because the sanitizer otherwise aborts at the first exception.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*address")
  find_program(debian_python python3 HINTS /usr/bin REQUIRED)
  file(GENERATE OUTPUT sanitized_python CONTENT "#!/bin/sh
runtime() { '${CMAKE_CXX_COMPILER}' -print-file-name=$1; }
LD_PRELOAD=\"$(runtime libasan.so) $(runtime libstdc++.so)\" exec '${debian_python}' \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  list(APPEND environment "PARAREAL_SANITIZED_PYTHON=${CMAKE_CURRENT_BINARY_DIR}/sanitized_python")
endif()

function(parareal_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/command")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endfunction()

file(GLOB unit CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit})
target_link_libraries(unit_tests PRIVATE parareal_analysis GTest::gtest_main rapidcheck)
set_source_files_properties(unit/formats_test.cpp PROPERTIES
                            COMPILE_DEFINITIONS PARAREAL_FORMATS="${CMAKE_CURRENT_SOURCE_DIR}/formats")
parareal_test(unit unit_tests)
foreach(level avx2 baseline)
  parareal_test(unit.${level} "${CMAKE_COMMAND}" -E env PARAREAL_SIMD=${level} $<TARGET_FILE:unit_tests>
                --gtest_filter=Batch*)
endforeach()

add_executable(kernel_tests mpi/kernel_test.cpp mpi/multilevel_test.cpp mpi/failure_test.cpp mpi/acceleration_test.cpp
                            mpi/accuracy_test.cpp mpi/fine_output_test.cpp mpi/ladder_test.cpp mpi/emit_test.cpp mpi/assess_test.cpp
                            mpi/adaptive_test.cpp mpi/main.cpp)
target_link_libraries(kernel_tests PRIVATE parareal GTest::gtest Eigen3::Eigen)
foreach(target unit_tests kernel_tests) # They take far longer to build than to run.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
foreach(ranks 1 2 3 4 7)
  parareal_test(kernel.${ranks} "${MPIEXEC_EXECUTABLE}" -n ${ranks} $<TARGET_FILE:kernel_tests> --gtest_brief=1)
endforeach()

parareal_add_program(properties mpi/properties.cpp)
parareal_add_program(misbehaving mpi/misbehaving.cpp)
parareal_add_program(talkative mpi/talkative.cpp)
add_executable(same_cpp languages/same.cpp)
target_link_libraries(same_cpp PRIVATE parareal)
parareal_add_program(same_c languages/same.c LIBRARIES m)
add_executable(chemistry_c languages/chemistry.c)
target_link_libraries(chemistry_c PRIVATE parareal::shared m)
if(PARAREAL_WITH_FORTRAN)
  add_executable(chemistry_fortran languages/chemistry.f90)
  target_link_libraries(chemistry_fortran PRIVATE parareal::fortran)
  parareal_add_program(same_fortran languages/same.f90)
endif()
add_executable(distributed mpi/distributed.cpp)
target_link_libraries(distributed PRIVATE parareal)
add_executable(released_api released/api.cpp)
target_link_libraries(released_api PRIVATE parareal::shared)

file(GLOB scripts CONFIGURE_DEPENDS command/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name "${script}" NAME_WE)
  string(REPLACE "test_" "command." test ${name})
  parareal_test(${test} "${Python3_EXECUTABLE}" -m unittest ${name})
  set_tests_properties(${test} PROPERTIES SKIP_REGULAR_EXPRESSION "Ran 0 tests.*OK \\(skipped")
endforeach()
# Its ranks wait for each other thousands of times a second, which takes ten times as long beside a busy process.
set_tests_properties(command.large PROPERTIES PROCESSORS 2)

# Each of these runs on a Slurm of its own.
file(GLOB scripts CONFIGURE_DEPENDS command/slurm_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name "${script}" NAME_WE)
  string(REPLACE "_" "." test ${name})
  parareal_test(${test} "${PROJECT_SOURCE_DIR}/scripts/slurm-cluster.sh" "${Python3_EXECUTABLE}" -m unittest ${name})
  set_tests_properties(${test} PROPERTIES COST 1000 SKIP_REGULAR_EXPRESSION
                       "Slurm cluster: (it needs root|this machine allows no|this kernel has no);Ran 0 tests.*OK \\(skipped")
endforeach()

# Compiled here too, so that they are checked with the rest.
add_library(fuzz_targets OBJECT fuzz/readers.cpp)
target_compile_definitions(fuzz_targets PRIVATE READER=gmsh)
target_link_libraries(fuzz_targets PRIVATE parareal_simulator)
add_library(packaged_solver OBJECT packages/logistic.cpp)
target_link_libraries(packaged_solver PRIVATE parareal)
add_library(without_hypre OBJECT "${PROJECT_SOURCE_DIR}/numerics/distributed/absent.cpp")
target_link_libraries(without_hypre PRIVATE parareal_distributed)
