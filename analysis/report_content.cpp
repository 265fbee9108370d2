#include "report_content.hpp"

#include "bounds.hpp"
#include "chain.hpp"
#include "job/spec_json.hpp"
#include "paper.hpp"
#include "parareal/errors.hpp"
#include "recommendation.hpp"
#include "run_summary.hpp"
#include "validation.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

void add_once(std::vector<std::string>& list, const std::string& entry) {
  if (std::ranges::count(list, entry) == 0) {
    list.push_back(entry);
  }
}

std::string label_of(const Json& record) {
  return fmt::format("{}, {} ranks, {}", record.at("schedule").get<std::string>(), record.at("ranks").dump(),
                     basis_of(record));
}

/// `row` is a run's, or a sweep's group. The bound is the same iterations with communication for free.
void add_speedup(Json& charts, const Json& row, const std::string& series, const std::vector<double>& batch) {
  if (row.at("speedup").is_null()) {
    return;
  }
  charts["speedups"].push_back({{"series", series}, {"ranks", row.at("ranks")}, {"speedup", row.at("speedup")}});
  const bool knows_costs = row.at("slices") == row["ranks"] || !batch.empty();
  if (knows_costs && row.at("schedule") != "async" && row["schedule"] != "sequential") {
    const model::Chain chain{row["slices"],
                             {row.at("cost_fine"), row.at("cost_coarse"), batch},
                             std::vector<model::Chain::Rank>(row["ranks"].get<std::size_t>())};
    const double ideal = model::seconds(chain, Schedule::pipelined, row.at("iterations"));
    charts["bounds"].push_back(
        {{"ranks", row["ranks"]}, {"speedup", row.at("sequential_seconds").get<double>() / ideal}});
  }
}

void add_run(ReportContent& content, const Json& record) {
  constexpr std::size_t most_events = 40'000;
  const std::string label = fmt::format("{}. {}", content.charts["runs"].size() + 1, label_of(record));
  const Json row = row_of(record);
  add_speedup(content.charts, row, row["schedule"].get<std::string>() + ", " + basis_of(record),
              record.at("options").at("cost_batch"));
  Json events = Json::array();
  for (const Json& timeline : record.at("timelines")) {
    for (const Json& event : events.size() < most_events ? timeline.at("events") : Json::array()) {
      events.push_back({timeline.at("rank"), event.at(0), event.at(1), event.at(2)});
    }
  }
  content.charts["runs"].push_back({{"label", label},
                                    {"schedule", row["schedule"]},
                                    {"seconds", row["seconds"]},
                                    {"updates", record.at("updates")},
                                    {"events", events}});
  if (record.contains("picture") && !content.charts.contains("picture")) {
    content.charts["picture"] = record["picture"];
    content.charts["picture"]["time"] = record["options"].at("t_end");
  }
  const Json& host = record.at("host");
  add_once(content.machines, fmt::format("{}: {}, {} cores, {}", host.at("name").get<std::string>(),
                                         host.at("processor").get<std::string>(), host.at("cores").dump(),
                                         host.at("simd").get<std::string>()));
  for (const auto& version : record.at("versions").items()) {
    add_once(content.machines, version.key() + ": " + version.value().get<std::string>());
  }
  if (record.contains("platform")) {
    add_once(content.machines, "simulated platform: " + row["where"].get<std::string>());
  }
}

void add_theory(ReportContent& content, const Json& record) {
  const JobSpec spec = spec_of(record.at("options"));
  content.charts["tolerance"] = spec.options.tolerance;
  if (spec.problem.kind == ProblemKind::program || spec.problem.kind == ProblemKind::lorenz ||
      spec.problem.kind == ProblemKind::brusselator) {
    return;
  }
  try {
    const Json bounds = content.charts["theory"] = convergence_bounds(spec);
    content.tables.push_back({"bounds",
                              "Convergence theory (modelled)",
                              {{"slices", "slices"},
                               {"coarse_norm", "‖G‖"},
                               {"difference_norm", "‖F − G‖"},
                               {"alpha", "α"},
                               {"alpha_async", "α async"},
                               {"sync_condition_holds", "sync condition"},
                               {"async_condition_holds", "async condition"},
                               {"modal_alpha", "α by mode"},
                               {"modal_alpha_async", "α async by mode"},
                               {"predicted_iterations", "predicted iterations"}},
                              Json::array({bounds}),
                              fmt::format("In the {}. α bounds the factor on the error per iteration. The conditions "
                                          "are sufficient, not necessary. {}",
                                          bounds["norm"].get<std::string>(),
                                          fmt::join(bounds["advice"].get<std::vector<std::string>>(), " "))});
  } catch (const InputError& error) {
    add_once(content.warnings, std::string("The theory is left out: ") + error.what());
  }
}

void add_plain_runs(ReportContent& content, const std::vector<Json>& records) {
  Json rows = Json::array();
  std::ranges::transform(records, std::back_inserter(rows), row_of);
  const Json best =
      std::ranges::max(records, {}, [](const Json& record) { return record["converged"] ? speedup_of(record) : 0; });
  content.verdicts.push_back(
      best["converged"] == false
          ? "No run converged."
          : fmt::format("{}: the best run ({}) has a speedup of {:.2f} over sequential stepping ({}).",
                        speedup_of(best) > 1 ? "Parareal pays off" : "Stay sequential", label_of(best),
                        speedup_of(best), best["sequential"].at("basis").get<std::string>()));
  content.tables.push_back({"runs",
                            "Runs",
                            {{"schedule", "schedule"},
                             {"ranks", "ranks"},
                             {"slices", "slices"},
                             {"basis", "basis"},
                             {"where", "where"},
                             {"converged", "converged"},
                             {"iterations", "iterations"},
                             {"fine_solves", "fine solves"},
                             {"seconds", "seconds"},
                             {"sequential_seconds", "sequential"},
                             {"speedup", "speedup", "{:.2f}"}},
                            rows});
}

void add_study(ReportContent& content, const Json& study, std::vector<Json>& records) {
  if (study["kind"] == "validation") {
    content.verdicts.push_back(study.at("verdict"));
    content.tables.push_back(validation_table(study));
    std::ranges::copy(study["cases"], std::back_inserter(content.charts["cases"]));
    std::ranges::copy(study.at("records"), std::back_inserter(records));
  } else if (study["kind"] == "sweep") {
    for (const Json& recommendation : study.at("recommendations")) {
      content.verdicts.push_back(recommendation.at("text"));
    }
    content.tables.push_back(sweep_table(study));
    for (const Json& group : study["groups"]) {
      const auto word = [&](const char* key) { return group.at(key).get<std::string>(); };
      add_speedup(content.charts, group,
                  fmt::format("{}, {}, {}, simulated", word("schedule"), word("platform"), word("disturbance")), {});
    }
  } else if (study["kind"] == "paper") {
    content.verdicts.push_back(study.at("verdict"));
    std::ranges::copy(paper_tables(study), std::back_inserter(content.tables));
  } else {
    throw InputError("a report takes run records and the JSON of validate, sweep and paper, not a " +
                     study["kind"].dump());
  }
}

} // namespace

ReportContent content_of(const std::vector<Json>& documents) {
  ReportContent content;
  for (const char* list : {"cases", "speedups", "bounds", "runs"}) {
    content.charts[list] = Json::array();
  }
  std::vector<Json> records;
  std::vector<Json> plain;
  for (const Json& document : documents) {
    document.contains("kind") ? add_study(content, document, records) : plain.push_back(document);
    add_once(content.commands, document.value("command", ""));
    for (const Json& warning : document.value("warnings", Json::array())) {
      add_once(content.warnings, warning);
    }
  }
  if (!plain.empty()) {
    add_plain_runs(content, plain);
  }
  records.insert(records.end(), plain.begin(), plain.end());
  for (const Json& record : records) {
    add_run(content, record);
  }
  if (!records.empty()) {
    add_theory(content, records[0]);
  }
  return content;
}

} // namespace parareal
