// One rank's slices, and the steps of the Parareal iteration that every schedule is built from.
#pragma once

#include "parareal/options.hpp"
#include "runtime/iteration/correction.hpp"
#include "runtime/iteration/message.hpp"
#include "runtime/support/partition.hpp"

namespace parareal {

/// The consecutive slices of one rank. A schedule treats them as the paper treats one processor's slice.
///
/// A slice is *settled* when its input is within the tolerance of the input of its last fine solve. It is *final* once
/// its input can change no more and it needs no further solve. Until then it is *open*. Slices become final in order.
class Block {
public:
  /// Makes the slices that the partition gives to this rank. `start` is the state at the window's start.
  Block(Evaluator& evaluator, const Options& options, std::span<const double> times, const Partition& partition,
        std::size_t rank, const Vector& start);

  /// Makes all slices open again, with the solves that they have, so that a schedule can go on with a tighter
  /// tolerance. `start` is the state at the window's start. `start_after` must follow.
  void reopen(const Vector& start);
  /// Makes all slices open again, with the inputs and solves that they have, since the rung above has new solves.
  void begin_stage();
  /// Tells the block of an update that a schedule has measured itself, for the sake of `slack`.
  void note_update(double update);
  /// The largest distance within which `SliceState::slack_share` lets any slice settle.
  [[nodiscard]] double slack() const;
  /// Must be called before any other step. `earlier_tolerance` is the one that earlier windows ended with, below which
  /// this window's does not fall. `cut_short` says that one of those windows did not converge.
  void start_after(double earlier_tolerance, bool cut_short);
  /// Tells the block that no slice of the window precedes it.
  void lead() { input_final_ = true; }
  /// Makes the first guess, as in lines 1 to 7 of the paper's two algorithms: runs the coarse solver from the window's
  /// start to the end of this block.
  void initialise();

  /// The slices that a call of `solve` works on.
  enum class Which { open, unsettled };
  /// Runs the fine solver on the slices' newest inputs, as one batch. Returns false if the solve was given up.
  bool solve(Which which = Which::open) { return solve_polling(which, nullptr); }
  /// Runs the fine solver, and calls `listener(share_done)` between its steps. The listener may `take` and `correct`.
  /// If it returns false, the solve is given up, and this returns false too.
  template <class Listener> bool solve(Which which, Listener listener) {
    struct Adapter final : Poll {
      explicit Adapter(Listener& function) : listener(function) {}
      bool operator()(double done) override { return listener(done); }
      Listener& listener;
    } adapter(listener);
    return solve_polling(which, &adapter);
  }
  /// Runs the fine solver on the first open slice, whose input must be final, and makes the slice final.
  void step_sequentially();

  /// Makes the predecessor's output the newest input.
  void take(const Message& message);
  /// The slices on which a call of `correct` runs the coarse solver.
  enum class Coarse { where_changed, everywhere };
  /// Brings the outputs up to date, slice after slice, and notes which slices have become final.
  void correct(Coarse coarse = Coarse::where_changed);

  /// The output of the block's last slice, to pass on to the next rank.
  [[nodiscard]] Message message() const { return {output_, done(), update_, tolerance_, input_doubtful_}; }
  /// The largest change of an output in the last correction, in this block and in all blocks before it.
  [[nodiscard]] double update() const { return update_; }
  /// Element k − 1 is the largest change of any of the block's outputs after its k-th fine solve.
  [[nodiscard]] const std::vector<double>& updates() const { return updates_; }
  /// The most fine solves that any one slice has finished.
  [[nodiscard]] std::size_t iterations() const { return iterations_; }
  /// The tolerance for the solution up to the block's output, or the slack if that is larger.
  [[nodiscard]] double tolerance() const { return std::max(tolerance_, slack()); }
  /// Whether all slices are final.
  [[nodiscard]] bool done() const { return final_slices_ == slices_.size(); }
  /// Whether the slice needs no new fine solve for its present input. The answer is cached in `state`.
  [[nodiscard]] bool is_settled(SliceState& state);
  /// Tests whether every open slice is settled.
  [[nodiscard]] bool settled();
  /// Whether the block is done, or was settled at the last call of `settled`. It computes no norm.
  [[nodiscard]] bool at_rest() const { return done() || was_settled_; }

  /// How far a state is from the input of the first open slice's last fine solve. It is infinite if there was none.
  [[nodiscard]] double distance_from_solved(std::span<const double> input);
  /// How far a state is from the input of the first open slice's running fine solve.
  [[nodiscard]] double distance_from_running(std::span<const double> input);
  /// The number of slices in the running fine solve.
  [[nodiscard]] std::size_t running_slices() const { return batch_.slices.size(); }
  /// The furthest that the input of any slice in the running fine solve has moved since the solve began.
  [[nodiscard]] double drift();
  /// The measured seconds that the coarse solver takes on all open slices.
  [[nodiscard]] double coarse_cost() const { return evaluator_.coarse_cost() * open_count(); }
  /// The measured seconds that the fine solver takes on all open slices.
  [[nodiscard]] double fine_cost() const { return evaluator_.fine_cost() * open_count(); }

  // A schedule that does not call `correct` sets the inputs itself, and then needs the next four members.

  /// The formula that computes a slice's output from its input and its last fine solve.
  [[nodiscard]] Correction& correction() { return correction_; }
  /// Declares that the input of this slice, counted from the run's start, is final, and so are all slices before it.
  void finalise_before(std::size_t slice);
  /// Gives all slices the same tolerance.
  void set_tolerance(double tolerance);
  /// Counts one more iteration, in which no output changed by more than `update`.
  void end_iteration(double update);

  /// The state of each of the block's slices, in the order of time.
  [[nodiscard]] std::span<SliceState> slices() { return slices_; }
  /// The output of the block's i-th slice, which is also the input of the next one.
  [[nodiscard]] Vector& output_of(std::size_t i) { return i + 1 < slices_.size() ? slices_[i + 1].input : output_; }

  /// If set, it takes the place of the fine solver. A ladder puts its middle rung here.
  std::function<void(const FineBatch&)> solver;
  std::function<void()> after_solve = [] {};     ///< Called whenever a batch of fine solves has finished.
  std::function<void()> after_iteration = [] {}; ///< Called whenever the outputs have taken in new fine solves.

private:
  /// Does the work of both forms of `solve`. `listener` may be null.
  bool solve_polling(Which which, Poll* listener);
  void clear_batch();
  /// Prepares a fine solve of the block's i-th slice on its newest input, and adds it to the batch.
  void add_to_batch(std::size_t i);
  /// Runs the batch, and makes each result its slice's last finished solve. Returns false if the batch was given up.
  bool solve_batch(Poll* listener);
  /// Notes that the i-th slice has a new input, so that it is no longer known to be exact or settled.
  void input_changed(std::size_t i);
  /// Sets `result` to what the coarse solver makes of `input` over the slice.
  void apply_coarse(const Vector& input, Vector& result, const Slice& slice);
  /// Recomputes the i-th slice's output, records how far a new fine solve has moved it, and passes it to the next
  /// slice.
  void update_output(std::size_t i);
  /// Whether the slice has a solve, as it may from an earlier run, on exactly its present input.
  bool has_solved_this_input(SliceState& state);
  /// The number of slices that are not yet final.
  [[nodiscard]] double open_count() const { return static_cast<double>(slices_.size() - final_slices_); }

  Evaluator& evaluator_;
  Correction correction_;
  std::span<const double> times_; ///< The slice boundaries of the whole run.
  std::size_t window_start_;      ///< The window's first slice, counted from the run's start.
  std::size_t block_start_;       ///< The block's first slice, counted from the run's start.
  ScheduleRules::Finality finality_;
  std::vector<SliceState> slices_;
  Vector output_;   ///< The output of the block's last slice.
  Vector scratch_;  ///< Holds a slice's new output while it is compared with the old one.
  FineBatch batch_; ///< The fine solves that are running, or that ran last.

  std::size_t final_slices_ = 0; ///< How many slices are final, which is also the index of the first open one.
  std::size_t solves_begun_ = 0; ///< The source of each solve's serial number.
  std::size_t iterations_ = 0;
  bool input_final_ = false; ///< The first open slice's input will not change again.
  /// The final input may be wrong, as `Message::doubtful` says. Errors are then put off, so that the earliest is
  /// raised.
  bool input_doubtful_ = false;
  bool input_new_ = true;    ///< The block's input has changed since the last correction.
  bool was_settled_ = false; ///< The last result of `settled`.
  double tolerance_ = 0;
  double update_ = 0;
  double upstream_update_ = 0; ///< The update that came with the newest input, until a correction has taken it in.
  std::vector<double> updates_;
};

} // namespace parareal
