// What a launcher and its ranks tell each other, on the command line and on standard output.
#pragma once

#include "jobs/launch/launch.hpp"
#include "runtime/support/collective.hpp"

namespace parareal {

/// What the ranks are to do.
struct Order {
  Task task = Task::solve;
  Request request;
};
/// As hexadecimal CBOR, which survives remote shells and keeps paths that are not UTF-8.
[[nodiscard]] std::string packed(const Order& order);
/// Nothing if the text is damaged.
[[nodiscard]] std::optional<Order> unpacked_order(std::string_view text);

struct Reply {
  TaskResult answer;
  Failure failure;
};

/// A sign of life from one process.
struct Beat {
  std::string host;
  int process = 0;
  int rank = -1;                     ///< until MPI has started
  std::optional<double> since_start; ///< seconds; on rank 0, once the run has begun
  std::optional<double> since_save;
};

/// Says that all ranks are running, and catch the signals that they are to catch.
void send_greeting();
void send_progress(const Progress& progress);
void send_stage(const std::string& stage);
void send_warning(const std::string& warning);
/// From any thread. Returns false if no one listens any more.
[[nodiscard]] bool send_beat(const Beat& beat);
/// Only one rank calls this, once.
void send_reply(const Reply& reply);

/// Sorts the ranks' joint output. mpiexec cuts into one rank's lines with another's, and MPI, launchers and login
/// scripts add words of their own. The answer is therefore written in bytes that text does not use, and is picked out
/// of the rest.
class RelayReader {
public:
  std::function<void(const Progress&)> on_progress;
  OnWarning on_warning;
  std::function<void(const Beat&)> on_beat;

  void read(std::string_view output);
  [[nodiscard]] bool greeted() const { return greeted_; }
  /// Nothing unless all of it has come.
  [[nodiscard]] std::optional<Reply> take_reply() { return std::move(reply_); }

private:
  void end_line();

  std::string line_;
  std::string answer_;
  std::optional<Reply> reply_;
  bool greeted_ = false;
};

} // namespace parareal
