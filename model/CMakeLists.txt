# Pure functions: no MPI and no input or output.
add_library(parareal_model STATIC chain.cpp convergence.cpp cycle.cpp)
target_link_libraries(parareal_model PUBLIC parareal_base)
