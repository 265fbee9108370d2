# Without MPI, so that simulated ranks can link it too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp system/*.cpp)
add_library(parareal_jobs STATIC ${sources})
target_compile_definitions(parareal_jobs PUBLIC PARAREAL_VERSION="${PROJECT_VERSION}")
list(FILTER sources EXCLUDE REGEX "/(json|probe_log|problem_table|results).cpp$") # these loop over states or events
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${PARAREAL_COLD}")
target_link_libraries(parareal_jobs PUBLIC parareal_numerics parareal_model nlohmann_json::nlohmann_json)

file(GLOB sources CONFIGURE_DEPENDS launch/*.cpp)
add_library(parareal_launch STATIC ${sources})
target_compile_definitions(parareal_launch PRIVATE PARAREAL_MPIEXEC="${MPIEXEC_EXECUTABLE}")
target_compile_options(parareal_launch PRIVATE ${PARAREAL_COLD})
target_link_libraries(parareal_launch PUBLIC parareal_jobs parareal)
