// Every command with its options, as --help shows them.
#include "handlers.hpp"

#include <algorithm>

namespace parareal::cli {
namespace {

using enum Option::Kind;

OptionGroup general(std::vector<Option> options = {}) {
  options.insert(options.end(), {{"config", "FILE", "read options from an INI file; flags win", path},
                                 {"json", "FILE", "write the result as JSON; - puts it alone on standard output", path},
                                 {"help", "", "show this help"}});
  return {"Input and output", options};
}

OptionGroup problem() {
  return {"Problem",
          {{"problem", "NAME", "apartment (default), brusselator or lorenz"},
           {"nodes", "N", "the apartment's approximate size (33800)"},
           {"min-cell", "H", "grade the apartment's mesh down to cells of H metres"},
           {"mesh", "FILE", "the heat equation on a Gmsh, TetGen or Medit mesh", path},
           {"dirichlet", "TAG=VALUE", "hold a boundary (number, name or all) at a value; repeatable", repeated},
           {"flux", "TAG=VALUE", "heat flowing in through a boundary; repeatable", repeated},
           {"robin", "TAG=H,AMBIENT", "convection: a flux of H x (AMBIENT - u); repeatable", repeated},
           {"diffusivity", "TAG=VALUE", "of a region (1); repeatable", repeated},
           {"source", "TAG=VALUE", "heat made in a region (0); repeatable", repeated},
           {"mass", "FILE", "M, in Matrix Market format (the identity)", path},
           {"stiffness", "FILE", "K in M u' = -K u + f", path},
           {"system", "FILE", "A in M u' = A u + f", path},
           {"input", "FILE", "B in f = B u", path},
           {"input-values", "A,B,...", "u in f = B u"},
           {"output-matrix", "FILE", "C in y = C u, which --output writes as CSV", path},
           {"initial", "VALUE|FILE", "the initial state (30 for the apartment; 0 for files)", path}}};
}

OptionGroup time_steps() {
  return {"Time",
          {{"slices", "P", "time slices, at least as many as ranks"},
           {"t-start", "T", "the start time (0)"},
           {"t-end", "T", "the end time (0.2 per slice)"},
           {"fine", "SCHEME", "backward-euler (default) or trapezoidal"},
           {"coarse", "SCHEME", "backward-euler (default) or trapezoidal"},
           {"fine-steps", "N", "per slice (100)"},
           {"coarse-steps", "N", "per slice (1)"},
           {"tolerance", "E", "on the update, in the maximum norm (1e-6)"}}};
}

OptionGroup costs() {
  return {"Costs",
          {{"cost-fine", "S", "the seconds that F takes on one slice"},
           {"cost-coarse", "S", "the seconds that G takes on one slice"},
           {"payload", "BYTES", "the size of the message that carries one state"}}};
}

/// Those named in `lists` take several values.
OptionGroup running(const std::vector<std::string>& lists = {}) {
  OptionGroup group{"Run",
                    {{"schedule", "NAME", "sequential, sync, pipelined, async, or eager, which is usually the fastest"},
                     {"ranks", "N", "the number of ranks"},
                     {"max-iterations", "K", "give up after K fine solves of a slice"},
                     {"window", "W", "solve W slices at a time, in bounded memory"},
                     {"jitter", "SIGMA", "a log-normal factor on each fine solve's cost"},
                     {"slow-rank", "R=FACTOR", "slow down rank R, counted from 0; repeatable", repeated},
                     {"stall", "PROBABILITY,SECONDS", "freeze a rank before a fine solve"},
                     {"seed", "N", "for --jitter and --stall (0)"}}};
  for (Option& option : group.options) {
    if (std::ranges::count(lists, option.name) > 0) {
      const bool commas = option.name != "stall" && option.name != "slow-rank";
      option.help += commas ? "; a list" : "; each use, or none, is a point of the grid";
      option.kind = repeated;
    }
  }
  return group;
}

OptionGroup platform(std::vector<Option> more, Option::Kind kind = path) {
  more.insert(
      more.begin(),
      {{"platform", "FILE|NAME", "SimGrid XML, or altix-ice, infiniband-ndr, gigabit-ethernet or mixed-speed", kind},
       {"placement", "HOW", "packed (default) fills each host; spread takes them in turn"},
       {"hostfile", "FILE", "the hosts to use, one per line, each with an optional :COUNT", path}});
  return {"Platform", more};
}

const Option numerics{"numerics", "KIND", "reduced (default, where it applies) or full"};
const Option calibration{"calibration", "FILE", "costs, noise and platform from 'parareal calibrate'", path};
const Option mpiexec{"mpiexec", "COMMAND", "what starts the ranks, with its options, up to -n"};
const Option report{"report", "FILE", "write an HTML report, and its tables as CSV beside it", path};

std::vector<Option> results() {
  return {{"verify", "", "also run sequentially, and report the error"},
          {"output", "DIR", "write the slice ends: VTK for meshes, otherwise CSV", path},
          {"overwrite", "", "replace earlier results or an earlier checkpoint"},
          {"trace", "FILE", "write the ranks' timelines for Perfetto", path}};
}

std::vector<Command> run_commands() {
  const OptionGroup checkpoints{
      "Real ranks",
      {mpiexec,
       {"checkpoint", "DIR", "save the slices there; SIGTERM, SIGINT and SIGUSR1 save and stop", path},
       {"checkpoint-interval", "S", "seconds between saves (as often as costs 1% of the run)"},
       {"resume", "", "go on from the checkpoint, if there is one"}}};
  return {
      {"solve",
       "",
       "Run Parareal on real MPI ranks. By default: 16 slices, one rank, the pipelined schedule.",
       {"solve --ranks 2 --slices 32 --verify",
        "solve --mesh part.msh --dirichlet base=20 --initial 80 --output results"},
       {problem(), time_steps(), running(), costs(), checkpoints, general(results())},
       solve_command},
      {"simulate",
       "[-- ARGUMENT...]",
       "Run the same kernel on a simulated cluster. By default: 16 ranks of altix-ice, one slice each.",
       {"simulate --ranks 64 --cost-fine 14 --cost-coarse 0.14 --jitter 0.2",
        "simulate --program ./my_program --ranks 8 -- its arguments"},
       {problem(), time_steps(), running(), costs(),
        platform(
            {numerics, calibration, {"program", "FILE", "your own program, built with parareal_add_program", path}}),
        general(results())},
       simulate_command},
      {"sweep",
       "",
       "Simulate a grid of runs, and recommend one. An interrupted sweep goes on when it is run again.",
       {"sweep --slices 64 --ranks 16,32,64 --platform altix-ice,gigabit-ethernet --jitter 0,0.2 --seeds 5 --csv "
        "sweep.csv"},
       {problem(), time_steps(), running({"schedule", "ranks", "jitter", "slow-rank", "stall", "seed"}), costs(),
        platform({numerics, calibration}, repeated_path),
        general({{"seeds", "N", "run seeds 0 to N - 1"},
                 {"jobs", "N", "simulations at once (one per core)"},
                 {"csv", "FILE", "write one row per run", path},
                 {"output", "DIR", "write sweep.csv and sweep.json there", path},
                 {"overwrite", "", "replace earlier results in that directory"},
                 report})},
       sweep_command}};
}

std::vector<Command> prediction_commands() {
  const OptionGroup question{"Run",
                             {{"slices", "P", "time slices"},
                              {"ranks", "N", "ranks (one per slice)"},
                              {"iterations", "K", "of sync and pipelined; 'parareal bounds' predicts them"},
                              {"async-iterations", "KAPPA", "of async"},
                              {"overhead", "S", "the paper's average overhead (from --platform, or 0)"},
                              {"measured", "S", "a measured sync time, to find the overhead that it implies"}}};
  return {
      {"predict",
       "",
       "Print the cost model's run times.",
       {"predict --slices 64 --iterations 9 --cost-fine 14 --cost-coarse 0.14 --platform altix-ice --payload 270000"},
       {question, costs(), platform({}), general()},
       predict_command},
      {"bounds",
       "",
       "Say how fast Parareal will converge on a linear problem, and whether it can pay off.",
       {"bounds --slices 32 --fine trapezoidal --min-cell 0.005"},
       {problem(), time_steps(), costs(), general()},
       bounds_command},
      {"calibrate",
       "",
       "Measure a problem's costs and the network on real ranks, for simulating elsewhere.",
       {"calibrate --ranks 2 --slices 32 --json machine.json --output machine.xml"},
       {problem(),
        time_steps(),
        costs(),
        {"Real ranks",
         {{"ranks", "N", "the number of ranks (2, or those that mpirun started)"},
          mpiexec,
          {"hosts", "N", "give the platform N nodes (as many as were measured)"}}},
        general({{"output", "FILE",
                  "the platform XML (calibrated.xml, numbered if taken); the calibration goes beside it, or to --json",
                  path}})},
       calibrate_command},
      {"validate",
       "[RECORD...]",
       "Compare the model and the simulation with real runs: made here, or given as records.",
       {"validate --ranks 2 --slices 32 --report validation.html",
        "validate --calibration machine.json runs/*.json --max-error 10%"},
       {problem(),
        time_steps(),
        running({"schedule", "ranks"}),
        costs(),
        {"Validation",
         {{"repeats", "N", "real runs of each case (3)"},
          {"max-error", "SHARE", "exit 1 past this error of the simulation, such as 10%; async gets twice as much"},
          {"calibration", "FILE", "use this in place of calibrating; repeatable", repeated_path},
          mpiexec}},
        general({report})},
       validate_command},
      {"paper",
       "",
       "Simulate Tables 1 and 2 of the paper, and show its figures beside ours.",
       {"paper --report paper.html"},
       {{"Problem", {{"nodes", "N", "the apartment's approximate size (33800)"}}}, general({report})},
       paper_command}};
}

std::vector<Command> file_commands() {
  return {
      {"report",
       "RECORD...",
       "Write a self-contained HTML report from the JSON of solve, simulate, sweep, validate or paper.",
       {"report real.json simulated.json --output report.html"},
       {general({{"output", "FILE", "the report; its tables go beside it as CSV", path}})},
       report_command},
      {"inspect",
       "FILE",
       "Show what a mesh, matrix or platform holds.",
       {"inspect part.msh", "inspect altix-ice --json -"},
       {general()},
       inspect_command},
      {"platform",
       "",
       "Write a cluster's SimGrid XML from a few numbers.",
       {"platform --nodes 64 --cores 32 --bandwidth 100Gbps --latency 2us --topology fat-tree --output cluster.xml"},
       {{"Cluster",
         {{"nodes", "N", "the number of nodes"},
          {"cores", "N", "per node (1)"},
          {"bandwidth", "RATE", "of each node's link (100Gbps)"},
          {"latency", "TIME", "one way between the nearest two nodes (1us)"},
          {"topology", "NAME", "flat (default), fat-tree, torus or dragonfly"}}},
        general({{"output", "FILE", "where to write it (standard output)", path}})},
       platform_command}};
}

} // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all = [] {
    std::vector<Command> list;
    for (const auto& some : {run_commands(), prediction_commands(), file_commands()}) {
      list.insert(list.end(), some.begin(), some.end());
    }
    return list;
  }();
  return all;
}

} // namespace parareal::cli
