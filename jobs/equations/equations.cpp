#include "jobs/equations/equations.hpp"

#include "numerics/sparse/subdomain.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/text.hpp"

namespace parareal {

std::vector<Probe> Equations::probe_weights() const {
  std::vector<Probe> all;
  std::ranges::transform(probes, std::back_inserter(all), &PointProbe::unknowns);
  return all;
}

std::function<std::shared_ptr<Problem>()>
Equations::share_among_simulated_ranks(std::shared_ptr<Problem> problem) const {
  return [problem] { return problem; };
}

const LinearSystem& Equations::linear_system() const { throw std::logic_error("the matrices are not constant"); }
std::shared_ptr<const SparseMatrix> Equations::couplings() const { throw std::logic_error("nothing is sparse"); }
std::unique_ptr<Equations> Equations::part_on(const Subdomain& /*subdomain*/, double /*t_start*/) const {
  throw std::logic_error("nothing is sparse");
}

Identity Equations::identity(const RunSettings& run) const {
  Identity values{{"problem", run.problem.name},
                  {"fine scheme", std::string(run.fine.scheme.name)},
                  {"fine steps", concat(run.fine.steps)}};
  for (const PointProbe& probe : probes) {
    std::string& sum = values["probes (checksum)"];
    std::ranges::for_each(probe.unknowns, [&](const auto& term) { sum = fingerprint(sum, term.first, term.second); });
    sum = fingerprint(sum);
  }
  return values;
}

std::string Equations::cost_fingerprint(const ProblemRequest& problem) const {
  return fingerprint(problem.name, problem.nodes, problem.min_cell);
}

void Equations::cut_data(const Subdomain& subdomain, Equations& part) const {
  part.initial = subdomain.own_of(initial);
  for (PointProbe probe : probes) {
    std::ranges::for_each(probe.unknowns,
                          [&](auto& term) { term.first = static_cast<std::size_t>(subdomain.local[term.first]); });
    std::erase_if(probe.unknowns, [&](const auto& term) { return term.first >= subdomain.owned; });
    part.probes.push_back(std::move(probe));
  }
}

} // namespace parareal
