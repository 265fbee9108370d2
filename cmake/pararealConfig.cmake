include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)

include("${CMAKE_CURRENT_LIST_DIR}/pararealTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/pararealSmpiTargets.cmake" OPTIONAL)
include("${CMAKE_CURRENT_LIST_DIR}/PararealProgram.cmake")
