#include "analysis/published.hpp"

#include "analysis/prediction.hpp"
#include "analysis/published_runs.hpp"
#include "analysis/validation_summary.hpp"
#include "runtime/support/median.hpp"
#include "simulator/cluster.hpp"
#include "simulator/ping_pong.hpp"
#include "simulator/replay/replay.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// The ranks of Dora's runs that give the contention. The others are predicted from it.
constexpr std::array runs_for_contention{2, 8, 24};

/// Returns the plan of a pipelined run with one slice on each rank, and with these costs and iterations.
Plan published_plan(int ranks, std::size_t iterations, const Costs& costs) {
  Request request;
  request.ranks = ranks;
  request.slices = static_cast<std::size_t>(ranks);
  request.replay = "";
  request.given_iterations = iterations;
  request.costs.per_slice = costs;
  request.options.payload = sizeof(double);
  return draft_plan(request);
}

/// Simulates and models a run that took `seconds` on the `machine`.
ValidationCase published_case(const char* machine, const Plan& plan, const Platform& platform, double seconds) {
  const Record simulated = replay(replay_source(plan), plan, platform, {});
  return {.schedule = simulated.schedule,
          .ranks = plan.ranks,
          .slices = plan.slices,
          .basis = "real",
          .converged = true,
          .simulated_iterations = simulated.iterations,
          .real_iterations = plan.given_iterations.value(),
          .model_seconds = model_seconds(simulated, platform, {}),
          .simulated_seconds = simulated.seconds,
          .real_seconds = seconds,
          .real_min = seconds,
          .real_max = seconds,
          .real_runs = 1,
          .real_speedup = simulated.sequential.seconds / seconds,
          .machine = machine};
}

void add_daint(std::vector<ValidationCase>& cases) {
  const Platform platform(LoadedFile{"Piz Daint", platform_xml({.nodes = 128, .bandwidth = 10e9, .latency = 1.5e-6})});
  for (const published_runs::DaintRun& run : published_runs::daint) {
    Plan plan = published_plan(run.ranks, published_runs::daint_iterations, {run.cost_fine, run.cost_coarse});
    plan.options.payload = published_runs::daint_state_bytes;
    cases.push_back(published_case(run.on_gpus ? "Piz Daint, GPUs" : "Piz Daint, CPUs", plan, platform, run.seconds));
  }
}

void add_dora(std::vector<ValidationCase>& cases) {
  const auto gives_contention = [](const published_runs::DoraRun& run) {
    return std::ranges::count(runs_for_contention, run.ranks) > 0;
  };
  std::map<int, double> contention;
  for (const published_runs::DoraRun& run : published_runs::dora) {
    if (gives_contention(run)) {
      contention[run.ranks] = run.fine_in_run / run.fine_alone;
    }
  }
  const Platform platform(LoadedFile{"Dora", platform_xml({.nodes = 1, .cores = 24})});
  for (const published_runs::DoraRun& run : published_runs::dora) {
    Plan plan = published_plan(run.ranks, published_runs::dora_iterations, {run.fine_alone, run.coarse_alone});
    plan.contention = contention;
    if (!gives_contention(run)) {
      cases.push_back(published_case("Dora", plan, platform, run.seconds));
    }
  }
}

std::vector<MessageCase> csd3_messages() {
  const Platform platform("infiniband-100g");
  const MessageCurve& curve = platform.curves().between_nodes;
  std::vector<std::size_t> sizes;
  std::ranges::transform(published_runs::csd3, std::back_inserter(sizes), &published_runs::Csd3Message::bytes);
  std::vector<MessageCase> messages;
  for (const SimulatedMessage& each : simulate_messages(platform, sizes)) {
    messages.push_back({each.bytes, 1e-6 * published_runs::csd3.at(messages.size()).microseconds, each.seconds,
                        curve.latency() + static_cast<double>(each.bytes) / curve.bandwidth});
  }
  return messages;
}

std::vector<std::string> published_assumptions() {
  return {"Piz Daint's network was Cray's Aries, and not InfiniBand. The logs do not give its speed, so a flat network "
          "of 10 GB/s and 1.5 us is assumed. The costs come from timings before each run, and nothing is fitted to the "
          "runs' times. The figures are from the logs of StencilParareal.",
          "Dora's runs were on one node, and their messages are assumed to cost nothing. The costs are those of one "
          "core alone. The contention is taken from the runs on 2, 8 and 24 cores, so only the other four are shown as "
          "predictions. The figures are D. Ruprecht's, from PararealF90.",
          "The platform infiniband-100g was made from the OSU latency benchmark on the 100 Gb/s InfiniBand of "
          "Cambridge's CSD3. The real times here are from another benchmark on that cluster, Intel's PingPong, whose "
          "time for 256 bytes is an outlier. The figures are StackHPC's, from hpc-tests."};
}

/// Returns the sizes of the simulation's errors on the machines whose names begin with `name`.
Vector errors_on(const std::vector<ValidationCase>& cases, const char* name) {
  Vector errors;
  for (const ValidationCase& each : cases) {
    if (each.machine.value_or("").starts_with(name)) {
      errors.push_back(100 * std::abs(each.simulated_error()));
    }
  }
  return errors;
}

} // namespace

ValidationResult validate_published(const PaperResult& paper, std::optional<double> limit) {
  ValidationResult result;
  add_daint(result.cases);
  add_dora(result.cases);
  result.published = {csd3_messages(), published_assumptions(), paper};
  judge_validation(result, limit);
  return result;
}

std::string published_text(const ValidationResult& result) {
  const Vector daint = errors_on(result.cases, "Piz Daint");
  const Vector dora = errors_on(result.cases, "Dora");
  double of_messages = 0;
  for (const MessageCase& each : result.published.value().messages) {
    of_messages = std::max(
        of_messages, each.bytes == published_runs::csd3_outlier_bytes ? 0 : 100 * std::abs(each.simulated_error()));
  }
  return fmt::format(" On Piz Daint, whose network was not InfiniBand, the {} runs are within {:.1f}%, and {:.1f}% in "
                     "the median. On Dora, the {} predicted runs are within {:.1f}%. Messages on CSD3's InfiniBand are "
                     "within {:.1f}%, but for one outlier.",
                     daint.size(), std::ranges::max(daint), median(daint), dora.size(), std::ranges::max(dora),
                     of_messages);
}

std::vector<Table> published_tables(const ValidationResult& result) {
  using Row = ValidationCase;
  const PublishedExtras& extras = result.published.value();
  std::vector tables{make_table("validation", "Published runs of pipelined Parareal, in seconds", result.cases,
                                {{"machine", &Row::machine},
                                 {"ranks", &Row::ranks},
                                 {"iterations", &Row::real_iterations},
                                 {"modelled", &Row::model_seconds},
                                 {"simulated", &Row::simulated_seconds},
                                 {"real", &Row::real_seconds},
                                 {"model error", &Row::model_error, "{:+.1f}%"},
                                 {"simulation error", &Row::simulated_error, "{:+.1f}%"},
                                 {"real speedup", &Row::real_speedup, "{:.2f}"}}),
                     make_table("messages", "Messages on CSD3, in seconds one way", extras.messages,
                                {{"bytes", &MessageCase::bytes},
                                 {"real", &MessageCase::real_seconds},
                                 {"simulated", &MessageCase::simulated_seconds},
                                 {"simulation error", &MessageCase::simulated_error, "{:+.1f}%"},
                                 {"error of latency + size / bandwidth", &MessageCase::line_error, "{:+.1f}%"}})};
  if (!extras.paper.rows.empty()) {
    std::ranges::copy(paper_tables(extras.paper), std::back_inserter(tables));
  }
  return tables;
}

} // namespace parareal
