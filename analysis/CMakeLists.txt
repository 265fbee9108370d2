file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(parareal_analysis STATIC ${sources})
parareal_cold(parareal_analysis)
target_link_libraries(parareal_analysis PUBLIC parareal_model parareal_simulator parareal_launch Threads::Threads)
target_compile_definitions(parareal_analysis PRIVATE PARAREAL_SHARE="${PARAREAL_SHARE}"
                                                     PARAREAL_VEGA_DIR="$<$<BOOL:${VEGA_DIR}>:${VEGA_DIR}>")
foreach(part report.css report.js)
  configure_file(page/${part} "${PROJECT_BINARY_DIR}/${PARAREAL_SHARE}/page/${part}" COPYONLY)
endforeach()
