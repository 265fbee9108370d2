#include "runtime/support/errand.hpp"

#include "runtime/support/files.hpp"

#include <cstdlib>

namespace parareal {
namespace {

/// Each byte of an errand is written as two of the 16 letters from this one on, which no shell changes.
constexpr char first_letter = 'a';

std::optional<Errand> read_variable() {
  const char* value = std::getenv(Errand::variable);
  if (value == nullptr) {
    return std::nullopt;
  }
  std::string bytes;
  for (std::string_view text = value; text.size() >= 2; text.remove_prefix(2)) {
    bytes += static_cast<char>(16 * (text[0] - first_letter) + text[1] - first_letter);
  }
  int version = 0;
  Errand errand;
  decode(bytes, version);
  if (version != Errand::version) {
    throw InputError("the program was built with another version of parareal than the command; build it again");
  }
  decode(bytes, version, errand.directory, errand.options, errand.budget);
  unsetenv(Errand::variable);
  return errand;
}

} // namespace

std::string Errand::text() const {
  std::string letters;
  for (const char each : encode(version, directory, options, budget)) {
    const auto byte = static_cast<unsigned char>(each);
    letters += {static_cast<char>(first_letter + byte / 16), static_cast<char>(first_letter + byte % 16)};
  }
  return letters;
}

const Errand* Errand::given() {
  static const std::optional<Errand> errand = read_variable();
  return errand ? &*errand : nullptr;
}

void Errand::leave(const char* file, const std::string& bytes) const {
  write_file(std::filesystem::path(directory) / file, bytes);
}

} // namespace parareal
