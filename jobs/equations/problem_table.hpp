// The one table of the problems that the command solves.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/request/option_table.hpp"

namespace parareal {

struct ProblemType {
  std::string name;
  std::string title;                  ///< in a sentence
  std::vector<std::string> chosen_by; ///< any of these flags; none: by --problem NAME
  std::vector<Topic> topics;          ///< of the options that describe it
  bool linear;                        ///< unless its options make it nonlinear
  void (*load)(const JobSpec&, Setup&);

  [[nodiscard]] bool chosen_by_name() const { return chosen_by.empty(); }
  [[nodiscard]] bool takes(Topic topic) const { return std::ranges::count(topics, topic) > 0; }
};

/// The first is the default.
[[nodiscard]] const std::vector<ProblemType>& problem_table();
[[nodiscard]] const ProblemType& type_of(const ProblemSpec& problem);

} // namespace parareal
