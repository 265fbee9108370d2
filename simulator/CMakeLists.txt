set(libexec "${PROJECT_BINARY_DIR}/${PARAREAL_LIBEXEC}")

if(PARAREAL_WITH_SIMGRID)
  # The kernel's sources again, against SMPI. It is shared, so that all simulated ranks see one copy of the backend.
  add_library(parareal_smpi SHARED ${PARAREAL_KERNEL_SOURCES} smpi/backend_smpi.cpp)
  add_library(parareal::smpi ALIAS parareal_smpi)
  set_target_properties(parareal_smpi PROPERTIES EXPORT_NAME smpi LIBRARY_OUTPUT_DIRECTORY "${libexec}")
  target_include_directories(parareal_smpi SYSTEM PUBLIC "${SIMGRID_INCLUDE_DIR}/smpi" "${SIMGRID_INCLUDE_DIR}")
  target_link_libraries(parareal_smpi PUBLIC parareal_base "${SIMGRID_LIBRARY}")
  target_compile_definitions(parareal_smpi PRIVATE PARAREAL_VERSION="${PROJECT_VERSION}")
endif()

if(NOT PARAREAL_COMMAND)
  return()
endif()

# The launcher's side. It runs SimGrid only in child processes, which may abort.
file(GLOB launcher CONFIGURE_DEPENDS *.cpp clusters/*.cpp replay/*.cpp)
add_library(parareal_simulator STATIC ${launcher})
parareal_cold(parareal_simulator)
target_link_libraries(parareal_simulator PUBLIC parareal_jobs PRIVATE pugixml::pugixml)
target_compile_definitions(parareal_simulator PRIVATE
  PARAREAL_LIBEXEC="${PARAREAL_LIBEXEC}" PARAREAL_SHARE="${PARAREAL_SHARE}"
  PARAREAL_SMPIMAIN="$<$<BOOL:${PARAREAL_WITH_SIMGRID}>:${SMPIMAIN}>")

file(GLOB platforms CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/platforms/*.xml")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_SHARE}/platforms")
foreach(platform IN LISTS platforms)
  configure_file("${platform}" "${PROJECT_BINARY_DIR}/${PARAREAL_SHARE}/platforms/" COPYONLY)
endforeach()

if(PARAREAL_WITH_SIMGRID)
  add_custom_target(parareal_simulator_children) # All that the command starts in order to simulate.
  foreach(module builtin ping_pong replay)
    add_library(parareal_${module} MODULE smpi/${module}.cpp)
    add_dependencies(parareal_simulator_children parareal_${module})
    target_link_libraries(parareal_${module} PRIVATE parareal_smpi)
    target_link_options(parareal_${module} PRIVATE LINKER:-z,defs)
    set_target_properties(parareal_${module} PROPERTIES PREFIX "" OUTPUT_NAME ${module} INSTALL_RPATH "$ORIGIN"
                                                        LIBRARY_OUTPUT_DIRECTORY "${libexec}")
  endforeach()
  target_link_libraries(parareal_builtin PRIVATE parareal_simulator parareal_smpi)
  add_executable(parareal_probe smpi/probe.cpp)
  add_dependencies(parareal_simulator_children parareal_probe)
  target_include_directories(parareal_probe SYSTEM PRIVATE "${SIMGRID_INCLUDE_DIR}")
  parareal_cold(parareal_probe)
  target_link_libraries(parareal_probe PRIVATE parareal_base "${SIMGRID_LIBRARY}")
  set_target_properties(parareal_probe PROPERTIES OUTPUT_NAME probe RUNTIME_OUTPUT_DIRECTORY "${libexec}")
endif()
