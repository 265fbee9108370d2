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
/// Only one rank calls this, once.
void send_reply(const Reply& reply);

/// Sorts the ranks' joint output. mpiexec cuts into one rank's lines with another's, and MPI adds warnings of its
/// own. The answer is therefore written in bytes that plain text does not use, and is picked out of the rest.
class RelayReader {
public:
  explicit RelayReader(std::function<void(const Progress&)> on_progress) : on_progress_(std::move(on_progress)) {}

  void read(std::string_view output);
  [[nodiscard]] bool greeted() const { return greeted_; }
  /// Nothing unless all of it has come.
  [[nodiscard]] std::optional<Reply> reply() const;

private:
  void end_line();

  std::function<void(const Progress&)> on_progress_;
  std::string line_;
  std::string answer_;
  bool greeted_ = false;
};

} // namespace parareal
