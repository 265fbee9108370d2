#include "jobs/results/loss.hpp"

#include "jobs/results/record.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {

std::string nodes_text(const std::vector<std::string>& hosts) {
  constexpr std::size_t most = 8;
  return fmt::format("node{} {}{}", hosts.size() == 1 ? "" : "s",
                     fmt::join(std::span(hosts).first(std::min(hosts.size(), most)), ", "),
                     hosts.size() > most ? fmt::format(" and {} more", hosts.size() - most) : "");
}

JobSpec shrunk(JobSpec job, int ranks) {
  job.ranks = ranks;
  job.space_ranks = std::min(job.space_ranks, ranks);
  std::erase_if(job.options.perturbation.slow_ranks, [&](const auto& slow) { return slow.first >= job.time_ranks(); });
  return job;
}

void require_restart_left(const JobSpec& job, const std::vector<Loss>& losses, const std::string& details) {
  const Loss& last = losses.back();
  if (losses.size() > job.restarts || last.ranks_left == 0) {
    throw RunError(fmt::format("lost {} at {:.4g} s, and {}{}", last.what, last.at,
                               last.ranks_left == 0
                                   ? (job.space_ranks == 1 ? "no node is left" : "too few ranks are left for one state")
                                   : fmt::format("--restarts {} allows no more", job.restarts),
                               details));
  }
}

void add_losses(Record& record, const JobSpec& job, std::vector<Loss> losses) {
  if (losses.empty()) {
    return;
  }
  delay(record, losses.back().at + losses.back().pause_seconds);
  record.job.ranks = job.ranks;
  record.job.space_ranks = job.space_ranks;
  record.job.options.perturbation = job.options.perturbation;
  record.job.options.checkpoint.resume = job.options.checkpoint.resume;
  record.losses = std::move(losses);
}

} // namespace parareal
