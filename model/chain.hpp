// The general cost for a real chain of ranks: the overheads follow from who waits for whom. docs/model.md derives it.
#pragma once

#include "parareal/options.hpp"

namespace parareal::model {

struct Chain {
  struct Rank {
    double slowness = 1; ///< the factor on its costs
    double message = 0;  ///< seconds for a state to come from its predecessor
    double verdict = 0;  ///< seconds for the verdict of `sync` to come from the rank that tells it
  };
  std::size_t slices = 1;
  Costs costs{};
  std::vector<Rank> ranks{};
  struct Multilevel {
    Options options{};       ///< its coarsening, levels and relaxation
    double extra_cycles = 1; ///< beyond one per iteration: the first guess usually needs one
  } multilevel{};

  [[nodiscard]] double coarse_seconds(std::size_t rank, std::size_t count) const {
    return static_cast<double>(count) * costs.coarse * ranks[rank].slowness;
  }
  [[nodiscard]] double fine_seconds(std::size_t rank, std::size_t count) const {
    return costs.of_batch(count) * ranks[rank].slowness;
  }
};

/// The rank that tells this one the verdict, in the kernel's tree. The last rank knows it first.
[[nodiscard]] std::size_t verdict_source(std::size_t rank, std::size_t ranks);

/// The run time on a quiet machine, given the schedule's own iteration count.
[[nodiscard]] double seconds(const Chain& chain, Schedule schedule, std::size_t iterations);

} // namespace parareal::model
