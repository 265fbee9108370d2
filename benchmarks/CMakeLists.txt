foreach(benchmark step reference)
  add_executable(benchmark_${benchmark} ${benchmark}.cpp)
  target_link_libraries(benchmark_${benchmark} PRIVATE parareal_launch)
  target_compile_options(benchmark_${benchmark} PRIVATE -ffp-contract=fast)
endforeach()

add_executable(benchmark_acceleration acceleration.cpp)
target_link_libraries(benchmark_acceleration PRIVATE parareal Eigen3::Eigen)

parareal_add_program(benchmark_ladder ladder.cpp LIBRARIES Eigen3::Eigen)
parareal_add_program(benchmark_box box.cpp LIBRARIES Eigen3::Eigen)

add_executable(overhead_c overhead.c)
target_link_libraries(overhead_c PRIVATE parareal::shared)
if(PARAREAL_WITH_FORTRAN)
  add_executable(overhead_fortran overhead.f90)
  target_link_libraries(overhead_fortran PRIVATE parareal::fortran)
endif()
