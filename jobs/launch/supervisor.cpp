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
  Monitor monitor;
  Outcome outcome{};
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
  Supervisor(const Request& request, const std::vector<std::string>& mpiexec, const OnWarning& on_warning)
      : job_(request.job), next_(request), launcher_(mpiexec, job_.ranks, job_.space_ranks), on_warning_(on_warning),
        stop_(job_.options.checkpoint.directory.empty() ? nullptr : stop_on_signals()), // a late one costs no record
        began_empty_(job_.restarts > 0 && !holds_checkpoint(job_.options.checkpoint.directory)) {}

  Answer run() {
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
    if (on_warning_) {
      on_warning_(warning);
    }
  }

  Attempt start_ranks() {
    Attempt attempt{Monitor(next_.job.ranks)};
    RelayReader reader;
    reader.on_warning = on_warning_;
    reader.on_beat = [&](const Beat& beat) { attempt.monitor.hear(beat); };
    reader.on_progress = [&](const Progress& progress) {
      attempt.iterations = std::max(attempt.iterations, progress.iteration);
      if (job_.options.progress) {
        job_.options.progress(progress);
      }
    };
    Command command = launcher_.command({own_executable(), "rank", packed(next_)});
    command.stop_signal = stop_ == nullptr ? SIGTERM : SIGUSR1;
    command.on_output = [&](std::string_view text) { reader.read(text); };
    command.can_stop = [&] { return reader.greeted(); };
    std::optional<Reaper> reaper;
    if (job_.restarts > 0) {
      reaper.emplace();
      command.is_hung = [&, next_trial = job_.lost_after]() mutable {
        attempt.monitor.tick();
        attempt.silent = attempt.monitor.has_silent(job_.lost_after);
        if (!reader.greeted() && attempt.monitor.awake() > next_trial) { // a launch may be slow, or wait for the dead
          next_trial *= 2;
          attempt.lost_hosts = launcher_.drop_lost_nodes(job_.lost_after);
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
    const Outcome& outcome = attempt.outcome;
    if (outcome.interrupted || (stop_ != nullptr && *stop_)) {
      throw RunError("interrupted by a signal before there was a result");
    }
    if (const std::size_t at = outcome.errors.find("parareal: srun"); at != std::string::npos) {
      throw InputError(split(outcome.errors.substr(outcome.errors.find("srun", at)), '\n')[0]);
    }
    if (job_.restarts == 0 || false_starts_ == most_false_starts) {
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
      attempt.lost_hosts = launcher_.drop_lost_nodes(job_.lost_after);
    }
    false_starts_ = attempt.monitor.started_at() || !attempt.lost_hosts.empty() ? 0 : false_starts_ + 1;
    require_hope(attempt);

    origin_ = origin_.value_or(lost_at);
    if (!attempt.monitor.started_at()) {
      end_pause(lost_at);
    }
    losses_.push_back({lost_at - *origin_, what_was_lost(attempt), attempt.lost_hosts, launcher_.ranks(),
                       attempt.iterations, unsaved});
    require_restart_left(job_, losses_,
                         fmt::format("; go on from {} with --resume\n{}", job_.options.checkpoint.directory,
                                     trimmed(attempt.outcome.errors)));
    warn(fmt::format("lost {} at {:.3g} s; going on from the checkpoint with {} rank{}", losses_.back().what,
                     losses_.back().at, launcher_.ranks(), launcher_.ranks() == 1 ? "" : "s"));

    next_.job = shrunk(next_.job, launcher_.ranks());
    // Until the ranks have started, a checkpoint there is still an earlier run's, to be refused or discarded.
    next_.job.options.checkpoint.resume |= began_empty_ || attempt.monitor.started_at();
    if (attempt.monitor.started_at() && (attempt.silent || !attempt.lost_hosts.empty())) {
      DirectoryLock::break_in(job_.options.checkpoint.directory, "checkpoint");
      if (!job_.output.empty()) {
        DirectoryLock::break_in(job_.output, "output");
      }
    }
  }

  void end_pause(double now) {
    if (!losses_.empty()) {
      losses_.back().pause_seconds = now - origin_.value() - losses_.back().at;
    }
  }

  Answer completed(Answer answer) {
    if (answer.record) {
      answer.record->warnings.insert(answer.record->warnings.begin(), warnings_.begin(), warnings_.end());
      add_losses(*answer.record, job_, losses_);
    }
    return answer;
  }

  const JobSpec& job_;
  Request next_;
  Launcher launcher_;
  const OnWarning& on_warning_;
  const std::atomic<bool>* stop_;
  bool began_empty_;
  std::optional<double> origin_; ///< of the record's times
  std::vector<Loss> losses_;
  std::vector<std::string> warnings_;
  int false_starts_ = 0; ///< in a row
};

} // namespace

Answer supervise(const Request& request, const std::vector<std::string>& mpiexec, const OnWarning& on_warning) {
  return Supervisor(request, mpiexec, on_warning).run();
}

} // namespace parareal
