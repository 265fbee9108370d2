# This library needs no MPI, so that simulated ranks can link it too.
file(GLOB sources CONFIGURE_DEPENDS request/*.cpp equations/*.cpp equations/programs/*.cpp planning/*.cpp results/*.cpp running/*.cpp)
add_library(parareal_jobs STATIC ${sources})
target_compile_definitions(parareal_jobs PUBLIC PARAREAL_VERSION="${PROJECT_VERSION}" PRIVATE PARAREAL_LIBEXEC="${PARAREAL_LIBEXEC}")
parareal_cold(parareal_jobs)
# These files loop over states or time steps.
set_source_files_properties(equations/problem_table.cpp results/probe_log.cpp results/output_writer.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
target_link_libraries(parareal_jobs PUBLIC parareal_system parareal_model)

add_executable(parareal_warden equations/programs/warden/main.cpp "${PROJECT_SOURCE_DIR}/system/reaper.cpp")
set_target_properties(parareal_warden PROPERTIES OUTPUT_NAME warden
                                                 RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_LIBEXEC}")
add_dependencies(parareal_jobs parareal_warden)

# This library holds the code that runs on real MPI ranks, and the code that starts them.
file(GLOB sources CONFIGURE_DEPENDS running/ranks/*.cpp launch/*.cpp)
add_library(parareal_launch STATIC ${sources})
target_compile_definitions(parareal_launch PRIVATE PARAREAL_MPIEXEC="${MPIEXEC_EXECUTABLE}")
parareal_cold(parareal_launch)
target_link_libraries(parareal_launch PUBLIC parareal_jobs parareal_distributed)
