// The library's options by the names of their flags.
#include "bindings/c/solver.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace parareal::c {
namespace {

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

void set_tolerance(Options& options, Text text) {
  options.tolerance = real(text);
  options.tolerance_given = true;
}

void set_slow_rank(Options& options, Text text) {
  const auto [rank, factor] = sides(text, '=', "RANK=FACTOR");
  options.perturbation.slow_ranks[static_cast<int>(std::min<std::size_t>(whole(rank), 1U << 30U))] = real(factor);
}

void set_stall(Options& options, Text text) {
  const auto [probability, seconds] = sides(text, ',', "PROBABILITY,SECONDS");
  options.perturbation.stall_probability = real(probability);
  options.perturbation.stall_seconds = real(seconds);
}

struct Row {
  std::string_view name;
  void (*set)(Options&, Text);
};

constexpr auto rows = std::to_array<Row>({
    {"schedule", [](Options& o, Text text) { o.schedule = schedule_named(lowered(text)); }},
    {"tolerance", set_tolerance},
    {"relative_tolerance", [](Options& o, Text text) { o.relative_tolerance = real(text); }},
    {"max_iterations", [](Options& o, Text text) { o.max_iterations = whole(text); }},
    {"window", [](Options& o, Text text) { o.window = whole(text); }},
    {"accelerate", [](Options& o, Text text) { o.accelerate = yes(text); }},
    {"coarsening", [](Options& o, Text text) { o.coarsening = whole(text); }},
    {"levels", [](Options& o, Text text) { o.levels = whole(text); }},
    {"relaxation", [](Options& o, Text text) { o.relaxation = relaxation(text); }},
    {"checkpoint", [](Options& o, Text text) { o.checkpoint.directory = text; }},
    {"checkpoint_interval", [](Options& o, Text text) { o.checkpoint.interval = real(text); }},
    {"resume", [](Options& o, Text text) { o.checkpoint.resume = yes(text); }},
    {"overwrite", [](Options& o, Text text) { o.checkpoint.overwrite = yes(text); }},
    {"identity", [](Options& o, Text text) { o.checkpoint.identity["identity"] = text; }},
    {"stop_on_signals", [](Options& o, Text text) { o.stop = yes(text) ? stop_on_signals() : nullptr; }},
    {"cost_fine", [](Options& o, Text text) { o.costs.fine = real(text); }},
    {"cost_coarse", [](Options& o, Text text) { o.costs.coarse = real(text); }},
    {"payload", [](Options& o, Text text) { o.payload = whole(text); }},
    {"jitter", [](Options& o, Text text) { o.perturbation.jitter = real(text); }},
    {"slow_rank", set_slow_rank},
    {"stall", set_stall},
    {"seed", [](Options& o, Text text) { o.perturbation.seed = whole(text); }},
});

} // namespace

void set_option(Options& options, std::string name, const std::string& value) {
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
    row->set(options, value);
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
