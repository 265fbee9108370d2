# The library that users link. It needs only MPI, and this part of it not even that.
set(without_mpi driver/checkpoint.cpp driver/checkpoint_file.cpp driver/options.cpp driver/self_check.cpp
                iteration/block.cpp iteration/correction.cpp iteration/history.cpp iteration/middle_rule.cpp
                iteration/noise_filter.cpp
                iteration/problem.cpp iteration/rungs.cpp iteration/solver_calls.cpp iteration/stable_steps.cpp
                study/update_model.cpp
                support/component_tolerances.cpp support/diagnosis.cpp support/directory_lock.cpp support/errand.cpp
                support/files.cpp support/levels.cpp support/memory.cpp support/secant.cpp support/tolerance.cpp)
add_library(parareal_base STATIC ${without_mpi})
set(headers $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings/c>"
            $<INSTALL_INTERFACE:include>)
target_compile_features(parareal_base PUBLIC cxx_std_20)
target_include_directories(parareal_base PUBLIC ${headers})

# The rest, with the C API. simulator/ compiles these same sources against SMPI, with a backend of its own.
file(GLOB kernel CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*.cpp)
list(REMOVE_ITEM kernel ${without_mpi} support/backend_mpi.cpp)
list(TRANSFORM kernel PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
file(GLOB c_api CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/bindings/c/*.cpp")
list(APPEND kernel ${c_api})
set(PARAREAL_KERNEL_SOURCES ${kernel} PARENT_SCOPE)
add_library(parareal_objects OBJECT ${kernel} support/backend_mpi.cpp)
target_link_libraries(parareal_objects PRIVATE parareal_base MPI::MPI_CXX)
target_compile_definitions(parareal_objects PRIVATE PARAREAL_VERSION="${PROJECT_VERSION}")

add_library(parareal STATIC $<TARGET_OBJECTS:parareal_objects>)
add_library(parareal::parareal ALIAS parareal)
target_link_libraries(parareal PUBLIC parareal_base MPI::MPI_CXX)

add_library(parareal_shared SHARED $<TARGET_OBJECTS:parareal_objects> $<TARGET_OBJECTS:parareal_base>)
add_library(parareal::shared ALIAS parareal_shared)
# Options and Report grow from one minor version to the next, which changes the binary interface.
set_target_properties(parareal_shared PROPERTIES
  OUTPUT_NAME parareal EXPORT_NAME shared LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib"
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_features(parareal_shared PUBLIC cxx_std_20)
target_include_directories(parareal_shared PUBLIC ${headers})
target_link_libraries(parareal_shared PUBLIC MPI::MPI_CXX)
