// The messages between a launcher and its ranks. The order goes out on the ranks' command line, and everything else
// comes back on their standard output.
#pragma once

#include "jobs/launch/launch.hpp"
#include "runtime/support/collective.hpp"
#include "system/process.hpp"

namespace parareal {

/// What the launcher asks its ranks to do: a task, and the request to do it for.
struct Order {
  Task task = Task::solve;
  Request request;
};
/// Encodes an order as one word for a command line. It is CBOR in hexadecimal digits, which survives remote shells and
/// keeps paths that are not UTF-8.
[[nodiscard]] std::string packed(const Order& order);
/// Decodes the result of `packed`. Returns nothing if the text is damaged.
[[nodiscard]] std::optional<Order> unpacked_order(std::string_view text);
/// Adds the order to the command that starts the ranks: as its last word, or in variables if it is too long for that.
void attach_order(const Order& order, ChildCommand& command);
/// On a rank: returns the order that `attach_order` has left, given the last word. It is empty if that is damaged.
[[nodiscard]] std::optional<Order> attached_order(std::string_view word);

/// What the ranks send back when they are done with an order.
struct Reply {
  TaskResult answer; ///< The task's result. It is empty if the task failed.
  Failure failure;   ///< What the ranks threw. Its message is empty if the task succeeded.
};

/// A sign of life, which each rank of a run with --restarts sends to the launcher at regular intervals.
struct Beat {
  std::string host;
  int process = 0; ///< The sender's process id.
  int rank = -1;   ///< The sender's rank, or −1 until MPI has started.
  /// The seconds since the run began. Only rank 0 sets it, once the run has begun.
  std::optional<double> since_start;
  std::optional<double> since_save; ///< The seconds since the sender last saved a checkpoint, if it has.
};

/// Tells the launcher that all ranks are running and have installed their signal handlers, so that it may stop them.
void send_greeting();
/// Tells the launcher how far the iteration has got.
void send_progress(const Progress& progress);
/// Tells the launcher how much of its budget an assessment has spent. It leaves out steps of under a hundredth.
void send_work(double work, double budget);
/// Tells the launcher which stage of a long set-up begins, such as "meshing".
void send_stage(const std::string& stage);
/// Gives the launcher a warning to show to the user at once.
void send_warning(const std::string& warning);
/// Sends a beat to the launcher, and may be called from any thread. Returns false if no one listens any more.
[[nodiscard]] bool send_beat(const Beat& beat);
/// Sends the result or the failure to the launcher. Only one rank calls this, and only once.
void send_reply(const Reply& reply);

/// Picks the ranks' messages out of their joint standard output, in the launcher. mpiexec cuts into one rank's lines
/// with another's, and MPI, launchers and login scripts add text of their own. The reply is therefore written in bytes
/// that text does not use. Stages go to the global `on_stage`.
class RelayReader {
public:
  std::function<void(const Progress&)> on_progress; ///< If set, it gets what `send_progress` sent.
  AssessmentProgress on_work;                       ///< If set, it gets what `send_work` sent.
  OnWarning on_warning;                             ///< If set, it gets what `send_warning` sent.
  std::function<void(const Beat&)> on_beat;         ///< If set, it gets what `send_beat` sent.

  /// Takes the next piece of the output, which may end anywhere, and calls back for each message that it completes.
  void read(std::string_view output);
  /// Whether `send_greeting` has been heard, so that all ranks are running.
  [[nodiscard]] bool greeted() const { return greeted_; }
  /// Moves the ranks' reply out of the reader. Returns nothing unless all of it has arrived.
  [[nodiscard]] std::optional<Reply> take_reply() { return std::move(reply_); }

private:
  /// Hands a finished line to its callback if it is a message, and drops it otherwise.
  void end_line();

  std::string line_;
  std::string answer_; ///< The hexadecimal digits of the reply so far.
  std::optional<Reply> reply_;
  bool greeted_ = false;
};

} // namespace parareal
