#include "runtime/driver/saver.hpp"

#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"

#include <random>

namespace parareal {
namespace {

/// The condition of a saved slice over all of its parts, from best to worst. The values are those of
/// `CheckpointStore::Found`, and `unstamped` means that the parts have no stamps to show that they belong together.
enum class Soundness { whole, loose, unstamped, mixed, missing, damaged };

/// Combines what each rank that shares a state has found of a slice into one judgement, which all of them get.
Soundness agree(Worker& worker, CheckpointStore::Found found, std::uint64_t stamp, bool distributed) {
  using Found = CheckpointStore::Found;
  const auto is = [&](Found kind) { return found == kind ? 1.0 : 0.0; };
  std::array largest{is(Found::damaged), is(Found::missing),         is(Found::mixed),
                     is(Found::loose),   static_cast<double>(stamp), -static_cast<double>(stamp)};
  worker.maximise_in_space(largest);
  const auto [damaged, missing, mixed, loose, newest, minus_oldest] = largest;
  return damaged > 0                            ? Soundness::damaged
         : missing > 0                          ? Soundness::missing
         : mixed > 0 || newest != -minus_oldest ? Soundness::mixed
         : distributed && newest == 0           ? Soundness::unstamped
         : loose > 0                            ? Soundness::loose
                                                : Soundness::whole;
}

/// Describes a sorted list of slices for a warning, such as "slice 3" or "4 slices from 3 to 9".
std::string slices_text(const std::vector<std::size_t>& slices) {
  return slices.size() == 1 ? concat("slice ", slices[0])
                            : concat(slices.size(), " slices from ", slices[0], " to ", slices.back());
}

/// Adds warnings that say why these saved slices are recomputed, or serve only as a first guess. A warning names a file
/// only if it is the slice's only one.
void warn(const CheckpointStore& store, Soundness soundness, const std::vector<std::size_t>& slices,
          std::vector<std::string>& warnings) {
  if (soundness == Soundness::loose) {
    warnings.push_back(concat(store.directory(),
                              ": the fine solver had a looser tolerance, so that is only a first guess for ",
                              slices_text(slices)));
  } else if (soundness == Soundness::unstamped) {
    warnings.push_back(concat(store.directory(),
                              ": checkpoint format 1 cannot show that the parts of a state belong together, so they "
                              "are only a first guess for ",
                              slices_text(slices)));
  } else if (store.distributed() || soundness == Soundness::mixed) {
    const char* fault = soundness == Soundness::mixed     ? "the parts are from different solves"
                        : soundness == Soundness::missing ? "a part is missing"
                                                          : "a part is damaged";
    warnings.push_back(concat(store.directory(), ": ", fault, ", so the run recomputes ", slices_text(slices)));
  } else if (soundness == Soundness::damaged) {
    for (const std::size_t slice : slices) {
      warnings.push_back(concat(store.path_of(slice).string(), " is damaged: slice ", slice, " is recomputed"));
    }
  } else {
    warnings.push_back(concat(store.path_of(slices[0]).string(),
                              slices.size() == 1 ? concat(" is missing: slice ", slices[0], " is recomputed")
                                                 : concat(" and ", slices.size() - 1, " more up to slice ",
                                                          slices.back(), " are missing: these slices are recomputed")));
  }
}

} // namespace

std::uint64_t Saver::random_stamp(MPI_Comm space) {
  std::random_device random;
  constexpr std::uint64_t most = std::uint64_t{1} << 52U; // Stamps are compared as doubles.
  return static_cast<std::uint64_t>(
      maximum(space, static_cast<double>(std::uniform_int_distribution<std::uint64_t>(1, most)(random))));
}

void Saver::restore(Block& block, Worker& worker, std::vector<std::string>& warnings) const {
  std::map<Soundness, std::vector<std::size_t>, std::greater<>> slices;
  for (SliceState& state : block.slices()) {
    std::uint64_t stamp = 0;
    const auto found = store_.load(state.slice.index, stamp, state.solved);
    const Soundness soundness = agree(worker, found, stamp, store_.distributed());
    if (soundness <= Soundness::unstamped) {
      state.inherit_solve(soundness != Soundness::whole);
    }
    slices[soundness].push_back(state.slice.index);
  }
  slices.erase(Soundness::whole);
  for (const auto& [soundness, indices] : slices) {
    warn(store_, soundness, indices, warnings);
  }
}

void Saver::after_slice(Block& block, Worker& worker, const Slice& slice) {
  const std::size_t i = slice.index - block.slices()[0].slice.index;
  slices_[i].finished_early = block.slices()[i].running.serial;
  save_if_due(block, worker);
}

void Saver::after_batch(Block& block, Worker& worker) {
  for (SliceProgress& progress : slices_) {
    progress.finished_early.reset();
  }
  save_if_due(block, worker);
}

void Saver::save(Block& block) {
  const double begin = timeline_.now();
  bool saved = false;
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const SliceState& state = block.slices()[i];
    const bool early = slices_[i].finished_early == state.running.serial;
    if (early || slices_[i].saved != state.solved.serial) {
      const FineSolve& newest = early ? state.running : state.solved;
      store_.save(state.slice.index, first_stamp_ + newest.serial, newest);
      slices_[i] = {state.solved.serial};
      saved = true;
    }
  }
  if (saved) {
    timeline_.add(Activity::checkpoint, begin);
    last_end_ = timeline_.now();
    last_seconds_ = last_end_ - begin;
  }
}

void Saver::save_if_due(Block& block, Worker& worker) {
  constexpr double work_per_save = 100;
  double wait = (interval_ < 0 ? work_per_save * last_seconds_ : interval_) - (timeline_.now() - last_end_);
  if (store_.distributed()) { // Parts that are saved at different times are of no use.
    worker.maximise_in_space({&wait, 1});
  }
  if (wait <= 0) {
    save(block);
  }
}

} // namespace parareal
