// What a launcher and its ranks tell each other, on the command line and on standard output.
#pragma once

#include "jobs/launch/launch.hpp"
#include "runtime/support/collective.hpp"

namespace parareal {

struct Request {
  Task task = Task::solve;
  JobSpec job;
};
/// As hexadecimal CBOR, which survives remote shells and keeps paths that are not UTF-8.
[[nodiscard]] std::string packed(const Request& request);
/// Nothing if the text is damaged.
[[nodiscard]] std::optional<Request> unpacked_request(std::string_view text);

struct Reply {
  Answer answer;
  Failure failure;
};

/// Says that all ranks are running, and catch the signals that they are to catch.
void send_greeting();
void send_progress(const Progress& progress);
void send_warning(const std::string& warning);
/// Only one rank calls this, once.
void send_reply(const Reply& reply);

/// Sorts the ranks' joint output. mpiexec cuts into one rank's lines with another's, and MPI, launchers and login
/// scripts add words of their own. The answer is therefore written in bytes that text does not use, and is picked out
/// of the rest.
class RelayReader {
public:
  RelayReader(std::function<void(const Progress&)> on_progress, OnWarning on_warning)
      : on_progress_(std::move(on_progress)), on_warning_(std::move(on_warning)) {}

  void read(std::string_view output);
  [[nodiscard]] bool greeted() const { return greeted_; }
  /// Nothing unless all of it has come.
  [[nodiscard]] std::optional<Reply> take_reply() { return std::move(reply_); }

private:
  void end_line();

  std::function<void(const Progress&)> on_progress_;
  OnWarning on_warning_;
  std::string line_;
  std::string answer_;
  std::optional<Reply> reply_;
  bool greeted_ = false;
};

} // namespace parareal
