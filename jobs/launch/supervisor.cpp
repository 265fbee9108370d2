#include "jobs/launch/supervisor.hpp"

#include "jobs/launch/heartbeat.hpp"
#include "jobs/launch/launcher.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/directory_lock.hpp"
#include "runtime/support/stopwatch.hpp"
#include "system/reaper.hpp"

#include <csignal>
#include <fmt/format.h>
#include <regex>

namespace parareal {
namespace {

/// One start of the ranks, and how it ended.
struct Attempt {
  HeartbeatMonitor monitor;
  CommandOutcome outcome{};
  std::optional<Reply> reply{};
  std::size_t iterations = 0;
  bool silent = false;
  std::vector<std::string> lost_hosts{};
};

bool holds_checkpoint(const std::string& directory) {
  std::error_code error;
  const std::filesystem::directory_iterator files(directory, error);
  return std::any_of(begin(files), end(files), [](const auto& file) { return file.path().extension() == ".ckpt"; });
}

std::string what_was_lost(const Attempt& attempt) {
  static const std::regex killed(R"(rank (\d+) with PID \d+ on node (\S+) exited on\s+(signal \d+))");
  std::smatch said;
  return !attempt.lost_hosts.empty() ? nodes_text(attempt.lost_hosts)
         : attempt.silent            ? attempt.monitor.first_silent() + " (silent)"
         : std::regex_search(attempt.outcome.errors, said, killed)
             ? said.format("rank $1 on $2 ($3)")
             : fmt::format("a rank (status {})", attempt.outcome.status);
}

class Supervisor {
public:
  Supervisor(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks)
      : request_(order.request), next_(order), launcher_(mpiexec, request_.ranks, request_.space_ranks), hooks_(hooks),
        stop_(request_.options.checkpoint.directory.empty() ? nullptr
                                                            : stop_on_signals()), // a late one costs no record
        began_empty_(request_.restarts > 0 && !holds_checkpoint(request_.options.checkpoint.directory)) {}

  TaskResult run() {
    if (const auto warning = launcher_.warning()) {
      warn(*warning);
    }
    for (;;) {
      Attempt attempt = start_ranks();
      if (const auto start = attempt.monitor.started_at()) {
        origin_ = origin_.value_or(*start);
        end_pause(*start);
      }
      if (attempt.reply) {
        attempt.reply->failure.rethrow();
        return completed(std::move(attempt.reply->answer));
      }
      recover_from(attempt);
    }
  }

private:
  void warn(const std::string& warning) {
    warnings_.push_back(warning);
    if (hooks_.on_warning) {
      hooks_.on_warning(warning);
    }
  }

  Attempt start_ranks() {
    Attempt attempt{HeartbeatMonitor(next_.request.ranks)};
    RelayReader reader;
    reader.on_warning = hooks_.on_warning;
    reader.on_beat = [&](const Beat& beat) { attempt.monitor.hear(beat); };
    reader.on_progress = [&](const Progress& progress) {
      attempt.iterations = std::max(attempt.iterations, progress.iteration);
      if (hooks_.on_progress) {
        hooks_.on_progress(progress);
      }
    };
    Command command = launcher_.command({own_executable(), "rank", packed(next_)});
    command.stop_signal = stop_ == nullptr ? SIGTERM : SIGUSR1;
    command.on_output = [&](std::string_view text) { reader.read(text); };
    command.can_stop = [&] { return reader.greeted(); };
    std::optional<Reaper> reaper;
    if (request_.restarts > 0) {
      reaper.emplace();
      command.is_hung = [&, next_trial = request_.lost_after]() mutable {
        attempt.monitor.tick();
        attempt.silent = attempt.monitor.has_silent(request_.lost_after);
        if (!reader.greeted() && attempt.monitor.awake() > next_trial) { // a launch may be slow, or wait for the dead
          next_trial *= 2;
          attempt.lost_hosts = launcher_.drop_lost_nodes(request_.lost_after);
        }
        return attempt.silent || !attempt.lost_hosts.empty();
      };
    }
    attempt.outcome = run_command(command);
    attempt.reply = reader.take_reply();
    return attempt;
  }

  /// Throws unless another attempt may do better.
  void require_hope(const Attempt& attempt) {
    constexpr int most_false_starts = 3;
    const CommandOutcome& outcome = attempt.outcome;
    if (outcome.interrupted || (stop_ != nullptr && *stop_)) {
      throw RunError("interrupted by a signal before there was a result");
    }
    if (const std::size_t at = outcome.errors.find("parareal: srun"); at != std::string::npos) {
      throw InputError(split(outcome.errors.substr(outcome.errors.find("srun", at)), '\n')[0]);
    }
    if (request_.restarts == 0 || false_starts_ == most_false_starts) {
      throw RunError(fmt::format("a rank was killed or could not start: {} ended with status {}\n{}",
                                 launcher_.command({}).words[0], outcome.status, trimmed(outcome.errors)));
    }
  }

  void recover_from(Attempt& attempt) {
    const double lost_at = attempt.monitor.lost_at();
    const double unsaved = attempt.monitor.unsaved_seconds();
    require_hope(attempt);
    if (attempt.lost_hosts.empty()) {
      const Reaper reaper;
      attempt.lost_hosts = launcher_.drop_lost_nodes(request_.lost_after);
    }
    false_starts_ = attempt.monitor.started_at() || !attempt.lost_hosts.empty() ? 0 : false_starts_ + 1;
    require_hope(attempt);

    origin_ = origin_.value_or(lost_at);
    if (!attempt.monitor.started_at()) {
      end_pause(lost_at);
    }
    losses_.push_back({lost_at - *origin_, what_was_lost(attempt), attempt.lost_hosts, launcher_.ranks(),
                       attempt.iterations, unsaved});
    require_restart_left(request_, losses_,
                         fmt::format("; go on from {} with --resume\n{}", request_.options.checkpoint.directory,
                                     trimmed(attempt.outcome.errors)));
    warn(fmt::format("lost {} at {:.3g} s; going on from the checkpoint with {} rank{}", losses_.back().what,
                     losses_.back().at, launcher_.ranks(), launcher_.ranks() == 1 ? "" : "s"));

    next_.request = shrunk(next_.request, launcher_.ranks());
    // Until the ranks have started, a checkpoint there is still an earlier run's, to be refused or discarded.
    next_.request.options.checkpoint.resume |= began_empty_ || attempt.monitor.started_at();
    if (attempt.monitor.started_at() && (attempt.silent || !attempt.lost_hosts.empty())) {
      DirectoryLock::break_in(request_.options.checkpoint.directory, "checkpoint");
      if (!request_.output.empty()) {
        DirectoryLock::break_in(request_.output, "output");
      }
    }
  }

  void end_pause(double now) {
    if (!losses_.empty()) {
      losses_.back().pause_seconds = now - origin_.value() - losses_.back().at;
    }
  }

  TaskResult completed(TaskResult answer) {
    if (answer.record) {
      answer.record->warnings.insert(answer.record->warnings.begin(), warnings_.begin(), warnings_.end());
      add_losses(*answer.record, request_, losses_);
    }
    return answer;
  }

  const Request& request_;
  Order next_;
  Launcher launcher_;
  const RunHooks& hooks_;
  const std::atomic<bool>* stop_;
  bool began_empty_;
  std::optional<double> origin_; ///< of the record's times
  std::vector<Loss> losses_;
  std::vector<std::string> warnings_;
  int false_starts_ = 0; ///< in a row
};

} // namespace

TaskResult supervise(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks) {
  return Supervisor(order, mpiexec, hooks).run();
}

} // namespace parareal
