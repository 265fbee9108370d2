// Turns the options that a user gave into a request, and refuses those that contradict each other.
#pragma once

#include "jobs/request/given_options.hpp"
#include "jobs/request/request.hpp"

#include <functional>

namespace parareal {

/// Reads a request. Throws InputError.
///
/// `real_ranks` is the number of ranks of a real run unless --ranks says otherwise. A simulation has none, and then the
/// ranks and the slices follow each other. `complete_problem` gets the request as soon as its values are read, to find
/// the kind of problem and to check the options that depend on it.
[[nodiscard]] Request read_request(GivenOptions given, std::optional<int> real_ranks,
                                   const std::function<void(const GivenOptions&, Request&)>& complete_problem);

} // namespace parareal
