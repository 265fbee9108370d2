#include "runtime/driver/checkpoint.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <optional>

namespace parareal {
namespace fs = std::filesystem;
namespace {

/// The tolerance that the rule gives for this state alone, by its maximum norm. Files record it for an inexact solver.
double tolerance_for(const ToleranceRule& rule, const Vector& state) {
  const auto larger = [](double size, double value) { return std::max(size, std::abs(value)); };
  return rule.at(std::accumulate(state.begin(), state.end(), 0.0, larger), 0);
}

} // namespace

CheckpointStore::CheckpointStore(const Options& options, std::span<const double> times, const Vector& initial,
                                 Part part)
    : settings_(options.checkpoint), rule_(options), part_(part), unknowns_(initial.size()),
      identity_(settings_.identity), initial_(may_have_appended_output(identity_) ? initial : Vector()) {
  identity_["slices"] = concat(times.size() - 1);
  identity_["start time"] = concat(std::setprecision(15), times.front());
  identity_["end time"] = concat(std::setprecision(15), times.back());
  identity_["slice times (checksum)"] = fingerprint(Vector(times.begin(), times.end()));
  identify_initial_state(identity_, initial);
  identity_["space ranks"] = concat(knows_places() ? 1 : part.count);
}

fs::path CheckpointStore::path_of(std::size_t slice, int part) const {
  return fs::path(settings_.directory) /
         concat("slice-", std::setw(7), std::setfill('0'), slice, part == 0 ? "" : concat(".part-", part), ".ckpt");
}

bool CheckpointStore::open() const {
  require_writable_directory(settings_.directory);
  if (knows_places() && part_.number > 0) {
    return false; // The rank with the first part looks after the files of all parts.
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

bool CheckpointStore::has_any_of(std::size_t first, std::size_t count) const {
  for (std::size_t slice = first; slice < first + count; ++slice) {
    if (std::error_code error; fs::exists(path_of(slice), error)) {
      return true;
    }
  }
  return false;
}

void CheckpointStore::require_same_problem(const std::vector<fs::path>& files) const {
  for (const fs::path& file : files) {
    std::optional<CheckpointFile> saved = read(file);
    if (!saved) {
      continue;
    }
    ProblemIdentity ours = identity_;
    ProblemIdentity both = saved->identity;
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

std::optional<CheckpointFile> CheckpointStore::read(const fs::path& path) const {
  std::optional<CheckpointFile> file = read_checkpoint_file(path);
  if (file && file->tolerance <= tolerance_for(rule_, file->fine)) {
    file->tolerance = 0;
  }
  if (file && !initial_.empty()) {
    split_off_appended_output(*file, initial_);
  }
  return file;
}

void CheckpointStore::save(std::size_t slice, std::uint64_t stamp, const FineSolve& solve) const {
  if (settings_.on_save) {
    settings_.on_save();
  }
  const CheckpointFile file{identity_,   slice,
                            stamp,       solve.input,
                            solve.fine,  settings_.inexact ? tolerance_for(rule_, solve.fine) : 0,
                            part_.count, part_.placed ? std::optional(settings_.places) : std::nullopt,
                            solve.output};
  write_file_unsynced(path_of(slice), file.encoded());
}

CheckpointStore::Found CheckpointStore::load(std::size_t slice, std::uint64_t& stamp, FineSolve& solve) const {
  Vector& input = solve.input;
  Vector& fine = solve.fine;
  std::optional<CheckpointFile> saved;
  Found usable = Found::whole;
  const auto read_part = [&](int part) {
    saved = read(path_of(slice, part));
    usable = saved && saved->tolerance > 0 ? Found::loose : usable;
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
    solve.output = std::move(saved->output);
    return usable;
  };
  if (const Found found = read_part(knows_places() ? 0 : part_.number); found != Found::whole) {
    return found;
  }
  stamp = knows_places() ? std::max<std::uint64_t>(saved->stamp, 1) : saved->stamp;
  if (!part_.placed && !saved->places) {
    return take();
  }
  const std::int64_t parts = saved->parts;
  const std::uint64_t first_stamp = saved->stamp;
  if (parts == part_.count && (part_.number == 0 || read_part(part_.number) == Found::whole) &&
      saved->stamp == first_stamp && saved->places == settings_.places) {
    return take();
  }

  // The files were saved with the state split differently, so this rank's numbers may be in any part.
  Vector whole_input(unknowns_);
  Vector whole_fine(unknowns_);
  for (int part = 0; part < parts; ++part) {
    if (const Found found = read_part(part); found != Found::whole || saved->stamp != first_stamp) {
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
  solve.output = std::move(saved->output); // All parts that have places hold the same output.
  return usable;
}

} // namespace parareal
