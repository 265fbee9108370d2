// Large arrays that are allocated directly from the operating system.
#pragma once

#include <cstddef>
#include <new>
#include <sys/mman.h>
#include <utility>

namespace parareal {

/// Owns a zeroed, page-aligned array that takes physical memory only where it is written. It uses huge pages if the
/// system has them. No constructors or destructors of `T` are run.
template <class T> class Pages {
public:
  /// Makes an empty array, whose `data()` is null.
  Pages() = default;
  /// Reserves room for `count` elements. Throws std::bad_alloc if the system refuses.
  explicit Pages(std::size_t count) : bytes_((count + 1) * sizeof(T)) {
    void* memory = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
      throw std::bad_alloc();
    }
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes_, MADV_HUGEPAGE);
#endif
    data_ = static_cast<T*>(memory);
  }
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Pages() {
    if (data_ != nullptr) {
      munmap(data_, bytes_);
    }
  }

  /// Returns the address of the first element, or null if nothing has been allocated.
  [[nodiscard]] T* data() const { return data_; }

private:
  T* data_ = nullptr;
  std::size_t bytes_ = 0; ///< The size of the memory mapping.
};

} // namespace parareal
