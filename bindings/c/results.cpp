// The functions of the C API that read the results of a solver's last call.
#include "bindings/c/solver.hpp"

#include <algorithm>
#include <cmath>

namespace {

using namespace parareal;

/// Converts a count, flag or enumerator to a double, the only type in which the C API returns numbers.
double number(auto value) { return static_cast<double>(value); }

/// Appends one rank's counts, time totals and events to the flat list "timelines", in the layout that docs/c.md gives.
void append(const RankReport& rank, std::vector<double>& list) {
  list.insert(list.end(),
              {rank.finished, number(rank.fine_solves), number(rank.coarse_solves), number(rank.messages_sent),
               number(rank.messages_received), number(rank.totals.size()), number(rank.events.size())});
  list.insert(list.end(), rank.totals.begin(), rank.totals.end());
  for (const Event& event : rank.events) {
    list.insert(list.end(), {number(event.activity), event.begin, event.end, number(event.level)});
  }
}

} // namespace

const char* parareal_message(const parareal_solver* solver) {
  return solver != nullptr ? solver->message.c_str() : "the solver is NULL";
}

const char* parareal_warning(const parareal_solver* solver, size_t index) {
  return solver != nullptr && index < solver->warnings.size() ? solver->warnings[index].c_str() : nullptr;
}

const char* parareal_note(const parareal_solver* solver, size_t index) {
  const bool exists = solver != nullptr && solver->report && index < solver->report->ladder.notes.size();
  return exists ? solver->report->ladder.notes[index].c_str() : nullptr;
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
  if (solver == nullptr || name == nullptr || !solver->report) {
    return NAN;
  }
  const Report& report = *solver->report;
  const double sequential_seconds = number(report.slices) * report.fine_cost;
  const double speedup = report.resumed || report.stopped ? NAN : sequential_seconds / report.seconds;
  using Field = std::pair<std::string_view, double>;
  const auto fields = std::to_array<Field>({{"rank", solver->rank},
                                            {"ranks", report.ranks},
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
                                            {"ladder.fine_steps", number(report.ladder.fine_steps)},
                                            {"ladder.coarse_steps", number(report.ladder.coarse_steps)},
                                            {"ladder.order", number(report.ladder.order)},
                                            {"ladder.middle_rounds", number(report.ladder.middle_rounds)},
                                            {"ladder.window", number(report.ladder.window)},
                                            {"ladder.sequential_slices", number(report.ladder.sequential_slices)},
                                            {"ladder.fine_error", report.ladder.fine_error},
                                            {"ladder.mean_fine_rounds", report.ladder.mean_fine_rounds},
                                            {"ladder.mean_middle_rounds", report.ladder.mean_middle_rounds},
                                            {"ladder.fine_tolerance", report.ladder.fine_tolerance},
                                            {"ladder.middle_tolerance", report.ladder.middle_tolerance},
                                            {"ladder.coarse_tolerance", report.ladder.coarse_tolerance},
                                            {"by_component", number(report.by_component)},
                                            {"rows", number(solver->row_starts.size())},
                                            {"error_estimate", report.stopped ? NAN : report.error_estimate}});
  const auto* field = std::ranges::find(fields, name, &Field::first);
  return field != fields.end() ? field->second : NAN;
}

const double* parareal_get_list(parareal_solver* solver, const char* name, size_t* count) {
  std::span<const double> list;
  const std::string_view wanted = solver != nullptr && solver->report && name != nullptr ? name : "";
  if (wanted == "updates") {
    list = solver->report->updates;
  } else if (wanted == "times") {
    list = solver->report->times;
  } else if (wanted == "emitted") {
    list = solver->report->emitted;
  } else if (wanted == "ladder.middle_weights") {
    list = solver->report->ladder.middle_weights;
  } else if (wanted == "ladder.middle_steps" || wanted == "timelines") {
    try {
      std::vector<double>& numbers = wanted == "timelines" ? solver->timelines : solver->middle_steps;
      numbers.clear();
      if (wanted == "timelines") {
        std::ranges::for_each(solver->report->timelines, [&](const RankReport& rank) { append(rank, numbers); });
      } else {
        numbers.assign(solver->report->ladder.middle_steps.begin(), solver->report->ladder.middle_steps.end());
      }
      list = numbers;
    } catch (const std::bad_alloc&) { // Without memory, the caller gets no list.
    }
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
  return wanted == "version" ? PARAREAL_VERSION : nullptr;
}
