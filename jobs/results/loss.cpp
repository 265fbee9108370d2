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

void require_restart_left(const RunSettings& run, const std::vector<Loss>& losses, const std::string& details) {
  const Loss& last = losses.back();
  if (losses.size() > run.restarts || last.ranks_left == 0) {
    throw RunError(fmt::format("lost {} at {:.4g} s, and {}{}", last.what, last.at,
                               last.ranks_left == 0
                                   ? (run.space_ranks == 1 ? "no node is left" : "too few ranks are left for one state")
                                   : fmt::format("--restarts {} allows no more", run.restarts),
                               details));
  }
}

void add_losses(Record& record, const RunSettings& run, std::vector<Loss> losses) {
  if (losses.empty()) {
    return;
  }
  delay(record, losses.back().at + losses.back().pause_seconds);
  record.plan.ranks = run.ranks;
  record.plan.space_ranks = run.space_ranks;
  record.plan.options.perturbation = run.options.perturbation;
  record.plan.options.checkpoint.resume = run.options.checkpoint.resume;
  record.losses = std::move(losses);
}

} // namespace parareal
