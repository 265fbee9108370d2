#include "jobs/running/ranks/node_memory.hpp"

#include "numerics/sparse/pages.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"

#include <atomic>
#include <filesystem>
#include <fstream>

namespace parareal {
namespace {

constexpr std::size_t alignment = 64;
/// The bytes that sharing a block must save. Shared memory rarely has huge pages, which slows a batch by about 5%.
constexpr std::size_t least_saved = 100'000'000;

/// Removes the files behind Open MPI's shared windows, whose mappings stay valid. Open MPI removes a file only when its
/// window is freed, so a killed run would leave the factors in the node's memory. An empty file takes each one's place,
/// for Open MPI to remove without complaint.
void unlink_window_files() {
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find("/osc_sm.") != std::string::npos && !line.ends_with("(deleted)")) {
      const std::string path = line.substr(line.find('/'));
      if (std::error_code error; std::filesystem::remove(path, error)) {
        const std::ofstream empty(path);
      }
    }
  }
}

} // namespace

NodeMemory::NodeMemory(MPI_Comm world) { MPI_Comm_split_type(world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &comm_); }

NodeMemory::~NodeMemory() {
  if (std::uncaught_exceptions() == 0) { // During an exception, the other ranks may never join the release.
    release();
  }
  MPI_Comm_free(&comm_);
}

void NodeMemory::release() {
  for (MPI_Win& window : windows_) {
    backend::barrier(comm_); // MPI_Win_free would keep a core busy while it waits for the other ranks.
    MPI_Win_free(&window);
  }
  windows_.clear();
}

double NodeMemory::room() const {
  constexpr double for_messages = 32e6;
  std::error_code error;
  // MPI keeps its shared memory in /dev/shm. Containers often make it small, and writing past its end is fatal.
  const std::filesystem::space_info space = std::filesystem::space("/dev/shm", error);
  return -maximum(comm_, error ? 0 : for_messages - 0.9 * static_cast<double>(space.available));
}

void NodeMemory::broadcast(int owner, void* data, std::size_t bytes) const {
  constexpr std::size_t piece = std::size_t{1} << 30U;
  for (std::size_t at = 0; at < bytes; at += piece) {
    MPI_Bcast(static_cast<char*>(data) + at, static_cast<int>(std::min(piece, bytes - at)), MPI_BYTE, owner, comm_);
  }
}

std::byte* NodeMemory::shared_block(int owner, std::size_t bytes) {
  if (bytes * static_cast<std::size_t>(size_of(comm_) - 1) < least_saved || static_cast<double>(bytes) > room()) {
    return nullptr;
  }
  void* memory = nullptr;
  MPI_Win window = MPI_WIN_NULL;
  auto size = static_cast<MPI_Aint>(rank_in(comm_) == owner ? bytes + alignment : 0);
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN);
  const int status = MPI_Win_allocate_shared(size, 1, MPI_INFO_NULL, comm_, &memory, &window);
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
  if (any(comm_, status != MPI_SUCCESS)) {
    return nullptr;
  }
  windows_.push_back(window);
  if (rank_in(comm_) == 0) {
    unlink_window_files();
  }
  int unit = 0;
  MPI_Win_shared_query(window, owner, &size, &unit, &memory);
  std::size_t space = bytes + alignment; // Each rank maps whole pages, so all find the same aligned place.
  return static_cast<std::byte*>(std::align(alignment, bytes, memory, space));
}

std::shared_ptr<const std::byte> NodeMemory::place(int owner, std::size_t bytes, const Transfer::Fill& fill) {
  std::byte* const shared = shared_block(owner, bytes);
  std::shared_ptr<Pages<std::byte>> own;
  together(comm_, [&] {
    own = shared == nullptr ? std::make_shared<Pages<std::byte>>(bytes) : nullptr;
    if (rank_in(comm_) == owner) {
      fill(own ? own->data() : shared);
    }
    std::atomic_thread_fence(std::memory_order_release);
  });
  std::atomic_thread_fence(std::memory_order_acquire);
  if (own) {
    broadcast(owner, own->data(), bytes);
  }
  return {own, own ? own->data() : shared};
}

Transfer NodeMemory::transfer_from(int owner) {
  return {rank_in(comm_) != owner, [this, owner](void* data, std::size_t bytes) { broadcast(owner, data, bytes); },
          [this, owner](std::size_t bytes, const Transfer::Fill& fill) { return place(owner, bytes, fill); }};
}

} // namespace parareal
