// The table of all commands with their options, as --help shows them.
#include "cli/handlers.hpp"

#include "jobs/equations/problems.hpp"

#include <algorithm>
#include <set>

namespace parareal::cli {
namespace {

using enum Flag::Kind;

/// Returns the group of options for input and output: the command's own `options`, and then those of every command.
OptionGroup general(std::vector<Flag> options = {}) {
  options.insert(options.end(),
                 {{"config", "FILE", "read options from an INI file; those on the command line replace them", path},
                  {"json", "FILE", "write the result as JSON; with - as FILE, standard output has only the JSON", path},
                  {"help", "", "show this help"}});
  return {"Input and output", options};
}

std::vector<Flag> joined(std::vector<Flag> first, const std::vector<Flag>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Returns the group of options that describe the problem to solve.
OptionGroup problem() {
  std::vector<Flag> flags = flags_of(
      {Topic::problem, Topic::grid, Topic::mesh, Topic::heat, Topic::matrices, Topic::tables, Topic::commands});
  std::ranges::find(flags, "problem", &Flag::name)->help = "a built-in problem: " + choices_text(named_problems());
  return {"Problem", flags};
}
/// Returns the group of options that impose costs on the solvers and the messages.
OptionGroup costs() { return {"Costs", flags_of({Topic::costs})}; }

/// Returns the group, changed so that the options named in `lists` take several values, and say so in their help.
OptionGroup with_lists(OptionGroup group, const std::vector<std::string>& lists) {
  for (Flag& option : group.options) {
    if (std::ranges::count(lists, option.name) > 0) {
      const bool commas = option.name != "stall" && option.name != "slow-rank";
      option.help += commas ? "; takes a list" : "; each use is tried on its own, and none is the run without it";
      option.kind = repeated;
    }
  }
  return group;
}

/// Returns the group of options for the time slices and the time stepping. Those named in `lists` take several values.
OptionGroup time_steps(const std::vector<std::string>& lists = {}) {
  return with_lists({"Time", flags_of({Topic::time})}, lists);
}
/// Returns the group of options for the ranks, the schedule and disturbances. Those named in `lists` take several
/// values.
OptionGroup running(const std::vector<std::string>& lists = {}) {
  return with_lists({"Run", flags_of({Topic::run, Topic::levels})}, lists);
}

/// Returns the group of options that choose a simulated cluster, followed by `more`. `kind` says whether --platform may
/// be repeated.
OptionGroup platform(std::vector<Flag> more, Flag::Kind kind = path) {
  more.insert(more.begin(),
              {{"platform", "FILE|NAME",
                "the cluster: a SimGrid XML file, or altix-ice, infiniband-100g, infiniband-ndr, gigabit-ethernet or "
                "mixed-speed",
                kind},
               {"placement", "HOW",
                "packed (default) fills one host with ranks before the next, and spread takes the hosts in turn"},
               {"hostfile", "FILE", "the hosts to use, one per line, each with an optional :COUNT", path}});
  return with_lists({"Platform", joined(more, flags_of({Topic::nodes}))},
                    kind == path ? std::vector<std::string>{} : std::vector<std::string>{"platform", "ranks-per-node"});
}

/// Returns the group of options for restarts after a simulated host is lost. If `interval` is `repeated`,
/// --checkpoint-interval takes a list.
OptionGroup lost_hosts(Flag::Kind interval = single) {
  return {"Hosts that the platform turns off",
          joined(flags_of({Topic::restarts, Topic::restart_costs}),
                 {{"checkpoint-interval", "SECONDS",
                   std::string("the time between saves (default: so that saving takes 1% of the run)") +
                       (interval == repeated ? "; takes a list" : ""),
                   interval},
                  {"checkpoint", "DIR",
                   "accepted so that the options of solve can be reused; a simulation never touches this directory",
                   path}})};
}

/// Returns the group of options for a simulation that calls no solver. The arguments describe --iterations.
OptionGroup without_solver(const char* iterations, const char* help) {
  return {"Without calling a solver", joined(flags_of({Topic::replay}), {{"iterations", iterations, help}})};
}

const Flag calibration{"calibration", "FILE",
                       "take the costs, their noise and the platform from this file of 'parareal calibrate'", path};
const Flag mpiexec{"mpiexec", "COMMAND", "the command that starts the ranks, with its options but without -n"};
const Flag report{"report", "FILE", "write an HTML report, and its tables as CSV beside it", path};

/// Returns the options for the results of a single real or simulated run.
std::vector<Flag> results() {
  return joined(flags_of({Topic::results}),
                {{"trace", "FILE", "write what each rank did and when, for the viewer Perfetto", path}, report});
}

/// Returns the commands that run Parareal, on real or on simulated ranks.
std::vector<Command> run_commands() {
  const OptionGroup checkpoints{"Real ranks",
                                joined({mpiexec}, flags_of({Topic::program, Topic::checkpoints, Topic::restarts}))};
  return {{"solve",
           "[-- ARGUMENT...]",
           "Run Parareal on real MPI ranks. The defaults are 16 slices, one rank and the pipelined schedule.",
           {"solve --auto --ranks 2 --slices 32 --verify",
            "solve --mesh part.msh --dirichlet base=20 --initial 80 --output results"},
           {problem(), time_steps(), running(), costs(), checkpoints, general(results())},
           solve_command,
           Command::Ranks::all},
          {"simulate",
           "[-- ARGUMENT...]",
           "Run Parareal on a simulated cluster. The default is 16 ranks of altix-ice, with one slice each.",
           {"simulate --auto --ranks 64 --cost-step 0.14",
            "simulate --ranks 64 --cost-fine 14 --cost-coarse 0.14 --jitter 0.2",
            "simulate --program ./my_program --ranks 8 -- its arguments",
            "simulate --replay study.json --ranks 32 --platform infiniband-ndr",
            "simulate --iterations 5 --ranks 64 --cost-fine 10min --cost-coarse 6 --payload 8e6"},
           {problem(), time_steps(), running(), costs(),
            platform(joined({calibration}, flags_of({Topic::numerics, Topic::program}))),
            without_solver("N", "take this many iterations as given, and solve no problem"), lost_hosts(),
            general(results())},
           simulate_command},
          {"sweep",
           "[-- ARGUMENT...]",
           "Simulate each combination of several options, and recommend the best. An interrupted sweep goes on when it "
           "is run again.",
           {"sweep --slices 64 --ranks 16,32,64 --platform altix-ice,gigabit-ethernet --jitter 0,0.2 --seeds 5 --csv "
            "sweep.csv",
            "sweep --replay study.json --platform infiniband-ndr --job-script job.slurm --report answer.html",
            "sweep --iterations 3:6 --slices 64 --ranks 16,32,64 --cost-fine 10min --cost-coarse 6 --payload 8e6"},
           {problem(), time_steps({"coarse"}),
            running({"schedule", "ranks", "space-ranks", "jitter", "slow-rank", "stall", "seed"}), costs(),
            platform(joined({calibration}, flags_of({Topic::numerics, Topic::program})), repeated_path),
            without_solver("LOW:HIGH", "take each of these numbers of iterations as given, and solve no problem"),
            lost_hosts(repeated),
            general({{"seeds", "N", "repeat each run with the seeds 0 to N - 1"},
                     {"jobs", "N", "how many simulations run at once (default: one for each core)"},
                     {"csv", "FILE", "write a table with one row for each run", path},
                     {"output", "DIR", "write sweep.csv and sweep.json into this directory", path},
                     {"overwrite", "", "replace earlier results in that directory"},
                     {"job-script", "FILE", "write a Slurm script for the recommended run", path},
                     report})},
           sweep_command}};
}

/// Returns the commands that predict a run, measure for a prediction, or check a prediction or a user's solvers.
std::vector<Command> prediction_commands() {
  const OptionGroup predicted_run{
      "Run",
      {{"ranks", "N", "the number of ranks (default: one for each slice); a list gives a table and a recommendation",
        repeated},
       {"space-ranks", "N", "divide each state among N of the ranks (default 1)"},
       {"iterations", "N",
        "the iterations of sync and pipelined, or a range such as 3:6; with --cost-step or --auto, they are estimated "
        "if you give none"},
       {"async-iterations", "N", "the iterations of the async schedule"},
       {"overhead", "SECONDS",
        "what communication adds for each rank and iteration (default: from --platform, or else 0)"},
       {"measured", "SECONDS", "the measured time of a sync run, to find the overhead that would explain it"},
       {"middle-rounds", "N",
        "on a ladder, the rounds of the middle rung; --iterations gives those of the fine solver"}}};
  const std::vector<Flag> window = flags_where([](const OptionRow& option) { return option.flag.name == "window"; });
  return {
      {"assess",
       "[-- ARGUMENT...]",
       "Say whether Parareal will pay, from a few solves. It runs on real ranks, and keeps to a budget of work. It "
       "takes neither --auto nor --coarse reduced.",
       {"assess --program ./my_program --budget 16 --ranks 2 --json study.json -- its arguments",
        "assess --fine-command './solver {input} {output} {start} {end} {steps}' --initial u0.txt --t-end 10 --slices "
        "64"},
       {problem(),
        time_steps(),
        costs(),
        {"Assessment",
         joined(joined(flags_of({Topic::assessment, Topic::program}), window),
                {{"ranks", "N", "the ranks that share the work (default 1, or all that mpirun has started)"},
                 {"space-ranks", "N", "divide each state among N of the ranks (default 1)"},
                 mpiexec})},
        general({report})},
       assess_command,
       Command::Ranks::all},
      {"predict",
       "",
       "Estimate run times from the formulas of the cost model.",
       {"predict --slices 64 --iterations 9 --cost-fine 14 --cost-coarse 0.14 --platform altix-ice --payload 270000"},
       {predicted_run,
        costs(),
        platform({}),
        problem(),
        time_steps(),
        {"Multilevel", flags_of({Topic::levels})},
        general()},
       predict_command},
      {"bounds",
       "",
       "Say how fast Parareal will converge on a linear problem, and whether it can pay off.",
       {"bounds --slices 32 --fine trapezoidal --min-cell 0.005"},
       {problem(), time_steps(), costs(), general()},
       bounds_command},
      {"calibrate",
       "[-- ARGUMENT...]",
       "Measure a problem's costs and the network on real ranks, for simulating elsewhere.",
       {"calibrate --ranks 2 --slices 32 --json machine.json --output machine.xml"},
       {problem(),
        time_steps(),
        costs(),
        {"Real ranks",
         {{"ranks", "N", "the number of ranks (default 2, or all that mpirun has started)"},
          {"space-ranks", "N", "measure the solvers with each state divided among N ranks (default 1); takes a list",
           repeated},
          mpiexec,
          {"hosts", "N", "give the platform N nodes (default: as many as were measured)"}}},
        {"Your own program", flags_of({Topic::program, Topic::assessment})},
        general({{"output", "FILE",
                  "where to write the platform (default calibrated.xml, with a number if that exists); the calibration "
                  "goes beside it, or to --json",
                  path}})},
       calibrate_command,
       Command::Ranks::all},
      {"validate",
       "[RECORD... | -- ARGUMENT...]",
       "Compare the cost model and the simulation with real runs. It makes those runs here, unless you give their "
       "records.",
       {"validate --ranks 2 --slices 32 --report validation.html",
        "validate --calibration machine.json runs/*.json --max-error 10%",
        "validate --published --report published.html"},
       {problem(),
        time_steps(),
        running({"schedule", "ranks", "space-ranks"}),
        costs(),
        {"Validation",
         {{"repeats", "N", "the real runs of each case (default 3, or up to 12 if they are short)"},
          {"max-error", "SHARE",
           "exit with 1 if the simulation is further off than this, such as 10%; async is allowed twice as much"},
          {"calibration", "FILE", "use this calibration in place of making one; may be repeated", repeated_path},
          mpiexec,
          {"published", "", "run nothing, and compare with published runs on real clusters"},
          {"without-paper", "", "with --published, leave out the paper's tables, which take most of the time"}}},
        {"Your own program", flags_of({Topic::program, Topic::assessment})},
        general({report})},
       validate_command,
       Command::Ranks::follow_first},
      {"check",
       "",
       "Try your solver programs on the first slice, and name what would spoil a run.",
       {"check --fine-command './solver {input} {output} {start} {end} 100' --coarse-command './solver {input} "
        "{output} {start} {end} 1' --initial u0.txt --t-end 10 --slices 16"},
       {{"Programs", joined(flags_of({Topic::commands}), flags_where([](const OptionRow& option) {
                              return std::set<std::string>{"initial", "slices", "t-start", "t-end", "fine-steps"}
                                  .contains(option.flag.name);
                            }))},
        general()},
       check_command},
      {"paper",
       "",
       "Simulate the two tables of the paper by Magoules and Gbikpi-Benissan, and show its figures beside ours.",
       {"paper --report paper.html"},
       {{"Problem", {{"nodes", "N", "about how many points the mesh of the apartment has (default 33800)"}}},
        general({report})},
       paper_command}};
}

/// Returns the commands that only read or write files.
std::vector<Command> file_commands() {
  return {
      {"report",
       "RECORD...",
       "Write a self-contained HTML report from the JSON of solve, simulate, assess, sweep, validate or paper.",
       {"report real.json simulated.json --output report.html"},
       {general({{"output", "FILE", "where to write the report; its tables go beside it as CSV", path}})},
       report_command},
      {"inspect",
       "FILE",
       "Show what a mesh, matrix, platform or table holds.",
       {"inspect part.msh", "inspect altix-ice --json -", "inspect cluster.xml --message-bytes 8,65536,1e6"},
       {{"Tables",
         {{"time-format", "FORMAT", "how the table writes its times, in the letters of strptime, such as %Y,%j,%H%M",
           repeated},
          {"missing", "VALUE,...", "the numbers that stand for a missing value in the table, or none", repeated}}},
        {"Platforms",
         {{"message-bytes", "N,...", "simulate a ping-pong and a stream of messages of these sizes", repeated},
          {"pairs", "N", "the pairs of ranks that stream at once between two hosts (default 1)"}}},
        general()},
       inspect_command},
      {"platform",
       "",
       "Describe a cluster to the simulator, from its Slurm files and benchmarks or from a few numbers.",
       {"platform --from slurm.conf --from topology.conf --from osu_latency.txt --output cluster.xml",
        "platform --hosts 64 --cores 32 --bandwidth 100Gbps --latency 2us --topology fat-tree --output cluster.xml"},
       {{"Files",
         {{"from", "FILE",
           "slurm.conf, topology.conf, or the output of sinfo, of scontrol show nodes, or of the OSU or Intel MPI "
           "benchmarks between two nodes; may be repeated",
           repeated_path},
          {"from-local", "FILE", "the output of those benchmarks within one node; may be repeated", repeated_path},
          {"partition", "NAME", "take only the nodes of this Slurm partition"}}},
        {"Cluster, in place of what the files say",
         {{"hosts", "N", "the number of the cluster's nodes"},
          {"nodes", "N", "another name for --hosts"},
          {"cores", "N", "the cores of each node (default 1)"},
          {"bandwidth", "RATE", "the bandwidth of each node's link (default 100Gbps)"},
          {"latency", "TIME", "the time of a small message between the nearest two nodes (default 1us)"},
          {"topology", "NAME", "how the nodes are wired: flat (default), fat-tree, torus or dragonfly"}}},
        general({{"output", "FILE", "where to write the platform (default: standard output)", path}})},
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
