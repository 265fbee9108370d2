// A job as the `options` object of a run record. It also carries a job to another process.
#pragma once

#include "job/json.hpp"
#include "job/spec.hpp"

namespace parareal {

[[nodiscard]] Json json_of(const JobSpec& spec);
[[nodiscard]] JobSpec spec_of(const Json& options);

} // namespace parareal
