# cmake --preset fuzz && cmake --build --preset fuzz && build-fuzz/tests/fuzz/fuzz_gmsh CORPUS -max_total_time=600
set(checks -fsanitize=address,undefined -fno-sanitize-recover=all)
file(GLOB readers "${PROJECT_SOURCE_DIR}/numerics/io/*.cpp")
list(FILTER readers EXCLUDE REGEX "/xdmf.cpp$")
add_library(fuzzed_readers STATIC ${readers} ../../runtime/support/files.cpp ../../runtime/support/memory.cpp
                                  ../../numerics/mesh/mesh.cpp ../../simulator/platform_xml.cpp)
target_include_directories(fuzzed_readers PUBLIC ../../runtime)
target_compile_options(fuzzed_readers PUBLIC -O1 -g -fsanitize=fuzzer-no-link ${checks} -D_GLIBCXX_ASSERTIONS)
target_link_libraries(fuzzed_readers PUBLIC fmt::fmt pugixml::pugixml)

add_custom_target(fuzzers)
foreach(reader gmsh medit tetgen matrix config platform table)
  add_executable(fuzz_${reader} readers.cpp)
  target_compile_definitions(fuzz_${reader} PRIVATE READER=${reader})
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer ${checks})
  target_link_libraries(fuzz_${reader} PRIVATE fuzzed_readers)
  add_dependencies(fuzzers fuzz_${reader})
endforeach()
