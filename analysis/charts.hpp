// The data for the charts of an HTML report, which analysis/page/report.js draws in the browser.
#pragma once

#include "analysis/bounds.hpp"
#include "analysis/validation.hpp"

namespace parareal {

/// The data for all charts of one report. A chart whose data is empty is not drawn.
struct Charts {
  /// One point in the chart of speedup against the number of ranks.
  struct Speedup {
    std::string series; ///< The name in the legend. Points with the same name are joined by a line.
    int ranks = 1;      ///< The number of all ranks, in time and in space.
    double speedup = 0; ///< The time of sequential stepping divided by the time of the run.
  };
  /// One point in the chart of the speedup to expect on each number of ranks.
  struct Choice {
    Speedup point;
    std::pair<double, double> range; ///< The lowest and the highest speedup to expect.
    bool recommended = false;
  };
  /// One point in the chart of run time against the number of space ranks, which shows how best to divide the ranks
  /// between space and time.
  struct Split {
    std::string series;  ///< The name in the legend. Points with the same name are joined by a line.
    int space_ranks = 1; ///< The number of ranks that share one state.
    double seconds = 0;  ///< The simulated run time, as a mean over the seeds.
  };
  /// A chart of lines with two logarithmic axes, whose vertical one is in seconds.
  struct Lines {
    struct Point {
      std::string series; ///< The name in the legend. Points with the same name are joined by a line.
      double x = 0;
      double seconds = 0;
    };
    std::string title;
    std::string x_title;
    std::vector<Point> points{};
  };
  /// One bar in the chart of timelines: something that one rank did for a stretch of time.
  struct RankEvent {
    std::size_t rank = 0; ///< The rank in time, counted from 0.
    Event event;          ///< What the rank did, and from when to when.
  };
  /// One real or simulated run, as the charts of convergence and of timelines show it.
  struct Run {
    std::string label;             ///< The run's number and a short description, for the legend and the menu.
    double seconds = 0;            ///< The run time, at which the timelines end.
    std::vector<double> updates;   ///< For each iteration, the largest change of a slice's end state.
    std::vector<RankEvent> events; ///< The bars of all timelines. A very long run keeps only some of them.
    double basis_seconds = 0;      ///< The time at the run's start in which the ranks built a reduced basis.
  };

  std::vector<ValidationCase> cases; ///< The cases of validations, for the chart of predicted and real run times.
  std::vector<Speedup> speedups;     ///< The speedups of the runs that converged, and of the groups of sweeps.
  /// The speedups that the runs would have reached if their busiest rank had never waited.
  std::vector<Speedup> bounds;
  std::vector<Run> runs;          ///< One entry for each run record in the report.
  std::optional<Picture> picture; ///< A cross-section of the end state, from the first run that has one.
  double picture_time = 0;        ///< The problem's time that `picture` shows, which is the end time of its run.
  double tolerance = 0;           ///< The absolute tolerance of the first run, for a line in the convergence chart.
  /// The convergence theory for the first run's problem. It is empty if the problem is nonlinear or too large.
  std::optional<Bounds> theory;
  std::vector<ProbeCurve> probes; ///< The probes' values over time, from the first run that has any.
  std::vector<Split> splits;      ///< The run times from sweeps over the number of space ranks.
  std::vector<Choice> choices;    ///< The best run on each number of ranks, from the recommendations of sweeps.
  std::vector<Lines> lines;       ///< The published timings of real clusters, beside our predictions of them.
};
/// Writes the charts' data as the JSON that the report's page embeds.
void describe(const JsonNode& json, Charts& charts);

} // namespace parareal
