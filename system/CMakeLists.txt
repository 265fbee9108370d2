file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(parareal_system STATIC ${sources})
parareal_cold(parareal_system)
set_source_files_properties(json.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>) # It loops over every event of a run.
target_link_libraries(parareal_system PUBLIC parareal_numerics nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
