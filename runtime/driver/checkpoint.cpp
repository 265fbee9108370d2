#include "runtime/driver/checkpoint.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <iomanip>
#include <optional>
#include <set>

namespace parareal {
namespace fs = std::filesystem;
namespace {

constexpr std::array<char, 8> magic{'P', 'A', 'R', 'A', 'R', 'E', 'A', 'L'};
constexpr std::uint64_t plain_format = 1;
constexpr std::uint64_t stamped_format = 2;

struct Saved {
  CheckpointStore::Identity identity;
  std::uint64_t slice = 0;
  std::uint64_t stamp = 0;
  Vector input;
  Vector fine;
};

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
    if (version == plain_format || version == stamped_format) {
      decoder(saved.identity, saved.slice);
      if (version == stamped_format) {
        decoder(saved.stamp);
      }
      decoder(saved.input, saved.fine);
      return saved;
    }
  } catch (const std::exception&) {
    return std::nullopt;
  }
  throw InputError(concat(path.string(), ": checkpoint format ", version, " needs a newer parareal"));
}

} // namespace

CheckpointStore::CheckpointStore(const Checkpointing& settings, std::span<const double> times, const Vector& initial,
                                 int part, int parts)
    : settings_(settings), distributed_(parts > 1), suffix_(part == 0 ? ".ckpt" : concat(".part-", part, ".ckpt")),
      identity_(settings.identity) {
  identity_["slices"] = concat(times.size() - 1);
  identity_["start time"] = concat(std::setprecision(15), times.front());
  identity_["end time"] = concat(std::setprecision(15), times.back());
  identity_["slice times (checksum)"] = fingerprint(Vector(times.begin(), times.end()));
  identity_["unknowns"] = concat(initial.size());
  identity_["initial state (checksum)"] = fingerprint(initial);
  identity_["space ranks"] = concat(parts);
}

fs::path CheckpointStore::path_of(std::size_t slice) const {
  return fs::path(settings_.directory) / concat("slice-", std::setw(7), std::setfill('0'), slice, suffix_);
}

bool CheckpointStore::open() const {
  require_writable_directory(settings_.directory);
  const std::size_t name_size = path_of(0).filename().string().size();
  std::vector<fs::path> files;
  std::vector<fs::path> leftovers;
  for (const fs::directory_entry& entry : fs::directory_iterator(settings_.directory)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("slice-") && name.substr(0, name_size).ends_with(suffix_)) {
      if (name.size() == name_size) {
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
  std::string bytes = distributed_ ? encode(magic, stamped_format, identity_, index, stamp, input, fine)
                                   : encode(magic, plain_format, identity_, index, input, fine);
  bytes += encode(checksum(bytes));
  write_file_unsynced(path_of(slice), bytes);
}

CheckpointStore::Found CheckpointStore::load(std::size_t slice, std::uint64_t& stamp, Vector& input,
                                             Vector& fine) const {
  if (!fs::exists(path_of(slice))) {
    return Found::missing;
  }
  std::optional<Saved> saved = read_saved(path_of(slice));
  if (!saved || saved->identity != identity_ || saved->slice != slice || saved->input.size() != input.size() ||
      saved->fine.size() != fine.size()) {
    return Found::damaged;
  }
  stamp = saved->stamp;
  input = std::move(saved->input);
  fine = std::move(saved->fine);
  return Found::whole;
}

} // namespace parareal
