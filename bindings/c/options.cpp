// Sets the library's options from text for the C API, by the names of their command-line flags.
#include "bindings/c/solver.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace parareal::c {
namespace {

using Solver = parareal_solver;
using Text = const std::string&;

std::string lowered(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return text;
}

/// Parses a finite number. Spaces are ignored, and Fortran's exponent letter d is accepted. Throws InputError
/// otherwise.
double parse_real(Text text) {
  std::string plain = lowered(text);
  std::erase(plain, ' ');
  std::ranges::replace(plain, 'd', 'e'); // Fortran writes exponents as in 1d-6.
  double value = 0;
  const char* end = plain.data() + plain.size();
  if (const auto [stop, error] = std::from_chars(plain.data(), end, value);
      error != std::errc() || stop != end || !std::isfinite(value)) {
    throw InputError("'" + text + "' is not a number");
  }
  return value;
}

/// Parses a whole number from 0 to 2⁵³, which may be written like 1e3. Throws InputError otherwise.
std::size_t parse_count(Text text) {
  const double value = parse_real(text);
  if (value < 0 || value > 0x1p53 || value != std::floor(value)) {
    throw InputError("'" + text + "' is not a whole number from 0");
  }
  return static_cast<std::size_t>(value);
}

/// Parses yes/no, true/false, on/off or 1/0, in upper or lower case. Throws InputError otherwise.
bool parse_switch(Text text) {
  for (const auto& [off, on] : {std::pair("no", "yes"), {"false", "true"}, {"off", "on"}, {"0", "1"}}) {
    if (lowered(text) == off || lowered(text) == on) {
      return lowered(text) == on;
    }
  }
  throw InputError("'" + text + "' is neither yes nor no");
}

/// Returns the text before and after the first `between`. If there is none, it throws an InputError that shows the
/// expected `form`.
std::pair<std::string, std::string> split_at(Text text, char between, const char* form) {
  const std::size_t at = text.find(between);
  if (at == std::string::npos) {
    throw InputError("'" + text + "' is not " + form);
  }
  return {text.substr(0, at), text.substr(at + 1)};
}

/// Parses the multilevel schedule's kind of relaxation, "f" or "fcf". Throws InputError otherwise.
Relaxation relaxation(Text text) {
  if (lowered(text) != "f" && lowered(text) != "fcf") {
    throw InputError("'" + text + "' is neither f nor fcf");
  }
  return text.size() == 1 ? Relaxation::f : Relaxation::fcf;
}

/// Sets the absolute tolerance from text, and notes that the user has chosen it.
void set_tolerance(Solver& solver, Text text) {
  solver.options.tolerance = parse_real(text);
  solver.options.tolerance_given = true;
}

/// Makes one rank artificially slower, from text of the form RANK=FACTOR.
void set_slow_rank(Solver& solver, Text text) {
  const auto [rank, factor] = split_at(text, '=', "RANK=FACTOR");
  solver.options.perturbation.slow_ranks[static_cast<int>(std::min<std::size_t>(parse_count(rank), 1U << 30U))] =
      parse_real(factor);
}

/// Sets the artificial random pauses before fine solves, from text of the form PROBABILITY,SECONDS.
void set_stall(Solver& solver, Text text) {
  const auto [probability, seconds] = split_at(text, ',', "PROBABILITY,SECONDS");
  solver.options.perturbation.stall_probability = parse_real(probability);
  solver.options.perturbation.stall_seconds = parse_real(seconds);
}

/// One option of the C API: its name, and how to set it from text.
struct OptionSetter {
  std::string_view name;      ///< The option's name, in lower case with underscores.
  void (*set)(Solver&, Text); ///< Parses the text and stores it in the solver, or throws InputError.
};

/// The table of all options that `parareal_set` accepts.
constexpr auto option_setters = std::to_array<OptionSetter>({
    {"schedule", [](Solver& s, Text text) { s.options.schedule = schedule_named(lowered(text)); }},
    {"tolerance", set_tolerance},
    {"relative_tolerance", [](Solver& s, Text text) { s.options.relative_tolerance = parse_real(text); }},
    {"max_iterations", [](Solver& s, Text text) { s.options.max_iterations = parse_count(text); }},
    {"window", [](Solver& s, Text text) { s.options.window = parse_count(text); }},
    {"accelerate", [](Solver& s, Text text) { s.options.accelerate = parse_switch(text); }},
    {"coarsening", [](Solver& s, Text text) { s.options.coarsening = parse_count(text); }},
    {"levels", [](Solver& s, Text text) { s.options.levels = parse_count(text); }},
    {"relaxation", [](Solver& s, Text text) { s.options.relaxation = relaxation(text); }},
    {"checkpoint", [](Solver& s, Text text) { s.options.checkpoint.directory = text; }},
    {"checkpoint_interval", [](Solver& s, Text text) { s.options.checkpoint.interval = parse_real(text); }},
    {"resume", [](Solver& s, Text text) { s.options.checkpoint.resume = parse_switch(text); }},
    {"overwrite", [](Solver& s, Text text) { s.options.checkpoint.overwrite = parse_switch(text); }},
    {"identity", [](Solver& s, Text text) { s.options.checkpoint.identity["identity"] = text; }},
    {"stop_on_signals", [](Solver& s, Text text) { s.stop_on_signals = parse_switch(text); }},
    {"cost_fine", [](Solver& s, Text text) { s.options.costs.fine = parse_real(text); }},
    {"cost_coarse", [](Solver& s, Text text) { s.options.costs.coarse = parse_real(text); }},
    {"payload", [](Solver& s, Text text) { s.options.payload = parse_count(text); }},
    {"jitter", [](Solver& s, Text text) { s.options.perturbation.jitter = parse_real(text); }},
    {"slow_rank", set_slow_rank},
    {"stall", set_stall},
    {"seed", [](Solver& s, Text text) { s.options.perturbation.seed = parse_count(text); }},
    {"error_share", [](Solver& s, Text text) { s.options.error_share = parse_real(text); }},
    {"cost_step", [](Solver& s, Text text) { s.options.costs.step = parse_real(text); }},
    {"order", [](Solver& s, Text text) { s.stepping.order = parse_count(text); }},
    {"least_steps", [](Solver& s, Text text) { s.stepping.least_steps = parse_count(text); }},
    {"loosest", [](Solver& s, Text text) { s.stepping.loosest = parse_real(text); }},
    {"keep_times", [](Solver& s, Text text) { s.options.keep_times = parse_switch(text); }},
});

} // namespace

void set_option(parareal_solver& solver, std::string name, const std::string& value) {
  name = lowered(name.erase(0, name.find_first_not_of('-')));
  std::ranges::replace(name, '-', '_');
  const auto* row = std::ranges::find(option_setters, name, &OptionSetter::name);
  if (row == option_setters.end()) {
    std::string message = "there is no option '" + name + "'; there are";
    for (const OptionSetter& each : option_setters) {
      message.append(&each == option_setters.begin() ? " " : ", ").append(each.name);
    }
    throw InputError(message);
  }
  try {
    row->set(solver, value);
  } catch (const InputError& error) {
    throw InputError("the option " + name + ": " + error.what());
  }
}

std::string in_option_names(std::string message) {
  for (const std::string_view mark : {"Options::checkpoint.", "Options::"}) {
    for (std::size_t at = 0; (at = message.find(mark, at)) != std::string::npos;) {
      message.replace(at, mark.size(), "the option ");
    }
  }
  return message;
}

} // namespace parareal::c
