cmake_minimum_required(VERSION 3.22)
project(parareal VERSION 0.2.0 DESCRIPTION "Parallel-in-time integration with a predictable run time" LANGUAGES CXX)

option(PARAREAL_COMMAND "Build the parareal command; without it only the library, which needs only MPI"
       ${PROJECT_IS_TOP_LEVEL})
option(PARAREAL_SIMULATOR "Build the SMPI backend if SimGrid is found" ON)
option(PARAREAL_FORTRAN "Build the Fortran module if a compiler and its MPI are found" ON)
option(PARAREAL_HYPRE "Build multigrid and --space-ranks if hypre and METIS are found" ON)
option(PARAREAL_TESTS "Build the tests, examples and benchmarks" OFF)
option(PARAREAL_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(PARAREAL_WERROR "Treat warnings as errors" OFF)
set(PARAREAL_DATA "${PROJECT_SOURCE_DIR}/../shared/data" CACHE PATH "Public input files for the tests")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(PROJECT_IS_TOP_LEVEL)
  set(warnings -Wall -Wextra -Wpedantic -Wconversion $<$<BOOL:${PARAREAL_WERROR}>:-Werror>)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${warnings}>" "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2018;${warnings}>")
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Werror=missing-field-initializers>) # a row of a table must give every column
  # GCC 12 warns wrongly about adding strings (its bug 105329).
  add_compile_options($<$<AND:$<COMPILE_LANG_AND_ID:CXX,GNU>,$<VERSION_LESS:$<CXX_COMPILER_VERSION>,13>>:-Wno-restrict>)
endif()

# For code that no run waits on. Its files build twice as fast as one unit, so their local names must differ.
# A file with options of its own stays apart.
function(parareal_cold target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# The build tree is laid out like an installation, so the command finds its parts the same way in both.
set(PARAREAL_LIBEXEC lib/parareal)
set(PARAREAL_SHARE share/parareal)
# Installed programs keep the run path to libraries outside the system's folders, such as those under CMAKE_PREFIX_PATH.
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

include(cmake/Dependencies.cmake)
include(cmake/PararealProgram.cmake)

# Public headers are named from runtime/, as users name them, and all others from here.
include_directories("${PROJECT_SOURCE_DIR}")

add_subdirectory(runtime)
add_subdirectory(simulator)
add_subdirectory(bindings)
if(PARAREAL_COMMAND)
  foreach(layer model numerics system jobs analysis cli)
    add_subdirectory(${layer})
  endforeach()
  enable_language(C)
  set(CMAKE_C_STANDARD 99)
  set(CMAKE_C_EXTENSIONS OFF)
  add_subdirectory(examples)
endif()
if(PARAREAL_COMMAND AND PARAREAL_TESTS)
  enable_testing()
  add_subdirectory(benchmarks)
  add_subdirectory(tests)
endif()
if(PARAREAL_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
