#include "numerics/schemes/linear_system.hpp"

#include "runtime/support/stage.hpp"

namespace parareal {

bool LinearSystem::symmetric() const {
  if (!known_symmetric) {
    known_symmetric = is_symmetric(mass) && is_symmetric(stiffness);
  }
  return *known_symmetric;
}

Cholesky* LinearSystem::cholesky() const {
  if (!analysed && symmetric()) {
    announce_stage("ordering the unknowns", load.size());
    analysed = std::make_shared<Cholesky>(mass + stiffness);
  }
  return analysed.get();
}

double LinearSystem::stiffest_rate() const {
  return 5 * stiffness.diagonal().cwiseQuotient(mass.diagonal()).maxCoeff();
}

ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step) {
  ImplicitStep result{{}, {}, system.load};
  for (const auto& [matrix, share] : {std::pair(&result.a, gamma), std::pair(&result.b, -(1 - gamma))}) {
    matrix->reserve(std::max(system.mass.nonZeros(), system.stiffness.nonZeros())); // Growing doubles the memory.
    *matrix = system.mass + share * step * system.stiffness;
  }
  view(result.c) *= step;
  return result;
}

ForcingBuilder::Signal ForcingBuilder::add_signal(const Formula& in_time) {
  if (in_time.constant()) {
    return {std::nullopt, in_time({})};
  }
  const auto column = std::ranges::find(signals_, in_time.fingerprint(), &Formula::fingerprint) - signals_.begin();
  if (column == std::ssize(signals_)) {
    signals_.push_back(in_time);
  }
  return {column};
}

void ForcingBuilder::add(std::size_t row, const Signal& signal, double load, double inertia) {
  if (!signal.column) {
    constant[row] += signal.factor * load;
    return;
  }
  for (const auto& [entries, value] : {std::pair(&loads_, load), std::pair(&inertia_, inertia)}) {
    if (value != 0) {
      entries->emplace_back(row, *signal.column, value);
    }
  }
}

Forcing ForcingBuilder::finish() const {
  const SparseMatrix empty(std::ssize(constant), std::ssize(signals_));
  Forcing forcing{signals_, empty, empty};
  forcing.loads.setFromTriplets(loads_.begin(), loads_.end());
  forcing.inertia.setFromTriplets(inertia_.begin(), inertia_.end());
  return forcing;
}

} // namespace parareal
