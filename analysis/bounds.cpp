#include "analysis/bounds.hpp"

#include "jobs/request/option_table.hpp"
#include "jobs/results/solution_warnings.hpp"
#include "jobs/running/local_site.hpp"
#include "jobs/running/propagators.hpp"
#include "model/chain.hpp"
#include "model/convergence.hpp"
#include "numerics/reduction/reduction.hpp"
#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/lu_factor.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/memory.hpp"

#include <fmt/format.h>
#include <random>
#include <utility>

namespace parareal {
namespace {

/// Returns normally distributed numbers. The size is the seed, so results can be repeated.
Vector random_vector(std::size_t size) {
  std::mt19937_64 random(size);
  Vector values(size);
  std::ranges::generate(values, [&] { return std::normal_distribution<double>()(random); });
  return values;
}

/// What the fine solver F and the coarse solver G do to an error over one slice. The convergence factors and the advice
/// are made from it.
struct ErrorGrowth {
  model::Norms norms; ///< The norms ‖G‖ and ‖F − G‖.
  /// The largest synchronous convergence factor of any one eigenmode, if the modes are known.
  std::optional<double> modal_alpha{};
  /// The largest asynchronous convergence factor of any one eigenmode, if the modes are known.
  std::optional<double> modal_alpha_async{};
  /// Roughly the factor by which the fastest growing mode grows over one slice. It serves only to detect a solution
  /// that explodes, so ‖F − G‖ stands in for it where the modes are known. It stays 0 for a reduced coarse solver.
  double growth = 0;
  double undamped = 0; ///< The largest share of a stiff mode that one solver keeps and the other removes.
};

/// Finds the error growth of a symmetric definite problem. Both solvers are functions of M⁻¹K, so their norms are
/// maxima over its spectrum, for which up to 120 Ritz values stand in.
ErrorGrowth from_spectrum(Krylov& krylov, const Plan& plan) {
  krylov.grow(120);
  const double length = plan.slice_length();
  const CoarseSteps steps(plan.discretisation());
  ErrorGrowth analysis;
  for (const double rate : krylov.ritz().rates) {
    const double coarse = steps.across(length, rate, 0).factor;
    const model::Norms mode{std::abs(coarse), std::abs(plan.fine.across(length, rate, 0).factor - coarse)};
    analysis.norms = {std::max(analysis.norms.coarse, mode.coarse),
                      std::max(analysis.norms.difference, mode.difference)};
    analysis.modal_alpha = std::max(analysis.modal_alpha.value_or(0), mode.alpha(static_cast<double>(plan.slices)));
    analysis.modal_alpha_async = std::max(analysis.modal_alpha_async.value_or(0), mode.alpha_async());
    analysis.growth = analysis.norms.difference;
    analysis.undamped = std::max(analysis.undamped, rate * length > 100 ? mode.difference : 0);
  }
  return analysis;
}

/// Estimates the Euclidean norm of a matrix A with `size` columns, by power iteration on AᵀA. `apply(v, transposed)`
/// must multiply v in place by A, or by Aᵀ if `transposed`.
double euclidean_norm(std::size_t size, const std::function<void(Vector&, bool)>& apply) {
  Vector values = random_vector(size);
  double norm = 0;
  double before = -1;
  for (int iteration = 0; iteration < 300 && std::abs(norm - before) > 1e-7 * norm; ++iteration) {
    view(values).normalize();
    apply(values, false);
    before = std::exchange(norm, view(values).norm());
    apply(values, true);
  }
  return norm;
}

/// Roughly estimates the spectral radius of the matrix by which `apply(v, false)` multiplies v in place. Unlike a norm,
/// the spectral radius does not depend on the units of the unknowns.
double spectral_radius(std::size_t size, const std::function<void(Vector&, bool)>& apply) {
  constexpr int rounds = 8;
  Vector values = random_vector(size);
  double growth = 1;
  for (int round = -1; round < rounds && std::isnormal(growth); ++round) {
    view(values).stableNormalize();
    apply(values, false);
    growth *= round < 0 ? 1 : std::pow(view(values).stableNorm(), 1.0 / rounds);
  }
  return growth;
}

/// Finds the error growth of any linear system without loads, in the Euclidean norm. It needs no symmetry, but gives no
/// figures for single modes.
ErrorGrowth by_power_iteration(const LinearSystem& system, const Plan& plan) {
  const std::size_t size = system.load.size();
  const double length = plan.slice_length();
  const auto linear_part = [&](CoarseSteps steps) -> std::function<void(Vector&, bool)> {
    const auto factor = std::make_shared<LuFactor>(linear_step(system, steps.leg().scheme, steps.step(length)));
    const auto stepper = std::make_shared<LinearStepper>(factor, steps.leg());
    return [=](Vector& state, bool transposed) mutable {
      factor->set_transposed(transposed);
      steps.advance(state, {}, [&](Vector& own, const Slice&) { stepper->advance_alone(own); });
    };
  };
  const auto fine = linear_part(CoarseSteps({{}, plan.fine}));
  const auto coarse = linear_part(CoarseSteps(plan.discretisation()));
  const auto difference = [&](Vector& state, bool transposed) {
    Vector other = state;
    fine(state, transposed);
    coarse(other, transposed);
    std::ranges::transform(state, other, state.begin(), std::minus{});
  };
  return {.norms = {euclidean_norm(size, coarse), euclidean_norm(size, difference)},
          .growth = spectral_radius(size, fine)};
}

/// Finds the error growth with a reduced coarse solver, by applying both solvers to changes of the state `start`. Such
/// a solver is no function of M⁻¹K, but it is symmetric in the mass norm, so the norms are spectral radii.
ErrorGrowth by_perturbing(const Vector& start, Problem& problem, const Slice& slice) {
  const auto change_by = [&](double fine_share, double coarse_share) {
    const auto image = [=, &problem](Vector state) {
      Vector other = state;
      if (fine_share != 0) {
        problem.fine_alone(state, slice);
      }
      problem.coarse(other, slice);
      view(state) = fine_share * view(state) + coarse_share * view(other);
      return state;
    };
    return spectral_radius(start.size(), [&, origin = image(start)](Vector& change, bool) {
      const double scale = 1 + view(start).norm();
      view(change) = view(start) + scale * view(change);
      view(change) = (view(image(change)) - view(origin)) / scale;
    });
  };
  return {.norms = {change_by(0, 1), change_by(1, -1)}};
}

/// Returns sentences on what hinders Parareal and what to change. `iterations` is the predicted count, or 0 if it is
/// unknown, and `speedup` is the bound that follows from it.
std::vector<std::string> advice_on(const ErrorGrowth& analysis, const Plan& plan, std::size_t iterations,
                                   double speedup) {
  std::vector<std::string> advice;
  if (analysis.undamped > 0.2) {
    const bool fine_at_fault = plan.coarse.scheme.damps_stiff_modes();
    std::string culprit((fine_at_fault ? plan.fine : plan.coarse).scheme.title);
    culprit[0] = static_cast<char>(std::toupper(culprit[0]));
    advice.push_back(fmt::format("{} leaves this problem's stiff modes undamped: the two solvers differ by {:.2f} "
                                 "on them, which slows convergence. {}",
                                 culprit, analysis.undamped,
                                 fine_at_fault
                                     ? "Use --fine backward-euler, more --fine-steps, or larger smallest cells."
                                     : "Use --coarse backward-euler."));
  }
  if (plan.builds_basis()) {
    advice.emplace_back(
        "A reduced coarse solver is for linear problems only. It converges because its basis holds this problem's "
        "start and loads, whatever the norms say.");
  }
  if (!(analysis.growth < 1e3)) {
    advice.emplace_back("The solution grows enormously within one slice. Check the sign: --stiffness takes K in M u' = "
                        "-K u, and --system takes A in M u' = A u.");
  } else if (analysis.norms.coarse > 1 + 1e-9) {
    advice.emplace_back(
        "The coarse solver amplifies some errors, so they grow along the slices. Use fewer slices at once (--window).");
  }
  if (iterations > 0 && speedup < worthwhile_speedup) {
    advice.push_back(fmt::format("Parareal will not pay off: with {} iterations on {} slices, the speedup with one "
                                 "slice per rank is {:.2f} at most, "
                                 "before any cost of messages. {}",
                                 iterations, plan.slices, speedup,
                                 2 * iterations > plan.slices
                                     ? "Use more slices, a looser --tolerance, or more --coarse-steps."
                                     : "The coarse solver costs too much beside the fine one: use more --fine-steps "
                                       "per slice or fewer --coarse-steps."));
  }
  return advice;
}

} // namespace

Bounds convergence_bounds(const Request& request) {
  const LocalRun run = LocalSite().prepare(request, {.purpose = Purpose::bounds, .needs_two_solvers = true});
  const Plan& plan = run.plan;
  const Equations& equations = *run.equations;
  if (!equations.traits.constant_matrices) {
    throw InputError("bounds hold for linear problems only, with constant matrices and separable loads, but " +
                     equations.why_no_matrices + "; 'parareal simulate' gives its iterations");
  }
  const Reduction* reduction = run.reduction.get();
  const bool reduced = reduction != nullptr;
  const double work =
      static_cast<double>(equations.initial.size() * plan.slices) * static_cast<double>(plan.fine.steps);
  const bool iterates = reduced || work < 2e7; // The full problem is iterated here only if that is quick.
  const std::unique_ptr<Problem> problem =
      reduced ? std::make_unique<ModalProblem>(reduction->modes(), plan.discretisation())
              : make_local_problem(equations, plan, {1, iterates ? plan.states_for(plan.slices, 1) : 0});
  const Vector start = reduced ? Vector(reduction->modes().rates.size()) : equations.initial;
  const Vector times = plan.slice_times();

  const LinearSystem& system = equations.linear_system();
  const LinearSystem unloaded{system.mass, system.stiffness, Vector(equations.initial.size()),
                              {},          system.analysed,  system.known_symmetric};
  const auto krylov = Krylov::start(unloaded, plan.discretisation(), random_vector(equations.initial.size()),
                                    !equations.traits.definite_mass, target_of(equations, plan).space);
  const ErrorGrowth analysis = plan.builds_basis() ? by_perturbing(start, *problem, slice_of(times, 0))
                               : krylov            ? from_spectrum(*krylov, plan)
                                                   : by_power_iteration(unloaded, plan);
  const ToleranceRule rule(plan.options);
  const UpdateHistory history =
      iterates ? update_history(*problem, start, times, rule, plan.options.accelerate) : UpdateHistory{};
  const Vector& updates = history.updates;
  std::vector<std::string> warnings = equations.warnings;
  std::ranges::transform(rule.warnings(history.extent), std::back_inserter(warnings), with_flag_names);
  if (!updates.empty()) {
    std::ranges::copy(solution_warnings(equations, plan, history.extent, history.tolerance),
                      std::back_inserter(warnings));
  }

  const model::Chain chain{plan.slices, plan.options.costs, std::vector<model::Chain::Rank>(plan.slices)};
  const double speedup =
      model::seconds(chain, Schedule::sequential, 1) /
      (plan.basis_cost + model::seconds(chain, Schedule::pipelined, std::max<std::size_t>(updates.size(), 1)));
  return {.norm = krylov ? "mass norm, sqrt(u'Mu)" : "Euclidean norm",
          .slices = plan.slices,
          .norms = analysis.norms,
          .modal_alpha = analysis.modal_alpha,
          .modal_alpha_async = analysis.modal_alpha_async,
          .predicted_from = updates.empty() ? "nothing: the problem overflows, or is too large to run here"
                            : reduced       ? "modes"
                                            : "the iterates themselves",
          .predicted_updates = updates,
          .speedup_bound = updates.empty() ? std::nullopt : std::optional(speedup),
          .advice = advice_on(analysis, plan, updates.size(), speedup),
          .warnings = warnings,
          .command = {},
          .tolerance = updates.empty() ? std::nullopt : std::optional(history.tolerance),
          .coarse_modes = plan.builds_basis() ? std::optional(plan.basis.modes) : std::nullopt,
          .auto_reason = plan.automatic ? std::optional(plan.reason) : std::nullopt};
}

} // namespace parareal
