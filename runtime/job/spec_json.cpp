#include "job/spec_json.hpp"

namespace parareal {

NLOHMANN_JSON_SERIALIZE_ENUM(ProblemKind, {{ProblemKind::apartment, "apartment"},
                                           {ProblemKind::brusselator, "brusselator"},
                                           {ProblemKind::lorenz, "lorenz"},
                                           {ProblemKind::mesh, "mesh"},
                                           {ProblemKind::matrices, "matrices"},
                                           {ProblemKind::program, "program"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Scheme, {{Scheme::backward_euler, name_of(Scheme::backward_euler)},
                                      {Scheme::trapezoidal, name_of(Scheme::trapezoidal)}})

void to_json(Json& json, Schedule schedule) { json = name_of(schedule); }
void from_json(const Json& json, Schedule& schedule) { schedule = schedule_named(json.get<std::string>()); }
void to_json(Json& json, const Assignment& a) { json = {{"tag", a.tag}, {"value", a.value}}; }
void from_json(const Json& json, Assignment& a) { a = {json.at("tag"), json.at("value")}; }
void to_json(Json& json, const Convection& c) {
  json = {{"tag", c.tag}, {"coefficient", c.coefficient}, {"ambient", c.ambient}};
}
void from_json(const Json& json, Convection& c) { c = {json.at("tag"), json.at("coefficient"), json.at("ambient")}; }

namespace {

template <class Spec, class Visit> void each_field(Spec& spec, Visit visit) {
  auto& problem = spec.problem;
  auto& options = spec.options;
  visit("problem", problem.kind);
  visit("nodes", problem.nodes);
  visit("min_cell", problem.min_cell);
  visit("mesh", problem.mesh);
  visit("dirichlet", problem.heat.dirichlet);
  visit("flux", problem.heat.flux);
  visit("robin", problem.heat.robin);
  visit("diffusivity", problem.heat.diffusivity);
  visit("source", problem.heat.source);
  visit("mass", problem.mass);
  visit("stiffness", problem.stiffness);
  visit("system", problem.system);
  visit("input", problem.input);
  visit("input_values", problem.input_values);
  visit("output_matrix", problem.output_matrix);
  visit("initial", problem.initial_values);
  visit("initial_file", problem.initial_file);
  visit("schedule", options.schedule);
  visit("ranks", spec.ranks);
  visit("slices", spec.slices);
  visit("window", options.window);
  visit("t_start", spec.t_start);
  visit("t_end", spec.t_end);
  visit("fine", spec.fine.scheme);
  visit("fine_steps", spec.fine.steps);
  visit("coarse", spec.coarse.scheme);
  visit("coarse_steps", spec.coarse.steps);
  visit("tolerance", options.tolerance);
  visit("max_iterations", options.max_iterations);
  visit("cost_fine", options.costs.fine);
  visit("cost_coarse", options.costs.coarse);
  visit("cost_batch", options.costs.batch);
  visit("jitter", options.perturbation.jitter);
  visit("slow_rank", options.perturbation.slow_ranks);
  visit("stall_probability", options.perturbation.stall_probability);
  visit("stall_seconds", options.perturbation.stall_seconds);
  visit("seed", options.perturbation.seed);
  visit("payload", options.payload);
  visit("checkpoint", options.checkpoint.directory);
  visit("checkpoint_interval", options.checkpoint.interval);
  visit("resume", options.checkpoint.resume);
  visit("verify", spec.verify);
  visit("output", spec.output);
  visit("overwrite", spec.overwrite);
}

} // namespace

Json json_of(const JobSpec& spec) {
  Json json;
  each_field(spec, [&](const char* name, const auto& value) { json[name] = value; });
  return json;
}

JobSpec spec_of(const Json& options) {
  JobSpec spec;
  each_field(spec, [&](const char* name, auto& value) {
    if (options.contains(name)) {
      options[name].get_to(value);
    }
  });
  return spec;
}

} // namespace parareal
