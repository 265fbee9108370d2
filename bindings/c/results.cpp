// The functions of the C API that read the results of a solver's last call.
#include "bindings/c/solver.hpp"

#include <algorithm>
#include <cmath>

namespace {

using namespace parareal;

/// Converts a count, flag or enumerator to a double, the only type in which the C API returns numbers.
double number(auto value) { return static_cast<double>(value); }

/// Appends one rank's counts, time totals and events to the flat list "timelines", in the layout that
/// docs/reference/c.md gives.
void append(const RankReport& rank, std::vector<double>& list) {
  list.insert(list.end(),
              {rank.finished, number(rank.fine_solves), number(rank.coarse_solves), number(rank.messages_sent),
               number(rank.messages_received), number(rank.totals.size()), number(rank.events.size())});
  list.insert(list.end(), rank.totals.begin(), rank.totals.end());
  for (const Event& event : rank.events) {
    list.insert(list.end(), {number(event.activity), event.begin, event.end, number(event.level)});
  }
}

/// Appends a list's length, and then its numbers.
void append(const Vector& numbers, std::vector<double>& list) {
  list.push_back(number(numbers.size()));
  list.insert(list.end(), numbers.begin(), numbers.end());
}

/// Returns a run's log as the flat list "log", in the layout that docs/reference/c.md gives. It is empty if there is no
/// log.
Vector flattened(const RunLog& log) {
  Vector list{log.setup_seconds, number(log.polls), number(log.windows.size())};
  for (const WindowLog& window : log.windows) {
    list.insert(list.end(), {number(window.slices), window.lost_seconds, number(window.passes.size())});
    std::ranges::for_each(window.passes, [&](const PassLog& pass) {
      list.insert(list.end(), {number(pass.carried), pass.error});
    });
  }
  list.push_back(number(log.slices.size()));
  for (const SliceLog& slice : log.slices) {
    append(slice.fine_seconds, list);
    append(slice.middle_seconds, list);
    list.insert(list.end(), {slice.first_coarse_seconds, slice.coarse_seconds, slice.gain, slice.tolerance, slice.slack,
                             number(slice.stages.size())});
    for (const StageLog& stage : slice.stages) {
      list.insert(list.end(), {number(stage.pass), number(stage.fine_solves), stage.opening});
      append(stage.updates, list);
    }
  }
  return log.slices.empty() ? Vector{} : list;
}

/// Numbers by their names in `parareal_get`.
using Fields = std::vector<std::pair<std::string_view, double>>;

Fields fields_of(const LadderReport& ladder) {
  return {{"ladder.fine_steps", number(ladder.fine_steps)},
          {"ladder.coarse_steps", number(ladder.coarse_steps)},
          {"ladder.order", number(ladder.order)},
          {"ladder.middle_rounds", number(ladder.middle_rounds)},
          {"ladder.window", number(ladder.window)},
          {"ladder.sequential_slices", number(ladder.sequential_slices)},
          {"ladder.fine_error", ladder.fine_error},
          {"ladder.mean_fine_rounds", ladder.mean_fine_rounds},
          {"ladder.mean_middle_rounds", ladder.mean_middle_rounds},
          {"ladder.fine_tolerance", ladder.fine_tolerance},
          {"ladder.middle_tolerance", ladder.middle_tolerance},
          {"ladder.coarse_tolerance", ladder.coarse_tolerance}};
}

Fields fields_of(const Report& report) {
  const double sequential_seconds = number(report.slices) * report.fine_cost;
  const double speedup = report.resumed || report.stopped ? NAN : sequential_seconds / report.seconds;
  return {{"ranks", report.ranks},
          {"slices", number(report.slices)},
          {"unknowns", number(report.unknowns)},
          {"converged", number(report.converged)},
          {"stopped", number(report.stopped)},
          {"iterations", number(report.iterations)},
          {"fine_solves", number(report.fine_solves)},
          {"seconds", report.seconds},
          {"detection_seconds", report.detection_seconds},
          {"cost.fine", report.fine_cost},
          {"cost.coarse", report.coarse_cost},
          {"tolerance", report.tolerance},
          {"solution.size", report.extent.size},
          {"solution.change", report.extent.change},
          {"solution.min", report.extent.least},
          {"solution.max", report.extent.most},
          {"levels", number(report.levels)},
          {"cycles", number(report.cycles)},
          {"resumed", number(report.resumed)},
          {"sequential.seconds", sequential_seconds},
          {"speedup", speedup},
          {"by_component", number(report.by_component)},
          {"error_estimate", report.stopped ? NAN : report.error_estimate}};
}

Fields fields_of(const Assessment& assessment) {
  return {{"ranks", assessment.ranks},
          {"slices", number(assessment.slices)},
          {"unknowns", number(assessment.unknowns)},
          {"speedup", assessment.speedup.expected},
          {"speedup.low", assessment.speedup.low},
          {"speedup.high", assessment.speedup.high},
          {"iterations", assessment.iterations.expected},
          {"iterations.low", assessment.iterations.low},
          {"iterations.high", assessment.iterations.high},
          {"cost.fine", assessment.fine_cost},
          {"cost.middle", assessment.middle_cost},
          {"cost.coarse", assessment.coarse_cost},
          {"cost.imposed", number(assessment.imposed_costs)},
          {"tolerance", assessment.tolerance},
          {"budget", assessment.budget},
          {"work", assessment.work},
          {"seconds", assessment.seconds}};
}

/// What the last solve or assessment has made of its solver's rungs, or null if there was neither.
const LadderReport* last_ladder(const parareal_solver* solver) {
  return solver == nullptr    ? nullptr
         : solver->report     ? &solver->report->ladder
         : solver->assessment ? &solver->assessment->ladder
                              : nullptr;
}

/// Returns a list of the last solve or assessment, of which there must be one. It is empty if there is no such list.
std::span<const double> list_named(parareal_solver& solver, const std::string& name) {
  const LadderReport& ladder = *last_ladder(&solver);
  if (solver.lists.contains(name)) {
    return solver.lists.at(name);
  }
  if (name == "ladder.middle_weights") {
    return ladder.middle_weights;
  }
  if (name == "ladder.middle_steps") {
    return solver.lists[name] = Vector(ladder.middle_steps.begin(), ladder.middle_steps.end());
  }
  if (name == "log") {
    return solver.lists[name] = flattened(solver.report ? solver.report->log : solver.assessment.value().log);
  }
  if (!solver.report) {
    return {};
  }
  const Report& report = *solver.report;
  if (name == "timelines") {
    Vector& numbers = solver.lists[name];
    std::ranges::for_each(report.timelines, [&](const RankReport& rank) { append(rank, numbers); });
    return numbers;
  }
  using List = std::span<const double>;
  return name == "updates"   ? List(report.updates)
         : name == "times"   ? List(report.times)
         : name == "emitted" ? List(report.emitted)
                             : List();
}

} // namespace

const char* parareal_message(const parareal_solver* solver) {
  return solver != nullptr ? solver->message.c_str() : "the solver is NULL";
}

const char* parareal_warning(const parareal_solver* solver, size_t index) {
  return solver != nullptr && index < solver->warnings.size() ? solver->warnings[index].c_str() : nullptr;
}

const char* parareal_note(const parareal_solver* solver, size_t index) {
  const LadderReport* ladder = last_ladder(solver);
  return ladder != nullptr && index < ladder->notes.size() ? ladder->notes[index].c_str() : nullptr;
}

const double* parareal_row(const parareal_solver* solver, size_t index, double* t, size_t* count) {
  const bool exists = solver != nullptr && solver->report && index < solver->row_starts.size();
  const double* row = exists ? &solver->report->emitted[solver->row_starts[index]] : nullptr;
  if (t != nullptr) {
    *t = exists ? row[0] : NAN;
  }
  if (count != nullptr) {
    *count = exists ? static_cast<size_t>(row[1]) : 0;
  }
  return exists ? row + 2 : nullptr;
}

double parareal_get(const parareal_solver* solver, const char* name) {
  if (last_ladder(solver) == nullptr || name == nullptr) {
    return NAN;
  }
  try {
    for (const Fields& fields : {solver->report ? fields_of(*solver->report) : fields_of(solver->assessment.value()),
                                 fields_of(*last_ladder(solver)),
                                 Fields{{"rank", solver->rank}, {"rows", number(solver->row_starts.size())}}}) {
      if (const auto field = std::ranges::find(fields, name, &Fields::value_type::first); field != fields.end()) {
        return field->second;
      }
    }
  } catch (const std::bad_alloc&) { // Without memory, the caller gets no number.
  }
  return NAN;
}

const double* parareal_get_list(parareal_solver* solver, const char* name, size_t* count) {
  std::span<const double> list;
  try {
    list = last_ladder(solver) != nullptr && name != nullptr ? list_named(*solver, name) : list;
  } catch (const std::bad_alloc&) { // Without memory, the caller gets no list.
  }
  if (count != nullptr) {
    *count = list.size();
  }
  return list.empty() ? nullptr : list.data();
}

const char* parareal_get_text(const parareal_solver* solver, const char* name) {
  const std::string_view wanted = name != nullptr ? name : "";
  if (wanted == "schedule" && solver != nullptr) {
    return name_of(solver->report ? solver->report->schedule : solver->options.schedule).data();
  }
  if (solver != nullptr && solver->assessment && (wanted == "verdict" || wanted == "assessment")) {
    return wanted == "verdict" ? verdict_names.at(static_cast<std::size_t>(solver->assessment->verdict))
                               : solver->assessment->text.c_str();
  }
  return wanted == "version" ? PARAREAL_VERSION : nullptr;
}
