#include "runtime/driver/checkpoint.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <optional>
#include <set>

namespace parareal {
namespace fs = std::filesystem;
namespace {

constexpr std::array<char, 8> magic{'P', 'A', 'R', 'A', 'R', 'E', 'A', 'L'};
constexpr std::uint64_t plain_format = 1;
constexpr std::uint64_t stamped_format = 2;
constexpr std::uint64_t placed_format = 3;

struct Saved {
  CheckpointStore::Identity identity;
  std::uint64_t slice = 0;
  std::uint64_t stamp = 0;
  Vector input;
  Vector fine;
  double tolerance = 0; ///< that F's error follows; 0: F is exact
  std::int64_t parts = 1;
  std::optional<std::vector<std::uint32_t>> places{};

  /// Copies its numbers into whole states. Returns false if they do not fit there.
  [[nodiscard]] bool fill(Vector& whole_input, Vector& whole_fine) const {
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
};

double tolerance_for(const ToleranceRule& rule, const Vector& state) {
  const auto larger = [](double size, double value) { return std::max(size, std::abs(value)); };
  return rule.at(std::accumulate(state.begin(), state.end(), 0.0, larger), 0);
}

/// Nothing if the file is damaged.
std::optional<Saved> read_saved(const fs::path& path) {
  std::uint64_t version = 0;
  Saved saved;
  try {
    const std::string bytes = read_file(path);
    std::uint64_t sum = 0;
    const std::string_view body(bytes.data(), bytes.size() - std::min(bytes.size(), sizeof sum));
    decode(std::string_view(bytes).substr(body.size()), sum);
    std::array<char, 8> mark{};
    Decoder decoder(body);
    decoder(mark, version);
    if (sum != checksum(body) || mark != magic) {
      return std::nullopt;
    }
    if (version >= plain_format && version <= placed_format) {
      decoder(saved.identity, saved.slice);
      if (version >= stamped_format) {
        decoder(saved.stamp);
      }
      decoder(saved.input, saved.fine);
      if (version == placed_format) {
        bool placed = false;
        decoder(saved.tolerance, saved.parts, placed, saved.places.emplace());
        saved.places = placed ? std::move(saved.places) : std::nullopt;
      }
      return saved;
    }
  } catch (const std::exception&) {
    return std::nullopt;
  }
  throw InputError(concat(path.string(), ": checkpoint format ", version, " needs a newer parareal"));
}

} // namespace

CheckpointStore::CheckpointStore(const Options& options, std::span<const double> times, const Vector& initial,
                                 Part part)
    : settings_(options.checkpoint), rule_(options), part_(part), unknowns_(initial.size()),
      identity_(settings_.identity) {
  identity_["slices"] = concat(times.size() - 1);
  identity_["start time"] = concat(std::setprecision(15), times.front());
  identity_["end time"] = concat(std::setprecision(15), times.back());
  identity_["slice times (checksum)"] = fingerprint(Vector(times.begin(), times.end()));
  identity_["unknowns"] = concat(initial.size());
  identity_["initial state (checksum)"] = fingerprint(initial);
  identity_["space ranks"] = concat(knows_places() ? 1 : part.count);
}

fs::path CheckpointStore::path_of(std::size_t slice, int part) const {
  return fs::path(settings_.directory) /
         concat("slice-", std::setw(7), std::setfill('0'), slice, part == 0 ? "" : concat(".part-", part), ".ckpt");
}

bool CheckpointStore::open() const {
  require_writable_directory(settings_.directory);
  if (knows_places() && part_.number > 0) {
    return false; // the first part sees to all files
  }
  const std::size_t stem = path_of(0, 0).stem().string().size();
  const std::string own_ending = path_of(0).filename().string().substr(stem);
  std::vector<fs::path> files;
  std::vector<fs::path> leftovers;
  for (const fs::directory_entry& entry : fs::directory_iterator(settings_.directory)) {
    const std::string name = entry.path().filename().string();
    const std::string ending = name.starts_with("slice-") ? name.substr(std::min(stem, name.size())) : "";
    if (const bool other_part = knows_places() && ending.starts_with(".part-");
        other_part || ending.starts_with(own_ending)) {
      if (ending == own_ending || (other_part && ending.ends_with(".ckpt"))) {
        files.push_back(entry.path());
      } else if (name.ends_with(".partial")) {
        leftovers.push_back(entry.path());
      }
    }
  }
  std::ranges::sort(files);
  if (settings_.resume) {
    require_same_problem(files);
  } else if (settings_.overwrite) {
    leftovers.insert(leftovers.end(), files.begin(), files.end());
  } else if (!files.empty()) {
    throw InputError(concat(settings_.directory, " already holds a checkpoint: continue it with ",
                            "Options::checkpoint.resume, discard it with Options::checkpoint.overwrite, ",
                            "or name another directory"));
  }
  for (const fs::path& file : leftovers) {
    std::error_code gone;
    fs::remove(file, gone);
  }
  return settings_.resume && !files.empty();
}

void CheckpointStore::require_same_problem(const std::vector<fs::path>& files) const {
  for (const fs::path& file : files) {
    std::optional<Saved> saved = read_saved(file);
    if (!saved) {
      continue;
    }
    Identity ours = identity_;
    Identity both = saved->identity;
    both.insert(ours.begin(), ours.end());
    std::string differences;
    for (const auto& [key, unused] : both) {
      if (saved->identity[key] != ours[key]) {
        differences +=
            concat(differences.empty() ? "" : "; ", key, " was '", saved->identity[key], "', is now '", ours[key], "'");
      }
    }
    if (!differences.empty()) {
      throw InputError(concat(settings_.directory, " holds a checkpoint of another problem: ", differences));
    }
    return;
  }
}

void CheckpointStore::save(std::size_t slice, std::uint64_t stamp, const Vector& input, const Vector& fine) const {
  if (settings_.on_save) {
    settings_.on_save();
  }
  const auto index = static_cast<std::uint64_t>(slice);
  const double tolerance = settings_.inexact ? tolerance_for(rule_, fine) : 0;
  std::string bytes = part_.placed || settings_.inexact
                          ? encode(magic, placed_format, identity_, index, stamp, input, fine, tolerance,
                                   std::int64_t{part_.count}, part_.placed, settings_.places)
                      : distributed() ? encode(magic, stamped_format, identity_, index, stamp, input, fine)
                                      : encode(magic, plain_format, identity_, index, input, fine);
  bytes += encode(checksum(bytes));
  write_file_unsynced(path_of(slice), bytes);
}

CheckpointStore::Found CheckpointStore::load(std::size_t slice, std::uint64_t& stamp, Vector& input,
                                             Vector& fine) const {
  std::optional<Saved> saved;
  Found usable = Found::whole;
  const auto read = [&](int part) {
    saved = read_saved(path_of(slice, part));
    usable = saved && saved->tolerance > tolerance_for(rule_, saved->fine) ? Found::loose : usable;
    return !fs::exists(path_of(slice, part))                                 ? Found::missing
           : !saved || saved->identity != identity_ || saved->slice != slice ? Found::damaged
                                                                             : Found::whole;
  };
  const auto take = [&] {
    if (saved->input.size() != input.size() || saved->fine.size() != fine.size()) {
      return Found::damaged;
    }
    input = std::move(saved->input);
    fine = std::move(saved->fine);
    return usable;
  };
  if (const Found found = read(knows_places() ? 0 : part_.number); found != Found::whole) {
    return found;
  }
  stamp = knows_places() ? std::max<std::uint64_t>(saved->stamp, 1) : saved->stamp;
  if (!part_.placed && !saved->places) {
    return take();
  }
  const std::int64_t parts = saved->parts;
  const std::uint64_t first_stamp = saved->stamp;
  if (parts == part_.count && (part_.number == 0 || read(part_.number) == Found::whole) &&
      saved->stamp == first_stamp && saved->places == settings_.places) {
    return take();
  }

  // Another split wrote it, so this rank's numbers may be in any part.
  Vector whole_input(unknowns_);
  Vector whole_fine(unknowns_);
  for (int part = 0; part < parts; ++part) {
    if (const Found found = read(part); found != Found::whole || saved->stamp != first_stamp) {
      return found != Found::whole ? found : Found::mixed;
    }
    if (!saved->fill(whole_input, whole_fine)) {
      return Found::damaged;
    }
  }
  for (std::size_t i = 0; i < input.size(); ++i) {
    const std::size_t place = part_.placed ? settings_.places[i] : i;
    input[i] = whole_input[place];
    fine[i] = whole_fine[place];
  }
  return usable;
}

} // namespace parareal
