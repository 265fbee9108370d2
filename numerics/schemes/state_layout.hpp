// What a state holds after its unknowns. F fills it in and G clears it, so Parareal's correction leaves F's values
// there. They then pass through messages, windows and checkpoints like the rest of the state.
#pragma once

#include "parareal/problem.hpp"

#include <memory>
#include <optional>
#include <string>

namespace parareal {

class Space;

/// A weighted sum of unknowns.
using Probe = std::vector<std::pair<std::size_t, double>>;
[[nodiscard]] double sample_of(const Probe& probe, const Vector& state);

/// Why F could not go on. That means nothing until its input has converged.
struct Fault {
  bool bad_data = false;
  std::string message;

  /// Throws DataError or RunError.
  [[noreturn]] void raise() const;
};

struct StateLayout {
  std::size_t unknowns = 0;
  std::vector<Probe> probes{};
  std::size_t steps = 1; ///< of F in one slice. The probes are sampled after each but the last
  bool may_fail = false; ///< it has room for a fault

  [[nodiscard]] std::size_t size() const;
  /// Where the probes' samples after this many steps begin.
  [[nodiscard]] std::size_t samples_after(std::size_t step) const { return unknowns + (step - 1) * probes.size(); }
  [[nodiscard]] Vector start_from(Vector initial) const;
  void clear(Vector& state) const;

  /// Whether the state comes from the start by F alone.
  [[nodiscard]] bool is_exact(const Vector& state) const;
  void set_fault(Vector& state, const std::optional<Fault>& fault) const;
  [[nodiscard]] std::optional<Fault> fault_in(const Vector& state) const;
  /// If the state has one.
  void raise_fault(const Vector& state) const;
};

/// A problem whose norms look at the unknowns alone.
class LaidOutProblem : public Problem {
public:
  /// On a subdomain, what follows the unknowns is the same on every rank of the space.
  LaidOutProblem(StateLayout layout, std::shared_ptr<Space> space);

  double distance(std::span<const double> a, std::span<const double> b) final {
    return Problem::distance(a.first(layout_.unknowns), b.first(layout_.unknowns));
  }
  std::pair<double, double> value_range(std::span<const double> state) final {
    return Problem::value_range(state.first(layout_.unknowns));
  }
  void to_coordinates(Vector& difference) final { difference.resize(layout_.unknowns); }

protected:
  /// From each rank's share of the probes' samples to their sums.
  void add_up_samples(Vector& state) const;

  StateLayout layout_;
  std::shared_ptr<Space> space_; ///< never null
};

} // namespace parareal
