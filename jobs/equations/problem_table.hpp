// The one table of the kinds of problem that the command solves. Only this folder may use it.
#pragma once

#include "jobs/equations/load_context.hpp"
#include "jobs/request/option_table.hpp"

namespace parareal {

/// One kind of problem, as a row of the problem table.
struct ProblemType {
  std::string name;                   ///< What --problem and the records call it.
  std::string title;                  ///< What a sentence in a message calls it.
  std::vector<std::string> chosen_by; ///< The flags that select it. If there are none, --problem selects it by name.
  std::vector<Topic> topics;          ///< The groups of options that describe it.
  bool linear;                        ///< Whether it has constant sparse matrices, unless its options take them away.
  std::unique_ptr<Equations> (*load)(LoadContext&); ///< It reads and assembles the problem, or throws InputError.

  [[nodiscard]] bool chosen_by_name() const { return chosen_by.empty(); }
  /// Whether the options of this topic apply to the problem.
  [[nodiscard]] bool takes(Topic topic) const { return std::ranges::count(topics, topic) > 0; }
};

/// All kinds of problem. The first is the default.
[[nodiscard]] const std::vector<ProblemType>& problem_table();

} // namespace parareal
