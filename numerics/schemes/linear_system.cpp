#include "numerics/schemes/linear_system.hpp"

namespace parareal {

Cholesky* LinearSystem::cholesky() const {
  if (!analysed) {
    analysed = is_symmetric(mass) && is_symmetric(stiffness) ? std::make_shared<Cholesky>(mass + stiffness) : nullptr;
  }
  return analysed->get();
}

double LinearSystem::stiffest_rate() const {
  return 5 * stiffness.diagonal().cwiseQuotient(mass.diagonal()).maxCoeff();
}

ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step) {
  ImplicitStep result{system.mass + gamma * step * system.stiffness,
                      system.mass - (1 - gamma) * step * system.stiffness, system.load};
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
