#include "runtime/driver/checkpoint_file.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <array>

namespace parareal {
namespace {

/// The bytes that every checkpoint file starts with.
constexpr std::array<char, 8> magic{'P', 'A', 'R', 'A', 'R', 'E', 'A', 'L'};
constexpr std::uint64_t plain_format = 1;   ///< Holds the identity, the slice's index, the input and the result.
constexpr std::uint64_t stamped_format = 2; ///< Adds the stamp that ties the parts of a distributed state together.
constexpr std::uint64_t placed_format = 3;  ///< Adds the tolerance, the number of parts, and the places.
constexpr std::uint64_t output_format = 4;  ///< Adds the fine solver's samples and error.

/// The entry of an identity that marks a heat problem which iterates in each step. Before format 4, only such a problem
/// kept room for an error at the end of its states.
constexpr const char* iterated_heat_key = "mesh, formulas and tables (checksum)";
/// The numbers at the end of a state that held an error before format 4. The first was the error's kind. Then came its
/// message, with six bytes in each number, and last a mark that was 1 in the initial state.
constexpr std::size_t error_room = 64;

/// Decodes the error, if any, from the last `error_room` numbers of a state in a file from before format 4.
std::optional<FineError> error_in(std::span<const double> room) {
  if (room[0] == 0) {
    return std::nullopt;
  }
  FineError error{room[0] == 2, ""};
  for (const double number : room.subspan(1, error_room - 2)) {
    for (auto bytes = static_cast<std::uint64_t>(number); bytes != 0; bytes >>= 8U) {
      error.message += static_cast<char>(bytes & 0xffU);
    }
  }
  return error;
}

/// Reads the fields that follow the format's number in a file.
void decode_fields(Decoder& decoder, std::uint64_t format, CheckpointFile& file) {
  decoder(file.identity, file.slice);
  if (format >= stamped_format) {
    decoder(file.stamp);
  }
  decoder(file.input, file.fine);
  if (format >= placed_format) {
    bool placed = false;
    decoder(file.tolerance, file.parts, placed, file.places.emplace());
    file.places = placed ? std::move(file.places) : std::nullopt;
  }
  if (format >= output_format) {
    bool failed = false;
    FineError error;
    decoder(file.output.samples, failed, error.bad_data, error.message);
    file.output.error = failed ? std::optional(error) : std::nullopt;
  }
}

} // namespace

std::string CheckpointFile::encoded() const {
  const std::uint64_t format = !output.samples.empty() || output.error ? output_format
                               : places || tolerance > 0               ? placed_format
                               : parts > 1                             ? stamped_format
                                                                       : plain_format;
  Encoder encoder;
  encoder(magic, format, identity, slice);
  if (format >= stamped_format) {
    encoder(stamp);
  }
  encoder(input, fine);
  if (format >= placed_format) {
    encoder(tolerance, parts, places.has_value(), places.value_or(std::vector<std::uint32_t>{}));
  }
  if (format >= output_format) {
    const FineError error = output.error.value_or(FineError{});
    encoder(output.samples, output.error.has_value(), error.bad_data, error.message);
  }
  std::string bytes = encoder.take();
  bytes += encode(checksum(bytes));
  return bytes;
}

bool CheckpointFile::fill(Vector& whole_input, Vector& whole_fine) const {
  if (input.size() != fine.size() || input.size() != (places ? places->size() : whole_input.size())) {
    return false;
  }
  for (std::size_t i = 0; i < input.size(); ++i) {
    const std::size_t place = places ? (*places)[i] : i;
    if (place >= whole_input.size()) {
      return false;
    }
    whole_input[place] = input[i];
    whole_fine[place] = fine[i];
  }
  return true;
}

std::optional<CheckpointFile> read_checkpoint_file(const std::filesystem::path& path) {
  std::uint64_t format = 0;
  try {
    const std::string bytes = read_file(path);
    std::uint64_t sum = 0;
    const std::string_view body(bytes.data(), bytes.size() - std::min(bytes.size(), sizeof sum));
    decode(std::string_view(bytes).substr(body.size()), sum);
    std::array<char, 8> mark{};
    Decoder decoder(body);
    decoder(mark, format);
    if (sum != checksum(body) || mark != magic) {
      return std::nullopt;
    }
    if (format >= plain_format && format <= output_format) {
      CheckpointFile file;
      decode_fields(decoder, format, file);
      return file;
    }
  } catch (const std::exception&) {
    return std::nullopt;
  }
  throw InputError(concat(path.string(), ": checkpoint format ", format, " needs a newer parareal"));
}

void identify_initial_state(ProblemIdentity& identity, const Vector& initial) {
  identity["unknowns"] = concat(initial.size());
  identity["initial state (checksum)"] = fingerprint(initial);
}

bool may_have_appended_output(const ProblemIdentity& identity) {
  return identity.contains(iterated_heat_key) || identity.contains("probes (checksum)");
}

void split_off_appended_output(CheckpointFile& file, const Vector& initial) {
  const std::size_t room = file.identity.contains(iterated_heat_key) ? error_room : 0;
  const std::size_t whole_size = std::strtoull(file.identity["unknowns"].c_str(), nullptr, 10);
  const std::size_t appended = whole_size - std::min(whole_size, initial.size());
  if (appended == 0 || appended < room || appended > file.fine.size()) {
    return;
  }
  Vector padded = initial;
  padded.resize(whole_size);
  padded.back() = room > 0 ? 1 : 0;
  ProblemIdentity expected = file.identity;
  identify_initial_state(expected, padded);
  if (expected != file.identity) {
    return;
  }
  const std::size_t own = file.fine.size() - appended;
  const auto samples = std::span(file.fine).subspan(own, appended - room);
  file.output = {{samples.begin(), samples.end()}, room > 0 ? error_in(std::span(file.fine).last(room)) : std::nullopt};
  file.input.resize(own);
  file.fine.resize(own);
  if (file.places) {
    file.places->resize(own);
  }
  identify_initial_state(file.identity, initial);
}

} // namespace parareal
