#include "simulator/simgrid.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "system/process.hpp"

namespace parareal::simgrid_tools {
namespace {

/// Returns the path of a file that simulating needs. Throws InputError if it is missing, or this build has no SimGrid.
std::string required(const std::string& path) {
  if (!available()) {
    throw InputError("this build cannot simulate: install SimGrid (on Debian, libsimgrid-dev) and build again");
  }
  if (!std::filesystem::exists(path)) {
    throw InputError("simulating needs " + path + ", which is missing");
  }
  return path;
}

} // namespace

bool available() { return !std::string_view(PARAREAL_SMPIMAIN).empty(); }
std::string smpimain() { return required(PARAREAL_SMPIMAIN); }
std::string probe() { return required(installed(PARAREAL_LIBEXEC "/probe")); }
std::string builtin_module() { return required(installed(PARAREAL_LIBEXEC "/builtin.so")); }
std::string replay_module() { return required(installed(PARAREAL_LIBEXEC "/replay.so")); }
std::string ping_pong_module() { return required(installed(PARAREAL_LIBEXEC "/ping_pong.so")); }

std::string version() {
  static const std::string text = run_command({{probe()}}).output;
  return text;
}

bool has_option(const std::string& name) { return run_command({{probe(), "--option", name}}).status == 0; }

std::string own_lines_in(const std::string& errors) {
  std::string own;
  for (const std::string& line : split(errors, '\n')) {
    for (const char* mark : {"/CRITICAL] ", "/ERROR] ", "/WARNING] ", "what(): ", "symbol lookup error: "}) {
      own += line.find(mark) == std::string::npos ? "" : line + '\n';
    }
  }
  return own;
}

std::string cause_in(const std::string& errors) {
  const std::vector<std::string> lines = split(errors, '\n');
  for (const std::string_view mark : {"CRITICAL] ", "ERROR] ", "what(): ", ""}) {
    for (const std::string& line : lines) {
      if (const std::size_t at = line.find(mark); at != std::string::npos && !line.empty()) {
        return std::string(trimmed(std::string_view(line).substr(at + mark.size(), 300)));
      }
    }
  }
  return "it crashed with no message";
}

} // namespace parareal::simgrid_tools
