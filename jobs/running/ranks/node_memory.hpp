#pragma once

#include "parareal/communicators.hpp"
#include "runtime/support/setup_tasks.hpp"

namespace parareal {

/// Gives the ranks of one node what one of them has computed: as one copy in MPI's shared memory, where there is room.
/// All members are collective, the destructor too.
class NodeMemory {
public:
  explicit NodeMemory(MPI_Comm world);
  NodeMemory(const NodeMemory&) = delete;
  NodeMemory& operator=(const NodeMemory&) = delete;
  ~NodeMemory();

  /// The node's ranks.
  [[nodiscard]] MPI_Comm comm() const { return comm_; }
  /// The bytes that can still be shared.
  [[nodiscard]] double room() const;
  [[nodiscard]] Transfer transfer_from(int owner);
  /// Nothing that it has shared may be used after this.
  void release();

private:
  void broadcast(int owner, void* data, std::size_t bytes) const;
  [[nodiscard]] std::byte* shared_block(int owner, std::size_t bytes);
  [[nodiscard]] std::shared_ptr<const std::byte> place(int owner, std::size_t bytes, const Transfer::Fill& fill);

  MPI_Comm comm_ = MPI_COMM_NULL;
  std::vector<MPI_Win> windows_;
};

} // namespace parareal
