#include "cli/typed_options.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/planning/make_plan.hpp"
#include "jobs/request/read_request.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/text.hpp"

namespace parareal::cli {

Request request_from(const Arguments& arguments, std::optional<int> real_ranks, const Calibration* calibration) {
  Request request = read_request(arguments, real_ranks, complete_problem);
  if (request.program) {
    request.arguments = arguments.operands();
  }
  (void)checked_draft(request, calibration);
  return request;
}

void require_program_for_operands(const Arguments& arguments) {
  if (!arguments.has("program") && !arguments.operands().empty()) {
    throw InputError("unexpected argument '" + arguments.operands()[0] + "'; only a --program takes arguments");
  }
}

void require_use_of_levels(const Arguments& arguments, std::span<const Request> requests) {
  const auto may_have_levels = [&](const Request& request) {
    const std::optional<Schedule> schedule = request.method.schedule;
    return (schedule && rules_of(*schedule).has_levels()) ||
           ((request.method.automatic || request.program) && !arguments.has("schedule"));
  };
  for (const std::string& name : names_in(flags_of({Topic::levels}))) {
    // A user's program may have an adaptive solver, for which --levels 2 leaves out the middle rung.
    const bool may_count_rungs = name == "levels" && arguments.has("program");
    if (arguments.has_flag(name) && !may_count_rungs && std::ranges::none_of(requests, may_have_levels)) {
      arguments.refuse({name}, "needs --schedule multilevel");
    }
  }
}

Placement placement_from(const Arguments& arguments) {
  const std::optional<Value> how = arguments.get("placement");
  return {how && how->choice({"packed", "spread"}) == 1, arguments.text("hostfile")};
}

std::vector<std::string> mpiexec_from(const Arguments& arguments) {
  std::vector<std::string> words = split(arguments.text("mpiexec"), ' ');
  std::erase(words, "");
  return words;
}

} // namespace parareal::cli
