# Meshes, files, solvers and problems. Only distributed/ knows MPI.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/distributed/[^/]*$")
add_library(parareal_numerics STATIC ${sources})
target_include_directories(parareal_numerics SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}" "${MUPARSER_INCLUDE_DIR}"
                                                    "${HDF5_INCLUDE_DIR}")
target_link_libraries(parareal_numerics
  PUBLIC parareal_base Eigen3::Eigen fmt::fmt
  PRIVATE hwy::hwy "${CHOLMOD_LIBRARY}" "${UMFPACK_LIBRARY}" "${MUPARSER_LIBRARY}" "${HDF5_LIBRARY}" ${CMAKE_DL_LIBS})

if(PARAREAL_WITH_HYPRE)
  add_library(parareal_distributed STATIC distributed/hypre_matrix.cpp distributed/owners.cpp distributed/rank_space.cpp)
  target_include_directories(parareal_distributed SYSTEM PRIVATE "${HYPRE_INCLUDE_DIR}" "${METIS_INCLUDE_DIR}")
  target_link_libraries(parareal_distributed PRIVATE "${HYPRE_LIBRARY}" "${METIS_LIBRARY}")
else()
  add_library(parareal_distributed STATIC distributed/absent.cpp)
endif()
parareal_cold(parareal_distributed)
target_link_libraries(parareal_distributed PUBLIC parareal_numerics parareal)
