# Meshes, files, solvers and problems. No MPI.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(parareal_numerics STATIC ${sources})
target_include_directories(parareal_numerics SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}" "${MUPARSER_INCLUDE_DIR}"
                                                    "${HDF5_INCLUDE_DIR}")
target_link_libraries(parareal_numerics
  PUBLIC parareal_base Eigen3::Eigen fmt::fmt
  PRIVATE hwy::hwy "${CHOLMOD_LIBRARY}" "${UMFPACK_LIBRARY}" "${MUPARSER_LIBRARY}" "${HDF5_LIBRARY}" ${CMAKE_DL_LIBS})
