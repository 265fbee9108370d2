// The consecutive slices of one rank. A schedule treats them as the paper treats one processor's slice.
#pragma once

#include "runtime/kernel/worker.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/partition.hpp"

namespace parareal {

/// A slice's output, which is the next slice's input, is always G(input) + F(x) − G(x), where x is the input of
/// its last finished fine solve. Acceleration adds a term while the input is not within the tolerance of x.
struct SliceState {
  Slice slice;

  /// An input with its two propagations.
  struct Values {
    Vector input;
    Vector coarse;
    Vector fine;
  };
  Vector input;   ///< the newest: λᵢ₋₁ᵏ⁺¹
  Vector coarse;  ///< G(input): wᵢᵏ⁺¹
  Values solved;  ///< the last finished fine solve: λᵢ₋₁ᵏ, wᵢᵏ, vᵢᵏ
  Values running; ///< the one under way
  Secant secant;

  /// For the solution up to `input`. Later slices have no say: their values may still be far off.
  double tolerance = 0;
  std::size_t solves = 0;
  bool has_solved = false;
  bool guessed = false; ///< `solved.fine` may not be F(solved.input), so it cannot settle the slice
  bool exact = false;   ///< `input` is `solved.input`, so the output is F(input)
  bool moved = false;   ///< `input` is newer than `running.input`
  bool fresh = false;   ///< the output has yet to take in the last solve
  bool unsaved = false; ///< and so has the checkpoint
  bool ahead = false;   ///< F has finished `running` before the rest of its batch, and the checkpoint lacks that
  std::optional<bool> settled;
};

class Block {
public:
  using Finality = ScheduleRules::Finality;

  Block(Worker& worker, Timeline& timeline, std::span<const double> times, const Partition& partition, std::size_t rank,
        const Vector& start, Finality finality);

  /// Call it first. `earlier` is the tolerance that earlier windows ended with, or 0.
  void start_tolerance(double earlier);
  /// Lines 1 to 7 of both algorithms: G over every slice of the window, up to this block's last.
  void initialise();
  /// Tells the block that no slice precedes it, so its input is final.
  void lead() { input_final_ = true; }

  enum class Which { open, unsettled };
  /// F on the newest inputs of the slices that are not final, or only the unsettled among them.
  /// `listener` is called between steps and may `take` and `correct`. Returns false if it gave up the solve.
  bool solve(Which which = Which::open) { return solve_polling(which, nullptr); }
  template <class Listener> bool solve(Which which, Listener listener) {
    struct Adapter final : Poll {
      explicit Adapter(Listener& function) : listener(function) {}
      bool operator()(double done) override { return listener(done); }
      Listener& listener;
    } adapter(listener);
    return solve_polling(which, &adapter);
  }
  /// F on the first open slice, whose input must be final, with no coarse correction.
  void step_sequentially();

  /// Makes the predecessor's output the newest input.
  void take(const Message& message);
  enum class Coarse { where_changed, everywhere };
  /// Brings the outputs up to date, slice after slice, and retires the slices that have become final.
  void correct(Coarse coarse = Coarse::where_changed);

  /// The block's output, to pass on.
  [[nodiscard]] Message message() const { return {output_, done(), update_, tolerance_}; }
  /// The largest change in the last correction, of this block and of those upstream.
  [[nodiscard]] double update() const { return update_; }
  [[nodiscard]] bool done() const { return retired_ == slices_.size(); }
  /// Whether every slice is settled: its input, and G of it, are within the tolerance of its last solve's.
  [[nodiscard]] bool settled();
  /// How far this input is from those of the first open slice's last solve and of its running one.
  [[nodiscard]] double distance_from_solved(std::span<const double> input);
  [[nodiscard]] double distance_from_running(std::span<const double> input);
  /// How many slices the running solve has.
  [[nodiscard]] std::size_t running_slices() const { return batch_slices_.size(); }
  /// How far their inputs have moved since it began.
  [[nodiscard]] double drift();

  [[nodiscard]] std::size_t iterations() const { return iterations_; }
  /// For the solution up to the block's output.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Measured seconds for G, and for F, on all open slices.
  [[nodiscard]] double coarse_cost() const { return worker_.coarse_cost() * open_count(); }
  [[nodiscard]] double fine_cost() const { return worker_.fine_cost() * open_count(); }

  // For `multilevel`, which sets the inputs itself.
  [[nodiscard]] Worker& worker() { return worker_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::span<const double> times() const { return times_; }
  /// From the state's `coarse`, which must be G of its input.
  void compute_output(const SliceState& state, Vector& output);
  void retire_before(std::size_t slice);
  /// Notes an iterate's tolerance, and its update unless it is the first guess.
  void conclude(std::optional<double> update, double tolerance);
  struct Cycles {
    std::size_t level_limit = limits::levels; ///< lower once G has failed on a level
    std::size_t levels = 0;
    std::size_t count = 0;
    std::string warning{}; ///< on one rank
  } cycles;
  bool resumed = false; ///< some rank may have slices from a checkpoint

  // For what wraps a schedule: checkpoints, observers and the report.
  [[nodiscard]] std::span<SliceState> slices() { return slices_; }
  [[nodiscard]] Vector& output_of(std::size_t i) { return i + 1 < slices_.size() ? slices_[i + 1].input : output_; }
  /// Marks the slice at this place of the running solve as `ahead`.
  void note_finished(std::size_t place) { slices_[batch_slices_[place].index - slices_[0].slice.index].ahead = true; }
  /// Since when the block has been settled, if it was when last asked.
  [[nodiscard]] std::optional<double> settled_since() const { return settled_since_; }
  std::vector<double> updates;       ///< element k − 1: the largest change of a slice after its k-th solve
  std::function<void()> after_solve; ///< when `solved` has changed
  std::function<void()> after_iteration;

private:
  bool solve_polling(Which which, Poll* listener);
  void begin_solve(SliceState& state);
  bool finish_solve(Poll* listener);
  double& tolerance_after(std::size_t i) { return i + 1 < slices_.size() ? slices_[i + 1].tolerance : tolerance_; }
  void input_changed(std::size_t i);
  void apply_coarse(const Vector& input, Vector& result, const Slice& slice);
  void learn(SliceState& state);
  const Vector& foreseen_coarse(const SliceState& state);
  void update_output(std::size_t i);
  bool is_settled(SliceState& state);
  bool is_restored_exactly(SliceState& state);
  [[nodiscard]] double open_count() const { return static_cast<double>(slices_.size() - retired_); }

  Worker& worker_;
  Timeline& timeline_;
  std::span<const double> times_;
  Partition partition_;
  std::size_t rank_;
  double tolerance_ = 0;
  Finality finality_;
  std::vector<SliceState> slices_;
  Vector output_;
  Vector scratch_;
  Vector foreseen_;
  std::size_t retired_ = 0; ///< the leading slices that are final
  std::size_t iterations_ = 0;
  bool input_final_ = false;
  bool input_new_ = true;
  double update_ = 0;
  double upstream_update_ = 0;
  std::optional<double> settled_since_;

  std::vector<Vector*> batch_states_;
  std::vector<Slice> batch_slices_;
};

} // namespace parareal
