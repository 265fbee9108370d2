# The part of the library that needs no MPI.
add_library(parareal_base STATIC base/checkpoint.cpp base/diagnosis.cpp base/files.cpp base/memory.cpp
                                 base/options.cpp base/problem.cpp base/self_check.cpp)
target_compile_features(parareal_base PUBLIC cxx_std_20)
target_include_directories(parareal_base PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                                $<INSTALL_INTERFACE:include>)

# The kernel. simulator/ compiles these same sources against SMPI.
set(kernel kernel/block.cpp kernel/channel.cpp kernel/collective.cpp kernel/communicators.cpp kernel/run.cpp
           kernel/window.cpp kernel/worker.cpp schedules/async.cpp schedules/eager.cpp schedules/pipelined.cpp
           schedules/sequential.cpp schedules/sync.cpp)
list(TRANSFORM kernel PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
set(PARAREAL_KERNEL_SOURCES ${kernel} PARENT_SCOPE)

add_library(parareal STATIC ${kernel} kernel/backend_mpi.cpp)
add_library(parareal::parareal ALIAS parareal)
target_link_libraries(parareal PUBLIC parareal_base MPI::MPI_CXX)

if(NOT PARAREAL_COMMAND)
  return()
endif()

# Built-in problems, their solver and their files. No MPI.
file(GLOB numerics CONFIGURE_DEPENDS io/*.cpp job/*.cpp mesh/*.cpp problems/*.cpp sparse/*.cpp)
add_library(parareal_numerics STATIC ${numerics})
target_include_directories(parareal_numerics SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}")
target_compile_definitions(parareal_numerics PUBLIC PARAREAL_VERSION="${PROJECT_VERSION}")
target_link_libraries(parareal_numerics
  PUBLIC parareal_base Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE hwy::hwy "${CHOLMOD_LIBRARY}" "${UMFPACK_LIBRARY}" ${CMAKE_DL_LIBS})

# Runs of those problems on real ranks.
file(GLOB real CONFIGURE_DEPENDS real/*.cpp)
add_library(parareal_real STATIC ${real})
target_compile_definitions(parareal_real PRIVATE PARAREAL_MPIEXEC="${MPIEXEC_EXECUTABLE}")
target_link_libraries(parareal_real PUBLIC parareal_numerics parareal)
