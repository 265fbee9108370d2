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
  std::optional<Reply> reply{};          ///< It is empty if the ranks ended without one.
  std::size_t iterations = 0;            ///< The highest iteration that the ranks reported.
  bool silent = false;                   ///< Whether the ranks were ended because one of them missed its beats.
  std::vector<std::string> lost_hosts{}; ///< The nodes that failed a trial during or after this attempt.
};

bool holds_checkpoint(const std::string& directory) {
  std::error_code error;
  const std::filesystem::directory_iterator files(directory, error);
  return std::any_of(begin(files), end(files), [](const auto& file) { return file.path().extension() == ".ckpt"; });
}

/// Names what a failed attempt lost, as precisely as is known, in words for `Loss::what`.
std::string what_was_lost(const Attempt& attempt) {
  static const std::regex killed(R"(rank (\d+) with PID \d+ on node (\S+) exited on\s+(signal \d+))");
  std::smatch said;
  return !attempt.lost_hosts.empty() ? nodes_text(attempt.lost_hosts)
         : attempt.silent            ? attempt.monitor.first_silent() + " (silent)"
         : std::regex_search(attempt.outcome.errors, said, killed)
             ? said.format("rank $1 on $2 ($3)")
             : fmt::format("a rank (status {})", attempt.outcome.status);
}

/// Carries out one order: it starts the ranks as often as it may, until they reply.
class Supervisor {
public:
  Supervisor(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks)
      : request_(order.request), next_(order), launcher_(mpiexec, request_.ranks, request_.space_ranks), hooks_(hooks),
        stop_(request_.options.checkpoint.directory.empty() ? nullptr : stop_on_signals()),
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
  /// Shows a warning at once, and keeps it for the record.
  void warn(const std::string& warning) {
    warnings_.push_back(warning);
    if (hooks_.on_warning) {
      hooks_.on_warning(warning);
    }
  }

  /// Starts the ranks, and follows their output until they end or are given up.
  Attempt start_ranks() {
    Attempt attempt{HeartbeatMonitor(next_.request.ranks)};
    RelayReader reader;
    reader.on_warning = hooks_.on_warning;
    reader.on_work = hooks_.on_work;
    reader.on_beat = [&](const Beat& beat) { attempt.monitor.hear(beat); };
    reader.on_progress = [&](const Progress& progress) {
      attempt.iterations = std::max(attempt.iterations, progress.iteration);
      if (hooks_.on_progress) {
        hooks_.on_progress(progress);
      }
    };
    ChildCommand command = launcher_.command({own_executable(), "rank"});
    attach_order(next_, command);
    command.stop_signal = stop_ == nullptr ? SIGTERM : SIGUSR1;
    command.on_output = [&](std::string_view text) { reader.read(text); };
    command.can_stop = [&] { return reader.greeted(); };
    std::optional<Reaper> reaper;
    if (request_.restarts > 0) {
      reaper.emplace();
      command.is_hung = [&, next_trial = request_.lost_after]() mutable {
        attempt.monitor.tick();
        attempt.silent = attempt.monitor.has_silent(request_.lost_after);
        // A launch may only be slow, or may be waiting for a dead node, so try the nodes at growing intervals.
        if (!reader.greeted() && attempt.monitor.awake() > next_trial) {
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

  /// Throws if the run was interrupted, srun was misused, restarts are off, or the ranks keep failing to start.
  void throw_unless_retry_may_help(const Attempt& attempt) {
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

  /// Notes the loss after an attempt without a reply, and prepares the next attempt's order. Throws if there may be
  /// none.
  void recover_from(Attempt& attempt) {
    const double lost_at = attempt.monitor.lost_at();
    const double unsaved = attempt.monitor.unsaved_seconds();
    throw_unless_retry_may_help(attempt);
    if (attempt.lost_hosts.empty()) {
      const Reaper reaper;
      attempt.lost_hosts = launcher_.drop_lost_nodes(request_.lost_after);
    }
    false_starts_ = attempt.monitor.started_at() || !attempt.lost_hosts.empty() ? 0 : false_starts_ + 1;
    throw_unless_retry_may_help(attempt);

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

  /// Notes that the pause after the latest loss, if there was one, ended at the moment `now`.
  void end_pause(double now) {
    if (!losses_.empty()) {
      losses_.back().pause_seconds = now - origin_.value() - losses_.back().at;
    }
  }

  /// Adds the launcher's own warnings and the losses to the ranks' record.
  TaskResult completed(TaskResult answer) {
    if (answer.record) {
      answer.record->warnings.insert(answer.record->warnings.begin(), warnings_.begin(), warnings_.end());
      add_losses(*answer.record, request_, losses_);
    }
    return answer;
  }

  const Request& request_; ///< The request as the user gave it.
  Order next_;             ///< The next attempt's order, which may have fewer ranks and resume from the checkpoint.
  Launcher launcher_;
  const RunHooks& hooks_;
  /// The flag that signals set, or null without a checkpoint. It is there between attempts and after the last one too,
  /// so that a late signal does not cost the record.
  const std::atomic<bool>* stop_;
  bool began_empty_;             ///< Whether a run with --restarts found no earlier checkpoint in its directory.
  std::optional<double> origin_; ///< The moment, by `wall_seconds`, from which the record's times count.
  std::vector<Loss> losses_;
  std::vector<std::string> warnings_;
  int false_starts_ = 0; ///< The attempts in a row that failed before the run began, with no node lost.
};

} // namespace

TaskResult supervise(const Order& order, const std::vector<std::string>& mpiexec, const RunHooks& hooks) {
  return Supervisor(order, mpiexec, hooks).run();
}

} // namespace parareal
