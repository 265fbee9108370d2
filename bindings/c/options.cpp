// The library's options by the names of their flags.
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

double real(Text text) {
  std::string plain = lowered(text);
  std::erase(plain, ' ');
  std::ranges::replace(plain, 'd', 'e'); // Fortran's exponents
  double value = 0;
  const char* end = plain.data() + plain.size();
  if (const auto [stop, error] = std::from_chars(plain.data(), end, value);
      error != std::errc() || stop != end || !std::isfinite(value)) {
    throw InputError("'" + text + "' is not a number");
  }
  return value;
}

std::size_t whole(Text text) {
  const double value = real(text);
  if (value < 0 || value > 0x1p53 || value != std::floor(value)) {
    throw InputError("'" + text + "' is not a whole number from 0");
  }
  return static_cast<std::size_t>(value);
}

bool yes(Text text) {
  for (const auto& [off, on] : {std::pair("no", "yes"), {"false", "true"}, {"off", "on"}, {"0", "1"}}) {
    if (lowered(text) == off || lowered(text) == on) {
      return lowered(text) == on;
    }
  }
  throw InputError("'" + text + "' is neither yes nor no");
}

std::pair<std::string, std::string> sides(Text text, char between, const char* form) {
  const std::size_t at = text.find(between);
  if (at == std::string::npos) {
    throw InputError("'" + text + "' is not " + form);
  }
  return {text.substr(0, at), text.substr(at + 1)};
}

Relaxation relaxation(Text text) {
  if (lowered(text) != "f" && lowered(text) != "fcf") {
    throw InputError("'" + text + "' is neither f nor fcf");
  }
  return text.size() == 1 ? Relaxation::f : Relaxation::fcf;
}

void set_tolerance(Solver& solver, Text text) {
  solver.options.tolerance = real(text);
  solver.options.tolerance_given = true;
}

void set_slow_rank(Solver& solver, Text text) {
  const auto [rank, factor] = sides(text, '=', "RANK=FACTOR");
  solver.options.perturbation.slow_ranks[static_cast<int>(std::min<std::size_t>(whole(rank), 1U << 30U))] =
      real(factor);
}

void set_stall(Solver& solver, Text text) {
  const auto [probability, seconds] = sides(text, ',', "PROBABILITY,SECONDS");
  solver.options.perturbation.stall_probability = real(probability);
  solver.options.perturbation.stall_seconds = real(seconds);
}

struct Row {
  std::string_view name;
  void (*set)(Solver&, Text);
};

constexpr auto rows = std::to_array<Row>({
    {"schedule", [](Solver& s, Text text) { s.options.schedule = schedule_named(lowered(text)); }},
    {"tolerance", set_tolerance},
    {"relative_tolerance", [](Solver& s, Text text) { s.options.relative_tolerance = real(text); }},
    {"max_iterations", [](Solver& s, Text text) { s.options.max_iterations = whole(text); }},
    {"window", [](Solver& s, Text text) { s.options.window = whole(text); }},
    {"accelerate", [](Solver& s, Text text) { s.options.accelerate = yes(text); }},
    {"coarsening", [](Solver& s, Text text) { s.options.coarsening = whole(text); }},
    {"levels", [](Solver& s, Text text) { s.options.levels = whole(text); }},
    {"relaxation", [](Solver& s, Text text) { s.options.relaxation = relaxation(text); }},
    {"checkpoint", [](Solver& s, Text text) { s.options.checkpoint.directory = text; }},
    {"checkpoint_interval", [](Solver& s, Text text) { s.options.checkpoint.interval = real(text); }},
    {"resume", [](Solver& s, Text text) { s.options.checkpoint.resume = yes(text); }},
    {"overwrite", [](Solver& s, Text text) { s.options.checkpoint.overwrite = yes(text); }},
    {"identity", [](Solver& s, Text text) { s.options.checkpoint.identity["identity"] = text; }},
    {"stop_on_signals", [](Solver& s, Text text) { s.stop_on_signals = yes(text); }},
    {"cost_fine", [](Solver& s, Text text) { s.options.costs.fine = real(text); }},
    {"cost_coarse", [](Solver& s, Text text) { s.options.costs.coarse = real(text); }},
    {"payload", [](Solver& s, Text text) { s.options.payload = whole(text); }},
    {"jitter", [](Solver& s, Text text) { s.options.perturbation.jitter = real(text); }},
    {"slow_rank", set_slow_rank},
    {"stall", set_stall},
    {"seed", [](Solver& s, Text text) { s.options.perturbation.seed = whole(text); }},
});

} // namespace

void set_option(parareal_solver& solver, std::string name, const std::string& value) {
  name = lowered(name.erase(0, name.find_first_not_of('-')));
  std::ranges::replace(name, '-', '_');
  const auto* row = std::ranges::find(rows, name, &Row::name);
  if (row == rows.end()) {
    std::string message = "there is no option '" + name + "'; there are";
    for (const Row& each : rows) {
      message.append(&each == rows.begin() ? " " : ", ").append(each.name);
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
