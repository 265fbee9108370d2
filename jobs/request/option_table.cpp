#include "jobs/request/option_table.hpp"

#include "jobs/request/problem_options.hpp"
#include "numerics/io/words.hpp"
#include "numerics/mesh/apartment.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

namespace parareal {

void describe(const JsonNode& json, Scheme& scheme) {
  auto row = std::ranges::find(scheme_table, scheme.name, &Scheme::name) - scheme_table.begin();
  json.one_of(names_in(scheme_table), row);
  scheme = scheme_table.at(static_cast<std::size_t>(row));
}

/// Every value of --coarse: first the schemes, and then the other kinds of coarse solver.
static std::vector<CoarseType> coarse_types() {
  std::vector<CoarseType> types;
  for (const Scheme& scheme : scheme_table) {
    types.push_back({CoarseKind::stepped, scheme});
  }
  types.insert(types.end(), {{CoarseKind::fitted}, {CoarseKind::reduced}, {CoarseKind::ladder}});
  return types;
}

static std::vector<std::string> coarse_names() {
  std::vector<std::string> names;
  std::ranges::transform(coarse_types(), std::back_inserter(names), &CoarseType::name);
  return names;
}

std::string CoarseType::name() const {
  switch (kind) {
  case CoarseKind::fitted:
    return "fitted";
  case CoarseKind::reduced:
    return "reduced";
  case CoarseKind::ladder:
    return "ladder";
  default:
    return std::string(scheme.name);
  }
}

void describe(const JsonNode& json, CoarseType& type) {
  const std::vector<std::string> names = coarse_names();
  auto place = std::ranges::find(names, type.name()) - names.begin();
  json.one_of(names, place);
  type = coarse_types().at(static_cast<std::size_t>(place));
}

void describe(const JsonNode& json, Numerics& numerics) { json.one_of({"reduced", "full"}, numerics); }
void describe(const JsonNode& json, OutputFormat& format) { json.one_of({"vtk", "xdmf"}, format); }
void describe(const JsonNode& json, StateFormat& format) { json.one_of({"text", "npy"}, format); }
void describe(const JsonNode& json, Relaxation& relaxation) { json.one_of({"f", "fcf"}, relaxation); }
void describe(const JsonNode& json, Solver& solver) { json.one_of({"auto", "direct", "iterative"}, solver); }

namespace {

using namespace binding;

Scheme scheme_of(const Value& value) { return scheme_table.at(value.choice(names_in(scheme_table))); }

CoarseType coarse_of(const Value& value) { return coarse_types().at(value.choice(coarse_names())); }
Numerics numerics_of(const Value& value) { return static_cast<Numerics>(value.choice({"reduced", "full"})); }
OutputFormat format_of(const Value& value) { return static_cast<OutputFormat>(value.choice({"vtk", "xdmf"})); }
StateFormat state_format_of(const Value& value) { return static_cast<StateFormat>(value.choice({"text", "npy"})); }
Relaxation relaxation_of(const Value& value) { return static_cast<Relaxation>(value.choice({"f", "fcf"})); }

Solver solver_of(const Value& value) { return static_cast<Solver>(value.choice({"auto", "direct", "iterative"})); }

Schedule schedule_of(const Value& value) {
  try {
    return schedule_named(lowered(value.text));
  } catch (const InputError& error) {
    value.fail(error.what());
  }
}

/// Reads a positive time, in seconds.
double cost(const Value& value) {
  if (!(value.time() > 0)) {
    value.fail("must be positive, not " + value.text);
  }
  return value.time_within(0, limits::seconds);
}

/// Reads a share above 0 and up to 1.
double share(const Value& value) {
  (void)value.positive();
  return value.within(0, 1);
}

/// Reads the budget of an assessment.
double budget(const Value& value) {
  (void)value.positive();
  return value.within(0, limits::steps);
}

/// Adds a value for the number of ranks in `key`, which is at least `least`. A second, different value is refused.
template <class T> void add_entry(std::map<int, T>& entries, const Value& key, std::size_t least, const T& value) {
  if (entries.try_emplace(static_cast<int>(key.count(least, limits::ranks)), value).first->second != value) {
    key.fail("gives two different values for " + key.text);
  }
}

/// Binds --slow-rank RANK=FACTOR.
Binding slow_rank(Perturbation& perturbation) {
  return {{field("slow_rank", perturbation.slow_ranks)}, [&](const Value& value) {
            const auto [rank, factor] = value.sides('=', "RANK=FACTOR");
            add_entry(perturbation.slow_ranks, rank, 0, factor.within(1e-6, 1e6));
          }};
}

/// Binds --contention CORES=FACTOR,...
Binding contention(std::map<int, double>& factors) {
  return {{field("contention", factors)}, [&](const Value& value) {
            for (const Value& entry : value.list()) {
              const auto [cores, factor] = entry.sides('=', "CORES=FACTOR,..., with decimal points and not commas");
              add_entry(factors, cores, 1, factor.within(0.1, 100));
            }
            if (factors.contains(1) && factors.at(1) != 1) {
              value.fail("the costs are those of one busy core, so its factor must be 1");
            }
          }};
}

/// Binds --cost-space RANKS=FINE,COARSE.
Binding space_cost(CostRequest& imposed) {
  return {{field("cost_space", imposed.by_space_ranks)}, [&](const Value& value) {
            const auto [ranks, costs] = value.sides('=', "RANKS=FINE,COARSE");
            const std::vector<Value> parts = costs.list();
            if (parts.size() != 2) {
              value.fail("expected RANKS=FINE,COARSE, with decimal points and not commas");
            }
            add_entry(imposed.by_space_ranks, ranks, 1, std::pair(cost(parts[0]), cost(parts[1])));
          }};
}

/// Binds --stall PROBABILITY,SECONDS.
Binding stall(Perturbation& perturbation) {
  return {
      {field("stall_probability", perturbation.stall_probability), field("stall_seconds", perturbation.stall_seconds)},
      [&](const Value& value) {
        const std::vector<Value> parts = value.list();
        if (parts.size() != 2) {
          value.fail("expected PROBABILITY,SECONDS, with decimal points and not commas");
        }
        perturbation.stall_probability = parts[0].within(0, 1);
        perturbation.stall_seconds = parts[1].time_within(0, limits::seconds);
      }};
}

/// Binds --tolerance, which also sets `tolerance_given`. The row of --relative-tolerance stores that field in JSON.
Binding tolerance(Options& options) {
  return {{field("tolerance", options.tolerance), {&options.tolerance_given, [](const JsonNode&) {}}},
          [&](const Value& value) {
            options.tolerance = value.positive();
            options.tolerance_given = true;
          }};
}

/// Binds --relative-tolerance. It also stores `tolerance_given`, although --tolerance sets it, because that field is
/// newer than the row of --tolerance, and new JSON fields go last.
Binding relative_tolerance(Options& options) {
  const auto given = [&](const JsonNode& json) {
    options.tolerance_given |= json.reading(); // In a record without the field, the tolerance was always fixed.
    json.if_stored("tolerance_given", options.tolerance_given);
  };
  return {{field("relative_tolerance", options.relative_tolerance), {nullptr, given}}, [&](const Value& value) {
            options.relative_tolerance = value.positive();
            if (options.relative_tolerance >= 1) {
              value.fail("is a share of the solution's size, such as 1e-6, so it must be below 1");
            }
          }};
}

/// Adds a field to a binding. The field travels with the option's own, but is not read from the option's text.
Binding also(Binding binding, Binding::Field field) {
  binding.fields.push_back(std::move(field));
  return binding;
}

} // namespace

// The rows are in the order of their JSON fields, so a new one goes last. The help of --problem is empty here, because
// the command line fills it in from the problem table.
std::vector<OptionRow> option_table(Request& request) {
  using enum Flag::Kind;
  using enum OptionScope;
  ProblemRequest& problem = request.problem;
  HeatData& heat = problem.heat;
  Options& options = request.options;
  MethodRequest& method = request.method;
  CostRequest& costs = request.costs;
  // clang-format off
  return {
      {{"problem", "NAME", ""},
       Topic::problem, built_in, sets("problem", problem.name)},
      {{"nodes", "N", "about how many points the mesh of the apartment has (default 33800)"},
       Topic::grid, built_in, sets("nodes", problem.nodes, counting(fewest_apartment_nodes, limits::unknowns))},
      {{"min-cell", "METRES", "refine the apartment's mesh down to cells of this size"},
       Topic::grid, built_in, sets("min_cell", problem.min_cell, within(1e-7, 10))},
      {{"mesh", "FILE", "solve the heat equation on this mesh from Gmsh, TetGen or Medit", path},
       Topic::mesh, built_in, sets("mesh", problem.mesh)},
      {{"dirichlet", "TAG=VALUE", "hold a boundary at a value or a formula; TAG is its name, its number or all; may be repeated", repeated},
       Topic::heat, built_in, adds("dirichlet", heat.dirichlet, assignment(problem, "txyz"))},
      {{"flux", "TAG=VALUE", "the heat that flows in through a boundary, per area; may be repeated", repeated},
       Topic::heat, built_in, adds("flux", heat.flux, assignment(problem, "txyzu"))},
      {{"robin", "TAG=COEFFICIENT,AMBIENT", "convection at a boundary, with a flux of COEFFICIENT * (AMBIENT - u); may be repeated", repeated},
       Topic::heat, built_in, adds("robin", heat.robin, exchange(problem, "TAG=COEFFICIENT,AMBIENT", 1e300))},
      {{"diffusivity", "TAG=VALUE", "a region's diffusivity (default 1); may be repeated", repeated},
       Topic::heat, built_in, adds("diffusivity", heat.diffusivity, assignment(problem, "txyzu", &Value::positive))},
      {{"source", "TAG=VALUE", "the heat that a region makes, per volume (default 0); may be repeated", repeated},
       Topic::heat, built_in, adds("source", heat.source, assignment(problem, "txyzu"))},
      {{"mass", "FILE", "the mass matrix M, in Matrix Market format (default: the identity)", path},
       Topic::matrices, built_in, sets("mass", problem.mass)},
      {{"stiffness", "FILE", "solve M u' = -K u + f with this matrix as K", path},
       Topic::matrices, built_in, sets("stiffness", problem.stiffness)},
      {{"system", "FILE", "solve M u' = A u + f with this matrix as A", path},
       Topic::matrices, built_in, sets("system", problem.system)},
      {{"input", "FILE", "the matrix B of the load f = B v", path},
       Topic::matrices, built_in, sets("input", problem.input)},
      {{"input-values", "VALUE,...", "the entries of v in the load f = B v, as numbers or formulas of t"},
       Topic::matrices, built_in, sets("input_values", problem.input_values, inputs(problem))},
      {{"output-matrix", "FILE", "the matrix C of the outputs C u, which --output writes as CSV", path},
       Topic::matrices, built_in, sets("output_matrix", problem.output_matrix)},
      {{"initial", "VALUE|FILE", "the initial state, as a number, a formula or a file (default 30 in the apartment, and 0 for a mesh or matrices)", path},
       Topic::problem, built_in, initial(problem)},
      {{"schedule", "NAME", "when the ranks solve, send and wait: " + alternatives(names_in(schedule_table))},
       Topic::run, program, sets("schedule", method.schedule, schedule_of)},
      {{"ranks", "N", "the number of MPI processes"},
       Topic::run, program, sets("ranks", request.ranks, counting(1, limits::ranks))},
      {{"slices", "N", "the number of time slices, which must be at least the ranks in time"},
       Topic::time, built_in, sets("slices", request.slices, counting(1, limits::slices))},
      {{"window", "N", "iterate on only N slices at a time, which bounds the memory"},
       Topic::run, program, sets("window", options.window, counting(1, limits::slices))},
      {{"t-start", "TIME", "the start time (default 0)"},
       Topic::time, built_in, sets("t_start", request.t_start, &Value::time)},
      {{"t-end", "TIME", "the end time, in seconds or with the unit min, h or d (default 0.2 for each slice)"},
       Topic::time, built_in, sets("t_end", request.t_end, &Value::time)},
      {{"fine", "SCHEME", "the fine solver's scheme: " + choices_text(names_in(scheme_table))},
       Topic::time, built_in, sets("fine", request.fine.scheme, scheme_of)},
      {{"fine-steps", "N", "the fine solver's steps in each slice (default 100)"},
       Topic::time, built_in, sets("fine_steps", request.fine.steps, counting(1, limits::steps))},
      {{"coarse", "KIND", "the coarse solver: " + choices_text(coarse_names()) + "; fitted and reduced are for linear problems"},
       Topic::time, built_in, sets("coarse", method.coarse, coarse_of)},
      {{"coarse-steps", "N", "the coarse solver's steps in each slice (default 1), the solves of a fitted one (default 3), or a stepper's fewest stable steps"},
       Topic::time, built_in, sets("coarse_steps", method.coarse_steps, counting(1, limits::steps))},
      {{"tolerance", "VALUE", "stop when no slice end changes by more than this (default 1e-6, scaled if the solution is below 0.1 or above 1000)"},
       Topic::time, program, tolerance(options)},
      {{"max-iterations", "N", "give up after this many iterations"},
       Topic::run, program, sets("max_iterations", options.max_iterations, counting(1, limits::steps))},
      {{"cost-fine", "SECONDS", "take the fine solver to need this long for one slice"},
       Topic::costs, program, sets("cost_fine", costs.per_slice.fine, cost)},
      {{"cost-coarse", "SECONDS", "take the coarse solver to need this long for one slice"},
       Topic::costs, program,
       also(sets("cost_coarse", costs.per_slice.coarse, cost), field("cost_batch", costs.per_slice.batch))},
      {{"jitter", "SIGMA", "vary each fine solve's cost by a random log-normal factor; 0.2 is about 20%"},
       Topic::run, program, sets("jitter", options.perturbation.jitter, within(0, 5))},
      {{"slow-rank", "RANK=FACTOR", "make one rank, counted from 0, this many times slower; may be repeated", repeated},
       Topic::run, program, slow_rank(options.perturbation)},
      {{"stall", "PROBABILITY,SECONDS", "with this probability, freeze a rank for so long before a fine solve"},
       Topic::run, program, stall(options.perturbation)},
      {{"seed", "N", "the seed of the random numbers for --jitter and --stall (default 0)"},
       Topic::run, program, sets("seed", options.perturbation.seed, counting(0, std::size_t{1} << 53U))},
      {{"payload", "BYTES", "the size of the message that carries one state (default: the state's own size)"},
       Topic::costs, program, sets("payload", options.payload, counting(1, limits::payload))},
      {{"checkpoint", "DIR", "save the slices in this directory; SIGTERM, SIGINT and SIGUSR1 then save and stop", path},
       Topic::checkpoints, built_in, sets("checkpoint", options.checkpoint.directory)},
      {{"checkpoint-interval", "SECONDS", "the time between saves (default: so that saving takes 1% of the run)"},
       Topic::checkpoints, built_in,
       sets("checkpoint_interval", options.checkpoint.interval, lasting(0, limits::seconds))},
      {{"resume", "", "go on from the checkpoint, if there is one"},
       Topic::checkpoints, built_in, sets("resume", options.checkpoint.resume)},
      {{"verify", "", "also step sequentially, and report the true error and the measured speedup"},
       Topic::results, built_in, sets("verify", request.verify)},
      {{"output", "DIR", "write the state at the end of each slice, as VTK for a mesh and otherwise as CSV", path},
       Topic::results, built_in, sets("output", request.output)},
      {{"overwrite", "", "replace earlier results or an earlier checkpoint"},
       Topic::results, program, sets("overwrite", request.overwrite)},
      {{"numerics", "KIND", "reduced (default) computes a linear problem on a few of its modes, and full on all unknowns"},
       Topic::numerics, built_in, sets("numerics", method.numerics, numerics_of)},
      {{"program", "FILE", "your own program, which calls the library; to simulate it, build it with parareal_add_program", path},
       Topic::program, program, also(sets("program", request.program, &Value::text), field("arguments", request.arguments))},
      {{"relative-tolerance", "SHARE", "stop when no slice end changes by more than this share of the solution's size, or than --tolerance"},
       Topic::time, program, relative_tolerance(options)},
      {{"restarts", "N", "if a rank or a node is lost, go on from the checkpoint on the others, at most N times"},
       Topic::restarts, built_in, sets("restarts", request.restarts, counting(0, limits::restarts))},
      {{"lost-after", "SECONDS", "with --restarts, count a rank as lost once it is silent for this long (default 10)"},
       Topic::checkpoints, built_in, sets("lost_after", request.lost_after, lasting(1, limits::seconds))},
      {{"restart-cost", "SECONDS", "the pause from a loss until the run goes on (default 1)"},
       Topic::restart_costs, built_in, sets("restart_cost", request.restart_cost, lasting(0, limits::seconds))},
      {{"checkpoint-cost", "SECONDS", "the time to save one slice (default 0.2 ms, plus its bytes at 1 GB/s)"},
       Topic::restart_costs, built_in, sets("checkpoint_cost", request.checkpoint_cost, lasting(0, limits::seconds))},
      {{"conductivity", "TAG=VALUE", "a region's thermal conductivity, which may depend on u; may be repeated", repeated},
       Topic::heat, built_in, adds("conductivity", heat.conductivity, assignment(problem, "txyzu", &Value::positive))},
      {{"capacity", "TAG=VALUE", "a region's density times its specific heat, which may depend on u; may be repeated", repeated},
       Topic::heat, built_in, adds("capacity", heat.capacity, assignment(problem, "txyzu", &Value::positive))},
      {{"radiation", "TAG=EMISSIVITY,AMBIENT", "radiation between a boundary and its surroundings, in SI units; may be repeated", repeated},
       Topic::heat, built_in, adds("radiation", heat.radiation, exchange(problem, "TAG=EMISSIVITY,AMBIENT", 1))},
      {{"temperature-unit", "UNIT", "celsius or kelvin, which --radiation needs to know"},
       Topic::heat, built_in, sets("temperature_unit", heat.unit, temperature_unit)},
      {{"table", "NAME=FILE[:COLUMN]", "define NAME(...) for formulas from a weather file, CSV or plain columns; may be repeated", repeated_path},
       Topic::tables, built_in, adds("table", problem.tables, table(problem))},
      {{"probe", "NAME=X,Y[,Z]", "record the value at this point after every fine step; may be repeated", repeated},
       Topic::heat, built_in, adds("probe", problem.probes, probe(problem))},
      {{"scale", "FACTOR", "multiply the mesh's coordinates, such as by 0.001 for millimetres"},
       Topic::heat, built_in, sets("scale", problem.scale, within(1e-12, 1e12))},
      {{"lumped-mass", "", "make the mass matrix diagonal, which avoids overshoots at sudden changes"},
       Topic::heat, built_in, sets("lumped_mass", heat.lumped)},
      {{"estimate-error", "", "also run with half the time step, to estimate the step's error at the end time"},
       Topic::results, built_in, sets("estimate_error", request.estimate_error)},
      {{"output-format", "NAME", "for a mesh, vtk (default), or xdmf, which stores the mesh only once"},
       Topic::results, built_in, sets("output_format", request.output_format, format_of)},
      {{"output-every", "N", "write only the end of every Nth slice, and of the last (default 1)"},
       Topic::results, built_in, sets("output_every", request.output_every, counting(1, limits::slices))},
      {{"accelerate", "", "save iterations by learning from each slice's earlier solves, for up to 16 more states of memory each"},
       Topic::time, program, sets("accelerate", method.accelerate)},
      {{"auto", "", "choose the coarse solver, acceleration, the schedule and the sparse solver, unless you give them"},
       Topic::time, built_in, sets("auto", method.automatic)},
      {{"cost-step", "SECONDS", "take one step of a stepper, or one sparse solve, to need this long; it replaces --cost-fine and --cost-coarse"},
       Topic::costs, program, sets("cost_step", costs.per_solve, cost)},
      {{"coarsening", "N", "under multilevel, a step of each level spans N steps of the level below (default 4)"},
       Topic::levels, program, sets("coarsening", options.coarsening, counting(2, limits::slices))},
      {{"levels", "N", "under multilevel, use at most N levels, counting the two solvers' own (default: as many as pay)"},
       Topic::levels, program, sets("levels", options.levels, counting(2, limits::levels))},
      {{"relaxation", "KIND", "under multilevel, f (default) makes one fine solve in each iteration, and fcf makes two"},
       Topic::levels, program, sets("relaxation", options.relaxation, relaxation_of)},
      {{"fine-command", "COMMAND", "your program as the fine solver; it may use {input}, {output}, {start}, {end}, {slice}, {dir}, {steps} and {emit}"},
       Topic::commands, built_in, sets("fine_command", problem.commands.fine)},
      {{"coarse-command", "COMMAND", "your program as the coarse solver, which is not needed if the fine one has {steps}"},
       Topic::commands, built_in, sets("coarse_command", problem.commands.coarse)},
      {{"state-format", "NAME", "the format of those programs' files: text (default), with one number on each line, or npy"},
       Topic::commands, built_in, sets("state_format", problem.commands.format, state_format_of)},
      {{"command-timeout", "SECONDS", "end a call of those programs after this long"},
       Topic::commands, built_in, sets("command_timeout", problem.commands.timeout, cost)},
      {{"command-retries", "N", "repeat a call that fails up to N times (default 0)"},
       Topic::commands, built_in, sets("command_retries", problem.commands.retries, counting(0, limits::restarts))},
      {{"solver", "KIND", "the sparse solver: direct, iterative (in far less memory), or auto (default), which is direct if that fits"},
       Topic::time, built_in, sets("solver", method.solver, solver_of)},
      {{"space-ranks", "N", "divide each state among N of the ranks (default 1)"},
       Topic::run, built_in, sets("space_ranks", request.space_ranks, counting(1, limits::ranks))},
      {{"cost-space", "RANKS=FINE,COARSE", "the seconds that the two solvers need for one slice with this many --space-ranks; may be repeated", repeated},
       Topic::costs, built_in, also(space_cost(costs), field("cost_profile", costs.per_slice.profile))},
      {{"time-format", "NAME=FORMAT", "how the table NAME writes its times, in the letters of strptime, such as %Y,%j,%H%M; may be repeated", repeated},
       Topic::tables, built_in, table_time_format(problem)},
      {{"missing", "NAME=VALUE,...", "the numbers that stand for a missing value in the table NAME, or none; may be repeated", repeated},
       Topic::tables, built_in, table_missing(problem)},
      {{"error-share", "SHARE", "stop within this share of the error that the fine solver's own steps cause; it implies --coarse ladder"},
       Topic::time, program,
       also(sets("error_share", options.error_share, share), field("cost_rungs", costs.per_slice.rungs))},
      {{"replay", "FILE", "take the costs and the convergence from a run record or an assessment, and call no solver", path},
       Topic::replay, built_in,
       also(sets("replay", request.replay, &Value::text), field("given_iterations", request.given_iterations))},
      {{"budget", "SOLVES", "the most work to do, counted in fine solves of one slice (default 16)"},
       Topic::assessment, program, sets("budget", request.budget, budget)},
      {{"contention", "CORES=FACTOR,...", "the solvers take FACTOR times as long when this many cores of a node are busy"},
       Topic::nodes, program, contention(request.contention)},
      {{"ranks-per-node", "N", "put at most N ranks on each host"},
       Topic::nodes, program, sets("ranks_per_node", request.ranks_per_node, counting(1, limits::ranks))},
  };
  // clang-format on
}

} // namespace parareal
