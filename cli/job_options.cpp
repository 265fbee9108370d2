#include "job_options.hpp"

#include "base/limits.hpp"
#include "io/words.hpp"
#include "mesh/apartment.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace parareal::cli {
namespace {

template <class T, class Convert> void set(T& target, const std::optional<Value>& value, Convert convert) {
  if (value) {
    target = static_cast<T>(std::invoke(convert, *value));
  }
}

auto counting(std::size_t least, std::size_t most) {
  return [=](const Value& value) { return value.count(least, most); };
}

Schedule schedule_of(const Value& value) {
  try {
    return schedule_named(lowered(value.text));
  } catch (const InputError& error) {
    value.fail(error.what());
  }
}

std::vector<Assignment> assignments(const Arguments& arguments, const char* name, double (Value::*convert)() const) {
  std::vector<Assignment> list;
  for (const Value& value : arguments.all(name)) {
    const auto [tag, number] = value.sides('=', "TAG=VALUE");
    list.push_back({tag.text, (number.*convert)()});
  }
  return list;
}

HeatData heat_from(const Arguments& arguments, bool apartment) {
  HeatData heat{.dirichlet = assignments(arguments, "dirichlet", &Value::real),
                .flux = assignments(arguments, "flux", &Value::real),
                .diffusivity = assignments(arguments, "diffusivity", &Value::positive),
                .source = assignments(arguments, "source", &Value::real)};
  for (const Value& value : arguments.all("robin")) {
    const auto [tag, numbers] = value.sides('=', "TAG=COEFFICIENT,AMBIENT");
    const auto [coefficient, ambient] = numbers.sides(',', "TAG=COEFFICIENT,AMBIENT");
    if (numbers.list().size() != 2) {
      value.fail("expected TAG=COEFFICIENT,AMBIENT, with decimal points and not commas");
    }
    heat.robin.push_back({tag.text, coefficient.within(0, 1e300), ambient.real()});
  }
  const auto cools = [](const auto& entry) { return entry.tag == "conditioner" || entry.tag == "1"; };
  if (apartment && std::ranges::none_of(heat.flux, cools) && std::ranges::none_of(heat.robin, cools)) {
    heat.dirichlet.insert(heat.dirichlet.begin(), {"conditioner", 23});
  }
  return heat;
}

ProblemKind kind_from(const Arguments& arguments) {
  const std::vector<std::string> matrices{"mass", "stiffness", "system", "input", "input-values", "output-matrix"};
  arguments.exclude("problem", {"mesh"});
  arguments.exclude("problem", matrices);
  arguments.exclude("mesh", matrices);
  arguments.exclude("stiffness", {"system"});
  ProblemKind kind = ProblemKind::apartment;
  if (arguments.has("stiffness") || arguments.has("system")) {
    kind = ProblemKind::matrices;
  } else {
    arguments.refuse(matrices, "needs --stiffness or --system");
    kind = arguments.has("mesh") ? ProblemKind::mesh : kind;
    set(kind, arguments.get("problem"), [](const Value& value) {
      return value.choice({"apartment", "brusselator", "lorenz"});
    });
  }
  if (kind != ProblemKind::apartment) {
    arguments.refuse({"nodes", "min-cell"}, "applies only to the apartment");
  }
  if (kind != ProblemKind::apartment && kind != ProblemKind::mesh) {
    arguments.refuse({"dirichlet", "flux", "robin", "diffusivity", "source"},
                     "applies only to the apartment or a --mesh");
  }
  if (arguments.has("input") != arguments.has("input-values")) {
    throw InputError("--input and --input-values need each other");
  }
  return kind;
}

ProblemSpec problem_from(const Arguments& arguments) {
  const ProblemKind kind = kind_from(arguments);
  ProblemSpec problem{.kind = kind,
                      .nodes = kind == ProblemKind::apartment ? apartment_nodes : 0,
                      .mesh = arguments.text("mesh"),
                      .heat = heat_from(arguments, kind == ProblemKind::apartment),
                      .mass = arguments.text("mass"),
                      .stiffness = arguments.text("stiffness"),
                      .system = arguments.text("system"),
                      .input = arguments.text("input"),
                      .output_matrix = arguments.text("output-matrix")};
  set(problem.nodes, arguments.get("nodes"), counting(fewest_apartment_nodes, limits::unknowns));
  set(problem.min_cell, arguments.get("min-cell"), [](const Value& value) { return value.within(1e-7, 10); });
  for (const Value& value : arguments.list("input-values")) {
    problem.input_values.push_back(value.real());
  }
  if (const auto initial = arguments.get("initial")) {
    std::error_code error;
    const bool numeric = to_real(initial->text) || (!std::filesystem::exists(initial->text, error) &&
                                                    !why_not_real(initial->text).ends_with("not a finite number"));
    if (numeric) {
      problem.initial_values = {initial->real()};
    } else {
      problem.initial_file = initial->text;
    }
  }
  return problem;
}

void read_stepping(const Arguments& arguments, const std::string& name, Stepping& stepping) {
  set(stepping.scheme, arguments.get(name), [](const Value& value) {
    return value.choice({"backward-euler", "trapezoidal"});
  });
  set(stepping.steps, arguments.get(name + "-steps"), counting(1, limits::steps));
}

void read_sizes(const Arguments& arguments, std::optional<int> ranks, JobSpec& job) {
  set(job.slices, arguments.get("slices"), counting(1, limits::slices));
  job.ranks =
      ranks.value_or(static_cast<int>(job.options.window == 0 ? job.slices : std::min(job.slices, job.options.window)));
  set(job.ranks, arguments.get("ranks"), counting(1, limits::ranks));
  if (!arguments.has("slices")) {
    job.slices = std::max<std::size_t>(ranks ? job.slices : 1, static_cast<std::size_t>(job.ranks));
  }
  set(job.t_start, arguments.get("t-start"), &Value::real);
  job.t_end = job.t_start + static_cast<double>(job.slices) / 5;
  set(job.t_end, arguments.get("t-end"), &Value::real);
  const double length = job.discretisation().slice_length;
  if (!(length > 0) || !std::isfinite(length)) {
    throw InputError(fmt::format("--t-end ({}) must come after --t-start ({})", job.t_end, job.t_start));
  }
}

} // namespace

Options options_from(const Arguments& arguments) {
  Options options;
  set(options.schedule, arguments.get("schedule"), schedule_of);
  set(options.tolerance, arguments.get("tolerance"), &Value::positive);
  set(options.max_iterations, arguments.get("max-iterations"), counting(1, limits::steps));
  set(options.window, arguments.get("window"), counting(1, limits::slices));
  if (arguments.has("cost-fine") != arguments.has("cost-coarse")) {
    throw InputError("--cost-fine and --cost-coarse need each other");
  }
  const auto cost = [](const Value& value) {
    return Value{fmt::format("{}", value.positive()), value.origin}.within(0, limits::seconds);
  };
  set(options.costs.fine, arguments.get("cost-fine"), cost);
  set(options.costs.coarse, arguments.get("cost-coarse"), cost);
  set(options.payload, arguments.get("payload"), counting(1, limits::payload));

  Perturbation& perturbation = options.perturbation;
  set(perturbation.jitter, arguments.get("jitter"), [](const Value& value) { return value.within(0, 5); });
  set(perturbation.seed, arguments.get("seed"), counting(0, std::size_t{1} << 53U));
  for (const Value& value : arguments.all("slow-rank")) {
    const auto [rank, factor] = value.sides('=', "RANK=FACTOR");
    perturbation.slow_ranks[static_cast<int>(rank.count(0, limits::ranks))] = factor.within(1e-6, 1e6);
  }
  if (const auto stall = arguments.get("stall")) {
    const std::vector<Value> parts = stall->list();
    if (parts.size() != 2) {
      stall->fail("expected PROBABILITY,SECONDS, with decimal points and not commas");
    }
    perturbation.stall_probability = parts[0].within(0, 1);
    perturbation.stall_seconds = parts[1].within(0, limits::seconds);
  }
  return options;
}

JobSpec job_from(const Arguments& arguments, std::optional<int> ranks) {
  JobSpec job{.problem = problem_from(arguments),
              .options = options_from(arguments),
              .verify = arguments.has("verify"),
              .output = arguments.text("output"),
              .overwrite = arguments.has("overwrite")};
  read_sizes(arguments, ranks, job);
  read_stepping(arguments, "fine", job.fine);
  read_stepping(arguments, "coarse", job.coarse);
  Checkpointing& checkpoint = job.options.checkpoint;
  checkpoint = {.directory = arguments.text("checkpoint"), .resume = arguments.has("resume")};
  set(checkpoint.interval, arguments.get("checkpoint-interval"),
      [](const Value& value) { return value.within(0, limits::seconds); });
  if (checkpoint.directory.empty()) {
    arguments.refuse({"resume", "checkpoint-interval"}, "needs --checkpoint");
  }
  if (const auto& slow = job.options.perturbation.slow_ranks; !slow.empty() && slow.rbegin()->first >= job.ranks) {
    arguments.required("slow-rank")
        .fail(fmt::format("there is no rank {}: the {} ranks count from 0", slow.rbegin()->first, job.ranks));
  }
  validate(job.options, job.slices, job.ranks);
  return job;
}

Placement placement_from(const Arguments& arguments) {
  Placement placement{.hostfile = arguments.text("hostfile")};
  set(placement.spread, arguments.get("placement"), [](const Value& value) {
    return value.choice({"packed", "spread"});
  });
  return placement;
}

bool reduce_from(const Arguments& arguments) {
  return !arguments.has("numerics") || arguments.required("numerics").choice({"full", "reduced"}) == 1;
}

std::vector<std::string> mpiexec_from(const Arguments& arguments) {
  std::vector<std::string> words = split(arguments.text("mpiexec"), ' ');
  std::erase(words, "");
  return words;
}

std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                            const std::vector<Value>& values) {
  if (values.empty()) {
    return bases;
  }
  if (bases.size() * values.size() > limits::sweep_runs) {
    values[0].fail(fmt::format("the grid has more runs than the limit of {}", limits::sweep_runs));
  }
  std::vector<Arguments> varied;
  for (const Arguments& base : bases) {
    for (const Value& value : values) {
      varied.push_back(base.with(name, same_word(value.text, "none") ? std::nullopt : std::optional(value)));
    }
  }
  return varied;
}

} // namespace parareal::cli
