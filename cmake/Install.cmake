include(CMakePackageConfigHelpers)

# Paths below the prefix are fixed, since the command finds its parts relative to itself.
install(TARGETS parareal parareal_base parareal_shared EXPORT pararealTargets ARCHIVE DESTINATION lib
                                                                              LIBRARY DESTINATION lib)
install(DIRECTORY runtime/parareal DESTINATION include)
install(EXPORT pararealTargets NAMESPACE parareal:: DESTINATION lib/cmake/parareal)
if(PARAREAL_WITH_SIMGRID)
  install(TARGETS parareal_smpi EXPORT pararealSmpiTargets LIBRARY DESTINATION ${PARAREAL_LIBEXEC})
  install(EXPORT pararealSmpiTargets NAMESPACE parareal:: DESTINATION lib/cmake/parareal)
endif()
write_basic_package_version_file(pararealConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/pararealConfig.cmake.in pararealConfig.cmake @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/pararealConfig.cmake" "${PROJECT_BINARY_DIR}/pararealConfigVersion.cmake"
              cmake/PararealProgram.cmake
        DESTINATION lib/cmake/parareal)

list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_includes)
list(TRANSFORM MPI_CXX_COMPILE_DEFINITIONS PREPEND -D OUTPUT_VARIABLE mpi_definitions)
string(JOIN " " mpi_cflags ${mpi_includes} ${mpi_definitions})
string(JOIN " " mpi_libs ${MPI_CXX_LINK_FLAGS} ${MPI_CXX_LIBRARIES})
function(install_pkg_config name libraries)
  configure_file(cmake/parareal.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION lib/pkgconfig)
endfunction()
install_pkg_config(parareal "-l:libparareal.a -lparareal_base")
install_pkg_config(parareal-shared "-Wl,-rpath,\${prefix}/lib -lparareal")

if(PARAREAL_COMMAND)
  install(TARGETS parareal_command RUNTIME DESTINATION bin)
  install(DIRECTORY "${PROJECT_BINARY_DIR}/${PARAREAL_SHARE}/" DESTINATION ${PARAREAL_SHARE})
  install(FILES scripts/solve.slurm scripts/validate.slurm DESTINATION ${PARAREAL_SHARE})
  install(DIRECTORY examples DESTINATION share/doc/parareal)
  install(FILES README.md DESTINATION share/doc/parareal)
  install(DIRECTORY docs DESTINATION share/doc/parareal)
  if(PARAREAL_WITH_SIMGRID)
    install(TARGETS parareal_builtin parareal_probe LIBRARY DESTINATION ${PARAREAL_LIBEXEC}
                                                    RUNTIME DESTINATION ${PARAREAL_LIBEXEC})
    set(simulator_package ", libsimgrid-dev") # it holds smpimain
  endif()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The parareal developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libjs-vega${simulator_package}")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0, libopenmpi-dev")
include(CPack)
