#include "numerics/problems/general_heat.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

constexpr int most_halvings = 12; ///< How often a time step that does not converge may be halved.

/// Copies the values at the free vertices from `field`, which has one for every vertex, into `unknowns`.
void gather(const Constraints& constraints, const Vector& field, Vector& unknowns) {
  unknowns.resize(std::max(unknowns.size(), constraints.free_vertices.size()));
  std::ranges::transform(constraints.free_vertices, unknowns.begin(),
                         [&](VertexIndex vertex) { return field[vertex]; });
}

/// Copies `unknowns` to their vertices in `field`. Vertices with Dirichlet values keep theirs.
void scatter(const Constraints& constraints, const Vector& unknowns, Vector& field) {
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    field[constraints.free_vertices[i]] = unknowns[i];
  }
}

} // namespace

GeneralHeat::GeneralHeat(std::shared_ptr<const HeatEquation> equation, const Vector& initial, double start,
                         const Discretisation& discretisation, std::vector<Probe> probes, const MemoryCheck& approve,
                         const std::shared_ptr<Space>& space)
    : DiscretisedProblem(discretisation), space_(space ? space : std::make_shared<Space>()), probes_(std::move(probes)),
      equation_(std::move(equation)), balance_(*equation_, equation_->field_of(initial, start), start),
      start_size_(view(equation_->field_of(initial, start)).lpNorm<Eigen::Infinity>()), fine_{discretisation.fine},
      pattern_(space ? SparseMatrix() : balance_.tangent(1)) {
  space ? fine_.solver.emplace(space, false) : fine_.solver.emplace(pattern_, approve);
  for (const std::size_t steps : discretisation.coarse_step_counts()) {
    (void)coarse_for({1, steps});
  }
}

Vector GeneralHeat::field_of(const Vector& state, double time) const {
  Vector unknowns = state;
  unknowns.resize(state.size() + space_->ghosts());
  space_->refresh(unknowns);
  Vector field(equation_->mesh.vertices.size());
  space_->guard([&] { field = equation_->field_of(unknowns, time); });
  return field;
}

void GeneralHeat::store(const Vector& field, Vector& state) const {
  std::ranges::transform(std::span(equation_->constraints.free_vertices).first(state.size()), state.begin(),
                         [&](VertexIndex vertex) { return field[vertex]; });
}

// `start_size_` counts because the rounding error of the materials' tables follows the size of the initial temperature.
double GeneralHeat::tolerance_between(const Vector& from, const Vector& to) const {
  std::array largest{-std::min(view(from).minCoeff(), view(to).minCoeff()),
                     std::max(view(from).maxCoeff(), view(to).maxCoeff()), start_size_};
  space_->maximise(largest);
  return std::max(1e-10 * (largest[0] + largest[1]), 1e-13 * std::ranges::max(largest));
}

GeneralHeat::CoarsePropagator& GeneralHeat::coarse_for(const CoarseSolve& solve) {
  auto found = coarse_.find(solve);
  if (found == coarse_.end()) {
    found = coarse_.try_emplace(solve, CoarseSteps(discretisation().for_solve(solve))).first;
    std::optional<NonlinearSolver>& solver = found->second.propagator.solver;
    pattern_.size() == 0 ? solver.emplace(space_, true) : solver.emplace(pattern_, MemoryCheck{});
  }
  return found->second;
}

// Each stage solves stored(U) − Σ αⱼ stored(Uⱼ) − γ δt (inflow(U) + ρ inflow(u)) = 0 for its temperature U. Here u is
// the temperature at the step's start, stored(U) the heat gained since then, α is `Stage::earlier`, and ρ is
// `Stage::start_rate`.
bool GeneralHeat::try_step(Propagator& propagator, SolveProgress& march, double begin, double end) {
  const Constraints& constraints = equation_->constraints;
  const Vector& start = march.field;
  const double duration = propagator.stepping.scheme.gamma() * (end - begin);
  Vector start_outflow(start.size());
  Vector diagonal(start.size());
  if (propagator.stages[0].start_rate != 0) {
    space_->guard([&] { balance_.subtract_inflow(start, begin, duration, start_outflow, diagonal); });
  }
  std::vector<Vector> stored;
  Vector field = start;
  Vector rate = march.rate.empty() ? Vector(start.size()) : march.rate;
  std::string complaint;
  for (const Stage& stage : propagator.stages) {
    const double time = stage.time == 1 ? end : begin + stage.time * (end - begin);
    Vector known = start_outflow;
    view(known) *= stage.start_rate;
    for (std::size_t j = 0; j < stored.size(); ++j) {
      view(known) -= stage.earlier[j + 1] * view(stored[j]);
    }
    view(field) = view(start) + (time - begin) * view(rate);
    space_->guard([&] { equation_->hold(field, time); });
    Vector& gain = stored.emplace_back(start.size());
    Vector sums = gain;
    const auto evaluate = [&](const Vector& x, Vector& residual, Vector& slopes) {
      scatter(constraints, x, field);
      view(gain).setZero();
      view(diagonal).setZero();
      space_->guard([&] {
        balance_.add_stored(start, field, (begin + time) / 2, gain, diagonal);
        view(sums) = view(gain) + view(known);
        balance_.subtract_inflow(field, time, duration, sums, diagonal);
      });
      gather(constraints, sums, residual);
      gather(constraints, diagonal, slopes);
    };
    const auto restrain = [&](const Vector& from, Vector& to) {
      scatter(constraints, from, sums = field);
      scatter(constraints, to, field);
      bool restrained = false;
      space_->guard([&] { restrained = balance_.restrain(sums, field, time); });
      gather(constraints, field, to);
      if ((restrained = space_->any(restrained))) {
        space_->refresh(to);
        scatter(constraints, to, field);
      }
      return restrained;
    };
    Vector x = constraints.unknowns_of(field);
    restrain(constraints.unknowns_of(start), x);
    if (!propagator.solver->solve({evaluate, [&] { return balance_.tangent(duration); },
                                   [&] { return tolerance_between(start, field); }, restrain},
                                  x)) {
      return false;
    }
    scatter(constraints, x, field);
    if (stored.size() < propagator.stages.size()) { // With latent heat, even the last tiny correction stores heat.
      view(gain).setZero();
      space_->guard([&] { balance_.add_stored(start, field, (begin + time) / 2, gain, diagonal); });
    }
    view(rate) = (view(field) - view(start)) / (time - begin);
    complaint = complaint.empty() ? balance_.complaint() : complaint;
  }
  if (const auto coldest = std::ranges::min_element(field);
      complaint.empty() && equation_->has_unit && *coldest < equation_->absolute_zero - 1e-6 * start_size_) {
    complaint = fmt::format(
        "the temperature is {:.6g} at t = {:.9g} at ({:.6g}), which is below absolute zero; use more "
        "--fine-steps, --fine backward-euler or --lumped-mass, or check the sources and fluxes",
        *coldest, end, fmt::join(equation_->mesh.vertices[static_cast<std::size_t>(coldest - field.begin())], ", "));
  }
  space_->share(complaint);
  if (!complaint.empty() && !march.fault) {
    march.fault = FineError{true, complaint};
  }
  march.field.swap(field);
  march.rate.swap(rate);
  return true;
}

bool GeneralHeat::take_step(Propagator& propagator, SolveProgress& march, double begin, double end, int halvings) {
  if (try_step(propagator, march, begin, end)) {
    return true;
  }
  march.rate.clear();
  if (const double middle = (begin + end) / 2;
      halvings < most_halvings && ++march.failures < 64 + 4 * propagator.stepping.steps) {
    return take_step(propagator, march, begin, middle, halvings + 1) &&
           take_step(propagator, march, middle, end, halvings + 1);
  }
  const auto [unknown, imbalance] = propagator.solver->worst();
  const VertexIndex vertex = equation_->constraints.free_vertices[unknown];
  std::string message = fmt::format(
      "the step from t = {:.9g} does not converge, even in {} parts. It is worst at ({:.6g}), where u = {:.6g}; "
      "the solution may run away there, or a source or flux may jump with u. With latent heat, try --lumped-mass",
      begin, 1 << halvings, fmt::join(equation_->mesh.vertices[vertex], ", "), march.field[vertex]);
  space_->share(message = imbalance < space_->maximum(imbalance) ? "" : message);
  march.fault = march.fault.value_or(FineError{false, message});
  return false;
}

void GeneralHeat::fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) {
  FineOutput output;
  fine_with_output(states, slices, poll, std::array{&output});
}

void GeneralHeat::fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                                   std::span<FineOutput* const> outputs) {
  Vector& state = *states[0];
  FineOutput& output = *outputs[0];
  const Stepping& stepping = fine_.stepping;
  const auto time_after = [&](std::size_t steps) { return stepping.time_in(slices[0], static_cast<double>(steps)); };
  SolveProgress march{field_of(state, time_after(0))};
  for (std::size_t step = 1; step <= stepping.steps; ++step) {
    const bool taken = take_step(fine_, march, time_after(step - 1), time_after(step));
    if (march.fault) {
      output.fail(*march.fault);
    }
    store(march.field, state);
    if (!taken || step == stepping.steps) {
      break;
    }
    for (const Probe& probe : probes_) {
      output.samples.push_back(sample_of(probe, state));
    }
    if (!poll(static_cast<double>(step) / static_cast<double>(stepping.steps))) {
      return;
    }
  }
  if (!output.samples.empty()) { // Each rank of the space has sampled only its own unknowns.
    space_->add_up(output.samples);
  }
}

void GeneralHeat::advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) {
  CoarsePropagator& coarse = coarse_for(solve);
  Propagator& propagator = coarse.propagator;
  coarse.steps.advance(state, interval, [&](Vector& own, const Slice& leg) {
    const Stepping& stepping = propagator.stepping;
    const auto time_after = [&](std::size_t steps) { return stepping.time_in(leg, static_cast<double>(steps)); };
    SolveProgress march{field_of(own, time_after(0))};
    for (std::size_t step = 0;
         step < stepping.steps && take_step(propagator, march, time_after(step), time_after(step + 1)); ++step) {
    }
    store(march.field, own);
  });
}

} // namespace parareal
