# Without MPI, so that simulated ranks can link it too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp system/*.cpp)
add_library(parareal_jobs STATIC ${sources})
target_compile_definitions(parareal_jobs PUBLIC PARAREAL_VERSION="${PROJECT_VERSION}" PRIVATE PARAREAL_LIBEXEC="${PARAREAL_LIBEXEC}")
parareal_cold(parareal_jobs)
set_source_files_properties(json.cpp probe_log.cpp problem_table.cpp results.cpp # these loop over states or events
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
target_link_libraries(parareal_jobs PUBLIC parareal_numerics parareal_model nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

add_executable(parareal_warden commands/warden/main.cpp system/reaper.cpp)
set_target_properties(parareal_warden PROPERTIES OUTPUT_NAME warden
                                                 RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_LIBEXEC}")
add_dependencies(parareal_jobs parareal_warden)

file(GLOB sources CONFIGURE_DEPENDS launch/*.cpp)
add_library(parareal_launch STATIC ${sources})
target_compile_definitions(parareal_launch PRIVATE PARAREAL_MPIEXEC="${MPIEXEC_EXECUTABLE}")
parareal_cold(parareal_launch)
target_link_libraries(parareal_launch PUBLIC parareal_jobs parareal_distributed)
