#include "analysis/assessment_summary.hpp"

#include "analysis/rank_table.hpp"
#include "analysis/run_summary.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

std::string estimate_text(const Estimate& estimate) {
  return fmt::format("{:.3g} ({:.3g} to {:.3g})", estimate.expected, estimate.low, estimate.high);
}

} // namespace

std::string summary_of(const AssessmentRecord& assessment) {
  std::string text;
  const auto line = [&](const char* label, const std::string& content) { text += labelled(label, content); };
  line("problem",
       fmt::format("{}, {} unknowns, {} slices", assessment.plan.problem.name, assessment.unknowns, assessment.slices));
  line("work", fmt::format("{:.3g} of the {:g} fine solves allowed, in {} on {}", assessment.work, assessment.budget,
                           run_time_text(assessment.seconds), ranks_text(assessment.ranks, 1)));
  line("per slice",
       fmt::format("{:.3g} s for the fine solver{}, and {:.3g} s for the coarse one ({})", assessment.fine_cost,
                   assessment.middle_cost > 0 ? fmt::format(", {:.3g} s for the middle rung", assessment.middle_cost)
                                              : "",
                   assessment.coarse_cost, assessment.imposed_costs ? "imposed" : "measured"));
  if (!assessment.log.slices.empty()) {
    line("iterations",
         estimate_text(assessment.iterations) +
             (assessment.ladder.middle_rounds > 0
                  ? fmt::format(", and about {} rounds of the middle rung", assessment.ladder.middle_rounds)
                  : ""));
    line("speedup", estimate_text(assessment.speedup) + ", modelled");
  }
  for (const std::string& note : assessment.ladder.notes) {
    line("note", note);
  }
  return text + '\n' + assessment.text + '\n';
}

Table assessment_table(const AssessmentRecord& assessment) {
  using Row = AssessmentRecord;
  return make_table("assessment", "The assessment (modelled)", std::vector{assessment},
                    {{"slices", &Row::slices},
                     {"seconds of a fine solve", &Row::fine_cost},
                     {"seconds of a coarse solve", &Row::coarse_cost},
                     {"iterations", [](const Row& row) { return estimate_text(row.iterations); }},
                     {"speedup", [](const Row& row) { return estimate_text(row.speedup); }},
                     {"work, in fine solves", &Row::work}},
                    "The speedup is for one slice on each rank, and for messages that take no time.");
}

} // namespace parareal
