foreach(benchmark step reference)
  add_executable(benchmark_${benchmark} ${benchmark}.cpp)
  target_link_libraries(benchmark_${benchmark} PRIVATE parareal_launch)
  target_compile_options(benchmark_${benchmark} PRIVATE -ffp-contract=fast)
endforeach()

add_executable(benchmark_acceleration acceleration.cpp)
target_link_libraries(benchmark_acceleration PRIVATE parareal Eigen3::Eigen)
