#include "analysis/report_content.hpp"

#include "analysis/assessment_summary.hpp"
#include "analysis/ladder_summary.hpp"
#include "analysis/rank_table.hpp"
#include "analysis/recommendation.hpp"
#include "analysis/validation_summary.hpp"
#include "jobs/equations/problems.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

void add_once(std::vector<std::string>& list, const std::string& entry) {
  if (std::ranges::count(list, entry) == 0) {
    list.push_back(entry);
  }
}

/// Returns a short name for a run in a verdict or a legend, such as "sync, 64 ranks, simulated".
std::string label_of(const Record& record) {
  const std::string levels = record.levels > 0 ? fmt::format(" with {} levels", record.levels) : "";
  return fmt::format("{}{}, {}, {}", name_of(record.schedule), levels, ranks_text(record.ranks, record.space_ranks),
                     record.basis());
}

/// Adds a point to the chart of speedups, unless `speedup` is empty. `row` is a run record or a sweep's group. If
/// `busy_seconds`, the working time of its busiest rank, is above 0, it also adds the speedup that the run would have
/// reached if that rank had never waited.
template <class Row>
void add_speedup(Charts& charts, const Row& row, const std::string& series, std::optional<double> speedup,
                 double busy_seconds) {
  if (!speedup) {
    return;
  }
  charts.speedups.push_back({series, row.ranks, *speedup});
  if (busy_seconds > 0) {
    charts.bounds.push_back({"bound: no waiting, modelled", row.ranks, *speedup * (row.seconds / busy_seconds)});
  }
}

/// A record, with the speedup that the report's tables give for it.
struct ShownRun {
  const Record* record;
  std::optional<double> speedup;
};

/// Adds one run to the charts, and its machine and software versions to the list of machines.
void add_run(ReportContent& content, const Record& record, std::optional<double> speedup) {
  // A run with more events than this is drawn without its waits and messages. If that is still too many, only its
  // first ranks are drawn.
  constexpr std::size_t most_events = 60'000;
  Charts& charts = content.charts;
  add_speedup(charts, record, fmt::format("{}, {}", name_of(record.schedule), record.basis()), speedup,
              record.busy_seconds());
  Charts::Run run{fmt::format("{}. {}", charts.runs.size() + 1, label_of(record)),
                  record.seconds,
                  record.updates,
                  {},
                  record.basis_seconds.value_or(0)};
  std::size_t events = 0;
  for (const RankReport& timeline : record.timelines) {
    events += timeline.events.size();
  }
  for (std::size_t rank = 0; rank < record.timelines.size() && run.events.size() < most_events; ++rank) {
    for (const Event& event : record.timelines[rank].events) {
      if (events <= most_events || (event.activity != Activity::message && event.activity != Activity::waiting)) {
        run.events.push_back({rank, event});
      }
    }
  }
  charts.runs.push_back(std::move(run));
  if (record.picture && !charts.picture) {
    charts.picture = record.picture;
    charts.picture_time = record.plan.t_end;
  }
  if (charts.probes.empty()) {
    charts.probes = record.probe_curves;
  }
  const Machine& host = record.host;
  add_once(content.machines, fmt::format("{}: {}, {} cores, {}", host.name, host.processor, host.cores, host.simd));
  for (const auto& [name, version] : record.versions) {
    add_once(content.machines, fmt::format("{}: {}", name, version));
  }
  if (record.simulated) {
    add_once(content.machines, "simulated platform: " + record.simulated->platform);
  }
}

/// Adds the run's tolerance to the charts and, if its problem is linear, the convergence theory as a table and as
/// curves. If the theory would take long or fails, it adds a warning instead.
void add_theory(ReportContent& content, const Record& record) {
  content.charts.tolerance = record.tolerance;
  if (!may_be_linear(record.plan.problem) || record.plan.coarse_kind == CoarseKind::ladder) {
    return;
  }
  if (record.plan.iterative() && record.unknowns >= 100'000) {
    add_once(content.warnings,
             "The theory is left out, since it would take long at this size; 'parareal bounds' gives it");
    return;
  }
  try {
    const Bounds& bounds = *(content.charts.theory = convergence_bounds(request_to_repeat(record.plan)));
    std::vector<std::string> advice = bounds.advice;
    const auto beats_it = [&](const auto& point) { return point.speedup > bounds.speedup_bound; };
    if (!bounds.may_pay_off() && std::ranges::any_of(content.charts.speedups, beats_it)) {
      // A run has beaten the bound, so the advice that Parareal will not pay off is dropped. The bound assumes one
      // slice per rank, and costs in proportion to the steps.
      advice.pop_back();
    }
    content.tables.push_back(make_table("bounds", "Convergence theory (modelled)", std::vector{bounds},
                                        {{"slices", &Bounds::slices},
                                         {"‖G‖", [](const Bounds& row) { return row.norms.coarse; }},
                                         {"‖F − G‖", [](const Bounds& row) { return row.norms.difference; }},
                                         {"α", &Bounds::alpha},
                                         {"α async", &Bounds::alpha_async},
                                         {"sync condition", &Bounds::sync_condition},
                                         {"async condition", &Bounds::async_condition},
                                         {"α by mode", &Bounds::modal_alpha},
                                         {"α async by mode", &Bounds::modal_alpha_async},
                                         {"predicted iterations", &Bounds::predicted_iterations}},
                                        fmt::format("F is the fine solver and G the coarse one, measured in the {}. α "
                                                    "bounds the factor on the error per iteration. The conditions "
                                                    "are sufficient, not necessary. {}",
                                                    bounds.norm, fmt::join(advice, " "))));
  } catch (const InputError& error) {
    add_once(content.warnings, std::string("The theory is left out: ") + error.what());
  }
}

using Records = std::vector<const Record*>;

/// Says whether Parareal pays off, going by the best of several runs.
std::string verdict_on(const Record& best) {
  if (!best.has_speedup()) {
    return best.converged
               ? "The run converged. It was resumed, so its time is not that of the whole run, and it has no speedup."
               : "No run converged.";
  }
  // A simulation's set-up is its own, and says nothing of a real run's.
  const double setup = best.simulated ? 0 : best.setup_seconds;
  const double least = best.sequential.seconds / (best.seconds + setup);
  const double most = (best.sequential.seconds + setup) / (best.seconds + setup);
  const char* answer = least > 1 ? "Parareal pays off" : best.speedup() > 1 ? "The set-up decides" : "Stay sequential";
  return fmt::format(
      "{}: the best run ({}) has a speedup of {:.2f} over sequential stepping ({}).{}", answer, label_of(best),
      best.speedup(), best.sequential.basis(),
      setup < 0.1 * best.seconds && (least > 1) == (best.speedup() > 1)
          ? ""
          : fmt::format(" That leaves out {:.2g} s of set-up. With it, the speedup is from {:.2f} to {:.2f}, "
                        "depending on how much of it sequential stepping needs too.",
                        setup, least, most));
}

/// Adds a table of the records that belong to no validation, and a verdict that names the best of them.
void add_standalone_runs(ReportContent& content, const Records& records) {
  std::vector<RunRow> rows;
  std::ranges::transform(records, std::back_inserter(rows), [](const Record* record) { return row_of(*record); });
  const auto speedup_of = [](const Record* record) {
    return record->has_speedup() ? record->speedup() : record->converged ? 0 : -1;
  };
  content.verdicts.push_back(verdict_on(*std::ranges::max(records, {}, speedup_of)));
  std::vector<ColumnOf<RunRow>> columns{{"schedule", &RunRow::schedule},
                                        {"ranks", &RunRow::ranks},
                                        {"slices", &RunRow::slices},
                                        {"basis", &RunRow::basis},
                                        {"where", &RunRow::where},
                                        {"converged", &RunRow::converged},
                                        {"iterations", &RunRow::iterations},
                                        {"fine solves", &RunRow::fine_solves},
                                        {"seconds", &RunRow::seconds},
                                        {"sequential", &RunRow::sequential_seconds},
                                        {"speedup", &RunRow::speedup, "{:.2f}"}};
  if (std::ranges::any_of(rows, [](const RunRow& row) { return row.space_ranks.has_value(); })) {
    columns.insert(columns.begin() + 2, {"in space", [](const RunRow& row) { return row.space_ranks.value_or(1); }});
  }
  content.tables.push_back(make_table("runs", "Runs", rows, columns));
}

/// Adds a recommendation's table of rank counts, and its points in the chart of what to expect.
void add_ranks(ReportContent& content, const Recommendation& recommendation) {
  if (recommendation.by_ranks.empty()) {
    return;
  }
  content.tables.push_back(rank_table(recommendation));
  for (const SweepGroup& group : recommendation.by_ranks) {
    content.charts.choices.push_back(
        {{fmt::format("{}, {}, {}", group.platform, group.disturbance, recommendation.basis), group.ranks,
          group.speedup().value_or(0)},
         group.speedup_range(),
         is_recommended(group, recommendation)});
  }
}

/// Adds what was assumed of the published runs, and a chart for each machine, for the messages and for the paper.
void add_published(ReportContent& content, const std::vector<ValidationCase>& cases, const PublishedExtras& extras) {
  std::ranges::copy(extras.assumptions, std::back_inserter(content.verdicts));
  if (!extras.paper.rows.empty()) {
    content.verdicts.push_back(extras.paper.verdict);
  }
  std::vector<Charts::Lines>& charts = content.charts.lines;
  const auto add = [&](const std::string& title, const char* x_title, auto x,
                       const std::map<std::string, double>& seconds) {
    if (charts.empty() || charts.back().title != title) {
      charts.push_back({title, x_title});
    }
    std::ranges::for_each(seconds, [&](const auto& each) {
      charts.back().points.push_back({each.first, static_cast<double>(x), each.second});
    });
  };
  for (const ValidationCase& each : cases) {
    add(each.machine.value_or(""), "ranks", each.ranks,
        {{"real", each.real_seconds}, {"simulated", each.simulated_seconds}, {"modelled", each.model_seconds}});
  }
  for (const MessageCase& each : extras.messages) {
    add("Messages on CSD3", "bytes", std::max<std::size_t>(each.bytes, 1),
        {{"real", each.real_seconds},
         {"simulated", each.simulated_seconds},
         {"latency + size / bandwidth, modelled", each.line_seconds}});
  }
  for (const PaperComparison& row : extras.paper.rows) {
    add(fmt::format("The paper's Table {}", row.table), "ranks", row.ranks,
        {{"sync, real", row.paper.sync.seconds},
         {"sync, simulated", row.simulated.sync.seconds},
         {"async, real", row.paper.async.seconds},
         {"async, simulated", row.simulated.async.seconds}});
  }
}

/// A visitor that adds a document of any kind to a report's content. It only collects run records, since they are added
/// together at the end.
struct Collector {
  ReportContent& content;
  std::vector<ShownRun> shown{}; ///< The runs to draw in the charts.
  Records standalone{};          ///< The run records that are documents of their own, and not part of a validation.

  void operator()(const Record& record) { standalone.push_back(&record); }

  void operator()(const ValidationResult& validation) {
    content.verdicts.push_back(validation.verdict);
    std::ranges::copy(validation_tables(validation), std::back_inserter(content.tables));
    if (validation.published) {
      return add_published(content, validation.cases, *validation.published);
    }
    std::ranges::copy(validation.cases, std::back_inserter(content.charts.cases));
    for (std::size_t i = 0; i < validation.records.size(); ++i) {
      const Record& record = validation.records[i];
      const bool has_median = !record.simulated && i / 2 < validation.cases.size();
      shown.push_back({&record, has_median ? validation.cases[i / 2].real_speedup : row_of(record).speedup});
    }
  }

  void operator()(const SweepResult& sweep) {
    std::ranges::transform(sweep.recommendations, std::back_inserter(content.verdicts), &Recommendation::text);
    for (const Recommendation& recommendation : sweep.recommendations) {
      add_ranks(content, recommendation);
    }
    content.tables.push_back(sweep_table(sweep));
    for (const SweepGroup& group : sweep.groups) {
      const std::string method = group.method.value_or("");
      const std::string given = group.given_iterations ? fmt::format(", {} iterations", *group.given_iterations) : "";
      const std::string series =
          fmt::format("{}{}{}{}, {}, {}, simulated", name_of(group.schedule), method.empty() ? "" : " ", method,
                      given + (group.ranks_per_node ? fmt::format(", {} per node", *group.ranks_per_node) : ""),
                      group.platform, group.disturbance);
      if (!group.space_ranks) {
        add_speedup(content.charts, group, series, group.speedup(), group.busy_seconds.value_or(0));
      } else if (group.converged) {
        content.charts.splits.push_back(
            {(rules_of(group.schedule).parallel() ? fmt::format("{} ranks: ", group.ranks) : "space alone: ") + series,
             *group.space_ranks, group.seconds});
      }
    }
  }

  void operator()(const AssessmentRecord& assessment) {
    content.verdicts.push_back(assessment.text);
    content.tables.push_back(assessment_table(assessment));
  }

  void operator()(const PaperResult& paper) {
    content.verdicts.push_back(paper.verdict);
    std::ranges::copy(paper_tables(paper), std::back_inserter(content.tables));
  }
};

} // namespace

ReportContent content_of(const std::vector<Document>& documents) {
  ReportContent content;
  Collector collect{content};
  for (const Document& document : documents) {
    std::visit(
        [&](const auto& result) {
          collect(result);
          add_once(content.commands, result.command.value_or(""));
          for (const std::string& warning : warnings_of(result)) {
            add_once(content.warnings, warning);
          }
        },
        document);
  }
  if (!collect.standalone.empty()) {
    add_standalone_runs(content, collect.standalone);
  }
  for (const Record* record : collect.standalone) {
    collect.shown.push_back({record, row_of(*record).speedup});
  }
  std::vector<LadderRow> ladders;
  for (const ShownRun& each : collect.shown) {
    add_run(content, *each.record, each.speedup);
    if (each.record->ladder.exists() && rules_of(each.record->schedule).parallel()) {
      ladders.push_back(
          ladder_row_of(*each.record, fmt::format("{}. {}", content.charts.runs.size(), label_of(*each.record))));
    }
  }
  if (!ladders.empty()) {
    content.tables.push_back(ladder_table(ladders));
  }
  if (!collect.shown.empty()) {
    add_theory(content, *collect.shown[0].record);
  }
  return content;
}

} // namespace parareal
