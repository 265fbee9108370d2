#include "analysis/ladder_summary.hpp"

#include "system/json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {

void describe(const JsonNode& json, LadderRow& row) {
  json("run", row.run);
  json("fine_steps", row.fine_steps);
  json("middle_steps", row.middle_steps);
  json("coarse_steps", row.coarse_steps);
  json("fine_rounds", row.fine_rounds);
  json("middle_rounds", row.middle_rounds);
  json("fine_share", row.fine_share);
  json("middle_share", row.middle_share);
  json("coarse_share", row.coarse_share);
  json("search_share", row.search_share);
}

LadderRow ladder_row_of(const Record& record, std::string run) {
  const LadderReport& ladder = record.ladder;
  const auto share = [&](Activity activity) {
    return record.timelines.empty() || record.seconds == 0 ? 0
                                                           : record.timelines.back().total(activity) / record.seconds;
  };
  const bool adaptive = ladder.fine_tolerance > 0;
  const auto rung = [&](const auto& steps, double tolerance) {
    return !adaptive ? fmt::to_string(steps) : tolerance > 0 ? fmt::format("tolerance {:g}", tolerance) : "";
  };
  return {.run = std::move(run),
          .fine_steps = rung(ladder.fine_steps, ladder.fine_tolerance),
          .middle_steps = rung(fmt::join(ladder.middle_steps, " + "), ladder.middle_tolerance),
          .coarse_steps = rung(ladder.coarse_steps, ladder.coarse_tolerance),
          .fine_rounds = record.iterations,
          .middle_rounds = ladder.middle_rounds,
          .fine_share = share(Activity::fine),
          .middle_share = share(Activity::middle),
          .coarse_share = share(Activity::coarse),
          .search_share = share(Activity::search),
          .notes = ladder.notes};
}

std::string ladder_text(const LadderRow& row) {
  return fmt::format(
      "{} rounds of the middle rung; the last rank spent {:.0f}% on the fine solver, {:.0f}% on the middle rung, "
      "{:.0f}% on the coarse solver and {:.0f}% on choosing it, and waited for the rest",
      row.middle_rounds, 100 * row.fine_share, 100 * row.middle_share, 100 * row.coarse_share, 100 * row.search_share);
}

Table ladder_table(const std::vector<LadderRow>& rows) {
  using Row = LadderRow;
  const char* percent = "{:.0f}%";
  return make_table("ladder", "The ladder's rungs", rows,
                    {{"run", &Row::run},
                     {"fine steps", &Row::fine_steps},
                     {"middle steps", &Row::middle_steps},
                     {"coarse steps", &Row::coarse_steps},
                     {"fine rounds", &Row::fine_rounds},
                     {"middle rounds", &Row::middle_rounds},
                     {"time on fine", &Row::fine_share, percent},
                     {"time on middle", &Row::middle_share, percent},
                     {"time on coarse", &Row::coarse_share, percent},
                     {"time in the search", &Row::search_share, percent}},
                    fmt::format("The library has built the middle rung and the coarse solver from the fine solver. The "
                                "times are those of the last rank, which waited for the rest of the run.{}{}",
                                rows[0].notes.empty() ? "" : " In the first run, ",
                                fmt::format("{}{}", fmt::join(rows[0].notes, "; "), rows[0].notes.empty() ? "" : ".")));
}

} // namespace parareal
