// Lets the ranks of one node share large read-only data, such as the factors of a matrix.
#pragma once

#include "parareal/communicators.hpp"
#include "runtime/support/setup_tasks.hpp"

namespace parareal {

/// Gives all ranks of a node what one of them has computed. Large data becomes one copy in MPI's shared memory if there
/// is room, and otherwise each rank gets its own. All of the node's ranks must call each function together, and the
/// destructor too.
class NodeMemory {
public:
  /// Groups the ranks of `world` by node. All of them must call this.
  explicit NodeMemory(MPI_Comm world);
  NodeMemory(const NodeMemory&) = delete;
  NodeMemory& operator=(const NodeMemory&) = delete;
  ~NodeMemory();

  /// The communicator of the ranks on this node.
  [[nodiscard]] MPI_Comm comm() const { return comm_; }
  /// The bytes that can still be put in shared memory, after a reserve for MPI's messages. It may be negative.
  [[nodiscard]] double room() const;
  /// Returns the means to hand data from the rank `owner` of `comm()` to the node's other ranks.
  [[nodiscard]] Transfer transfer_from(int owner);
  /// Frees the shared memory. Nothing that was shared through this object may be used afterwards.
  void release();

private:
  /// Copies the owner's bytes to the node's other ranks, in pieces that fit MPI's int counts.
  void broadcast(int owner, void* data, std::size_t bytes) const;
  /// Allocates memory that all of the node's ranks see. Returns null on all of them if sharing would save too little,
  /// or if the memory cannot be had.
  [[nodiscard]] std::byte* shared_block(int owner, std::size_t bytes);
  /// Gives every rank a block that `fill` writes on the owner: in shared memory if possible, and otherwise as a copy.
  [[nodiscard]] std::shared_ptr<const std::byte> place(int owner, std::size_t bytes, const Transfer::Fill& fill);

  MPI_Comm comm_ = MPI_COMM_NULL;
  std::vector<MPI_Win> windows_; ///< One for each block of shared memory.
};

} // namespace parareal
