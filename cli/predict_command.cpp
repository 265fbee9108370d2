// The command `predict`, which prints the cost model's run times.
#include "analysis/bounds.hpp"
#include "analysis/prediction.hpp"
#include "analysis/rank_table.hpp"
#include "analysis/recommendation.hpp"
#include "cli/console.hpp"
#include "cli/grid.hpp"
#include "cli/handlers.hpp"
#include "cli/typed_options.hpp"
#include "jobs/planning/forecast.hpp"
#include "jobs/running/local_site.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

namespace parareal::cli {
namespace {

/// Returns the run whose times `predict` models. It loads the problem only if the method or its costs depend on
/// it. Throws InputError if no costs were given.
LocalRun run_to_predict(const Arguments& arguments) {
  const Request request = request_from(arguments, std::nullopt);
  if (!request.costs.given()) {
    throw InputError("--cost-fine is required, with --cost-coarse; or give --cost-step");
  }
  const Plan draft = draft_plan(request);
  const PlanContext context{.purpose = Purpose::predict,
                            .needs_two_solvers = arguments.has("overhead") || arguments.has("measured") ||
                                                 (arguments.has("iterations") && !arguments.has("middle-rounds"))};
  return draft.automatic || !draft.method_flags().empty() ? LocalSite().prepare(request, context)
                                                          : LocalRun{draft, {}, {}, 0};
}

/// Returns the value of --iterations. If that is not given, but --cost-step or --auto ties the prediction to the
/// problem, it returns the number that the convergence theory predicts. Throws InputError if there is neither.
std::size_t iterations_for(const Arguments& arguments, const Plan& plan) {
  const bool may_find = (plan.cost_per_solve > 0 || plan.automatic) && !arguments.has("iterations");
  const auto found = may_find ? convergence_bounds(request_to_repeat(plan)).predicted_iterations() : std::nullopt;
  return found ? *found : arguments.required("iterations").count(1, limits::slices);
}

/// Whether the rounds must come from the rough forecast of --auto, since the user gave none and the theory does not
/// apply.
bool needs_forecast(const Arguments& arguments, const LocalRun& run) {
  return !arguments.has("iterations") && !arguments.has("middle-rounds") && run.equations &&
         !run.equations->traits.external && (run.plan.has_ladder() || !run.equations->traits.constant_matrices);
}

/// Returns the iterations and, for a ladder, the rounds of its middle rung.
Forecast rounds_for(const Arguments& arguments, const LocalRun& run) {
  if (run.plan.has_ladder()) {
    arguments.refuse({"overhead", "measured"}, "belongs to the paper's formula, which has no ladder");
  } else {
    arguments.refuse({"middle-rounds"}, "needs --coarse ladder");
  }
  if (needs_forecast(arguments, run)) {
    return Forecaster(*run.equations, run.plan, {}).forecast({run.plan}, 0);
  }
  if (!run.plan.has_ladder()) {
    return {.iterations = iterations_for(arguments, run.plan)};
  }
  if (!arguments.has("iterations") || !arguments.has("middle-rounds")) {
    throw InputError("give both --iterations and --middle-rounds for this ladder; 'parareal simulate' finds them");
  }
  return {.iterations = arguments.required("iterations").count(1, limits::slices),
          .middle_rounds = arguments.required("middle-rounds").count(0, limits::slices)};
}

/// Returns the modelled times of one run. `arguments` have one value for each option.
Prediction prediction_for(const Arguments& arguments, const LocalRun& run) {
  const Plan& plan = run.plan;
  // GCC 12 destroys a nested aggregate twice if a later initialiser throws, so all that may throw comes first.
  const Forecast rounds = rounds_for(arguments, run);
  const auto async_iterations = arguments.count("async-iterations", 1, limits::steps);
  PredictionInput input{{plan.slices,
                         plan.options.costs,
                         std::vector<model::Chain::Rank>(static_cast<std::size_t>(plan.time_ranks())),
                         {plan.options}},
                        arguments.has("platform"),
                        rounds.iterations,
                        async_iterations};
  input.basis_seconds = plan.basis_cost;
  if (input.iterations > plan.slices) {
    arguments.required("iterations").fail("cannot be more than --slices, when Parareal has ended");
  }
  std::vector<std::string> warnings;
  if (input.knows_network) {
    const Platform platform(arguments.text("platform"));
    const Placement placement = placement_from(arguments);
    input.chain = chain_on(platform, placement, plan, arguments.required("payload").count(1, limits::payload));
    warnings = platform.warnings_for(names_in(place_ranks(platform, placement.of(plan), plan.ranks)));
  } else {
    arguments.refuse({"payload", "placement", "hostfile", "contention", "ranks-per-node"}, "needs --platform");
  }
  if (plan.has_ladder()) {
    input.chain.window = plan.slices_at_once();
    add_ladder(input.chain, plan.fine.steps, plan.coarse.steps, rounds.middle_rounds);
  }
  if (needs_forecast(arguments, run)) {
    warnings.emplace_back("the iterations are only a rough forecast; 'parareal simulate' gives the true ones");
  }
  if (const auto overhead = arguments.get("overhead")) {
    input.overhead = overhead->within(0, limits::seconds);
  }
  if (const auto measured = arguments.get("measured")) {
    input.measured_seconds = measured->positive();
  }
  if (input.chain.ranks.size() != plan.slices) {
    arguments.refuse({"overhead", "measured"}, "belongs to the paper's formula, which has one slice per rank");
  }
  Prediction prediction = predict(input);
  prediction.warnings = warnings;
  if (plan.space_ranks > 1) {
    prediction.warnings.emplace_back("async and eager cannot run with --space-ranks, so pass over their times");
  }
  prediction.iterations = arguments.has("iterations") ? std::nullopt : std::optional(input.iterations);
  prediction.auto_reason = plan.automatic ? std::optional(plan.reason) : std::nullopt;
  if (prediction.implied_overhead.value_or(0) < 0) {
    prediction.warnings.emplace_back(
        "--measured is below the ideal time, so the costs or the iteration count cannot be those of that run");
  }
  return prediction;
}

/// Returns a modelled run of the pipelined schedule as a sweep would list it.
SweepRun modelled_run(const Arguments& point, const LocalRun& run, const Prediction& prediction) {
  constexpr double forecast_error = 1.5; // The factor by which a rough forecast of the iterations may be off.
  SweepRun row{{.basis = "modelled",
                .where = {},
                .schedule = Schedule::pipelined,
                .ranks = run.plan.ranks,
                .slices = run.plan.slices,
                .converged = true,
                .iterations = prediction.iterations ? *prediction.iterations
                                                    : point.required("iterations").count(1, limits::slices),
                .seconds = prediction.pipelined,
                .sequential_seconds = prediction.sequential,
                .speedup = prediction.sequential / prediction.pipelined,
                .cost_fine = run.plan.options.costs.fine,
                .cost_coarse = run.plan.options.costs.coarse},
               point.text("platform", "a network that costs nothing"),
               "quiet"};
  row.model_seconds = row.seconds;
  if (needs_forecast(point, run)) {
    row.seconds_range = {row.seconds / forecast_error, row.seconds * forecast_error};
  }
  return row;
}

} // namespace

int predict_command(const Arguments& arguments) {
  (void)arguments.required("slices");
  const std::vector<Arguments> grid =
      vary(vary({arguments}, "ranks", arguments.list("ranks")), "iterations", iterations_from(arguments));
  check_destinations(arguments);
  std::vector<Prediction> predictions;
  std::vector<SweepRun> rows;
  for (const Arguments& point : grid) {
    const LocalRun run = run_to_predict(point);
    rows.push_back(modelled_run(point, run, predictions.emplace_back(prediction_for(point, run))));
  }
  if (grid.size() == 1) {
    const char* caution = "async is a lower bound: it needs more iterations than sync; give --async-iterations.\n";
    deliver(arguments, predictions[0],
            fields_text(predictions[0]) + (arguments.has("async-iterations") ? "" : caution));
    return done;
  }
  const Recommendation advice = recommend(rows, "modelled").at(0);
  const int ranks = advice.time_to_solution ? advice.time_to_solution->ranks : rows[0].ranks;
  // The rows of one number of ranks lie together, and the middle one has the middle of the iterations.
  const auto first = std::ranges::find(rows, ranks, &SweepRun::ranks) - rows.begin();
  Prediction chosen =
      predictions.at(static_cast<std::size_t>(first + std::ranges::count(rows, ranks, &SweepRun::ranks) / 2));
  chosen.recommendation = advice;
  deliver(arguments, chosen, advice_text(advice));
  return done;
}

} // namespace parareal::cli
