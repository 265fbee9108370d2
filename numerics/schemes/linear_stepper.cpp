#include "numerics/schemes/linear_stepper.hpp"

#include <algorithm>
#include <numeric>

namespace parareal {

// The columns of D are, in order: the constant load f, if the scheme has several implicit stages; the load of each
// signal; and the inertia of each signal. `set_weights` writes their weights in this order.
ImplicitStep linear_step(const LinearSystem& system, const Scheme& scheme, double step) {
  const bool staged = scheme.solves() > 1;
  const double weight = scheme.gamma() * step;
  ImplicitStep result = staged ? implicit_step(system, 1, weight) : implicit_step(system, scheme.gamma(), step);
  const Forcing& forcing = system.forcing;
  const Eigen::Index signals = std::ssize(forcing.signals);
  const Eigen::Index first = staged ? 1 : 0;
  result.d.resize(system.mass.cols(), first + 2 * signals);
  if (staged) {
    result.d.col(0) = view(result.c).sparseView(0, 0);
    view(result.c).setZero();
  }
  if (signals > 0) {
    result.d.middleCols(first, signals) = weight * forcing.loads;
    result.d.rightCols(signals) = forcing.inertia;
  }
  return result;
}

LinearStepper::LinearStepper(std::shared_ptr<StepFactor> factor, const Stepping& stepping, std::vector<Formula> signals,
                             std::vector<Probe> probes)
    : factor_(std::move(factor)), stepping_(stepping), stages_(stepping.scheme.implicit_stages()),
      signals_(std::move(signals)), probes_(std::move(probes)), probed_rows_(probes_) {
  const std::span<const std::uint32_t> ordering = factor_->ordering();
  std::vector<std::size_t> row_of(probed_rows_.empty() ? 0 : ordering.size());
  for (std::size_t row = 0; row < row_of.size(); ++row) {
    row_of[ordering[row]] = row;
  }
  for (Probe& probe : probed_rows_) {
    std::ranges::for_each(probe, [&](auto& term) { term.first = row_of[term.first]; });
  }
}

LinearStepper::LinearStepper(const LinearStepper& other)
    : LinearStepper(other.factor_, other.stepping_, other.signals_, other.probes_) {}

void LinearStepper::reserve(std::size_t states) {
  const std::size_t width = batch_width(std::min(states, factor_->widest()));
  const std::size_t size = factor_->ordering().size();
  if (width > reserved_width_) {
    u_ = Pages<double>((size + 1 + 2 * signals_.size()) * width);
    y_ = Pages<double>(size * width * factor_->kept_batches());
    earlier_ = stages_.size() > 1 ? Pages<double>(stages_.size() * size * width) : Pages<double>();
    signal_values_.resize(width * signals_.size() * (stages_.size() + 1));
    reserved_width_ = width;
  }
}

void LinearStepper::load(std::span<Vector* const> states) {
  batch_ = {u_.data(), y_.data(), batch_width(states.size())};
  std::fill_n(batch_.y, factor_->ordering().size() * batch_.width, 0.0);
  double* row = batch_.u;
  for (const std::uint32_t unknown : factor_->ordering()) {
    for (std::size_t i = 0; i < batch_.width; ++i) {
      *row++ = (*states[std::min(i, states.size() - 1)])[unknown]; // Spare places repeat the last state.
    }
  }
}

void LinearStepper::store(std::span<Vector* const> states) const {
  const double* row = batch_.u;
  for (const std::uint32_t unknown : factor_->ordering()) {
    for (std::size_t i = 0; i < states.size(); ++i) {
      (*states[i])[unknown] = row[i];
    }
    row += batch_.width;
  }
}

void LinearStepper::sample(std::span<FineOutput* const> outputs) const {
  for (const Probe& probe : probed_rows_) {
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      double sum = 0;
      for (const auto& [row, weight] : probe) {
        sum += weight * batch_.u[row * batch_.width + i];
      }
      outputs[i]->samples.push_back(sum);
    }
  }
}

void LinearStepper::set_weights(std::span<const Slice> slices, std::size_t step, std::size_t stage) {
  const Stage& row = stages_[stage];
  const std::size_t width = batch_.width;
  double* weights = batch_.u + factor_->ordering().size() * width;
  if (stages_.size() > 1) {
    weights = std::fill_n(weights, width, 1 + row.start_rate);
  }
  double* values = signal_values_.data();
  for (std::size_t lane = 0; lane < width; ++lane) {
    const Slice& slice = slices[std::min(lane, slices.size() - 1)];
    for (std::size_t j = 0; j < signals_.size(); ++j, values += stages_.size() + 1) {
      if (stage == 0) {
        values[0] = step == 0 ? signals_[j]({.t = stepping_.time_in(slice, 0)}) : values[stages_.size()];
      }
      const double now = values[stage + 1] =
          signals_[j]({.t = stepping_.time_in(slice, static_cast<double>(step) + row.time)});
      weights[j * width + lane] = now + row.start_rate * values[0];
      weights[(signals_.size() + j) * width + lane] =
          std::inner_product(values, values + stage + 1, row.earlier.begin(), -now);
    }
  }
}

// Each stage solves A (U + ρ u) = M (Σ αⱼ Uⱼ + ρ u) + loads for its value U. Here A = M + γ δt K, u = U₀ is the state
// at the step's start, ρ is `Stage::start_rate`, and α is `Stage::earlier`.
void LinearStepper::take_stages(std::span<const Slice> slices, std::size_t step) {
  const auto count = static_cast<Eigen::Index>(factor_->ordering().size() * batch_.width);
  Eigen::Map<Eigen::VectorXd> u(batch_.u, count);
  Eigen::Map<Eigen::MatrixXd> earlier(earlier_.data(), count, std::ssize(stages_));
  for (std::size_t stage = 0; stage < stages_.size(); ++stage) {
    const Stage& row = stages_[stage];
    if (stage + 1 < stages_.size()) {
      earlier.col(static_cast<Eigen::Index>(stage)) = u;
    }
    if (const double own = row.earlier[stage] + (stage == 0 ? row.start_rate : 0); own != 1) {
      u *= own;
    }
    for (std::size_t j = 0; j < stage; ++j) {
      u += (row.earlier[j] + (j == 0 ? row.start_rate : 0)) * earlier.col(static_cast<Eigen::Index>(j));
    }
    set_weights(slices, step, stage);
    factor_->run(batch_, Pass::begin);
    factor_->run(batch_, Pass::end);
    if (row.start_rate != 0) {
      u -= row.start_rate * earlier.col(0);
    }
  }
}

void LinearStepper::advance(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                            std::span<FineOutput* const> outputs) {
  reserve(states.size());
  const std::size_t steps = stepping_.steps;
  for (std::size_t first = 0; first < states.size();) {
    const auto some = states.subspan(first, first_batch(states.size() - first, factor_->widest()));
    const auto their_slices = slices.subspan(first, some.size());
    load(some);
    for (std::size_t step = 0; step <= steps; ++step) {
      // Each round leaves u after `step` steps. With one implicit stage, it also begins the next step.
      if (stages_.size() == 1) {
        if (step < steps) {
          set_weights(their_slices, step, 0);
        }
        batch_.taken = step - std::min<std::size_t>(step, 1);
        factor_->run(batch_, step == 0 ? Pass::begin : step < steps ? Pass::step : Pass::end);
      } else if (step > 0) {
        take_stages(their_slices, step - 1);
      }
      if (step > 0 && step < steps) {
        sample(outputs.empty() ? outputs : outputs.subspan(first, some.size()));
        if (!poll(static_cast<double>(first * steps + step * some.size()) /
                  static_cast<double>(states.size() * steps))) {
          return;
        }
      }
    }
    store(some);
    first += some.size();
  }
}

void LinearStepper::advance_alone(Vector& state, const Slice& slice) {
  NoPoll poll;
  Vector* const states = &state;
  advance({&states, 1}, {&slice, 1}, poll);
}

} // namespace parareal
