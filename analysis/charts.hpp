// The data that analysis/page/report.js draws.
#pragma once

#include "analysis/bounds.hpp"
#include "analysis/validation.hpp"

namespace parareal {

struct Charts {
  struct Speedup {
    std::string series;
    int ranks = 1;
    double speedup = 0;
  };
  struct Split {
    std::string series;
    int space_ranks = 1;
    double seconds = 0;
  };
  struct RankEvent {
    std::size_t rank = 0;
    Event event;
  };
  struct Run {
    std::string label;
    double seconds = 0;
    std::vector<double> updates;
    std::vector<RankEvent> events;
  };

  std::vector<ValidationCase> cases;
  std::vector<Speedup> speedups;
  std::vector<Speedup> bounds;
  std::vector<Run> runs;
  std::optional<Picture> picture;
  double picture_time = 0;
  double tolerance = 0; ///< these two of the first run
  std::optional<Bounds> theory;
  std::vector<ProbeCurve> probes; ///< of the first run that has any
  std::vector<Split> splits;      ///< of sweeps over space ranks
};
void describe(const JsonNode& json, Charts& charts);

} // namespace parareal
