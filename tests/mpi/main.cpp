// The entry point of the MPI tests. It replaces `operator new`, so that tests can count allocations.
#include "fixtures.hpp"

#include <cstdlib>
#include <new>

std::size_t allocations = 0;

// A sanitizer brings its own version of each form, so every form that the library uses must be replaced.
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size);
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  void* memory = operator new(size, std::nothrow);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main(int argc, char** argv) {
  const parareal::Environment mpi;
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
