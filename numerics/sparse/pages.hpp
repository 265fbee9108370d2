#pragma once

#include <cstddef>
#include <new>
#include <sys/mman.h>
#include <utility>

namespace parareal {

/// A zeroed, page-aligned array that takes memory only where it is written, on huge pages if the system has them.
template <class T> class Pages {
public:
  Pages() = default;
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

  [[nodiscard]] T* data() const { return data_; }

private:
  T* data_ = nullptr;
  std::size_t bytes_ = 0;
};

} // namespace parareal
