// The run record. docs/files.md lists its fields.
#pragma once

#include "job/json.hpp"
#include "job/setup.hpp"
#include "parareal/report.hpp"

namespace parareal {

inline constexpr int record_format = 1;

/// `end_state` is not used if the run was stopped.
[[nodiscard]] Json make_record(const char* backend, const JobSpec& spec, const Setup& setup, const Report& report,
                               const Vector& end_state, double setup_seconds);

/// The host, its processor, cores and SIMD level.
[[nodiscard]] Json describe_machine();

/// The ranks' timelines in the Trace Event format, which Perfetto opens.
[[nodiscard]] Json trace_of(const Json& record);

} // namespace parareal
