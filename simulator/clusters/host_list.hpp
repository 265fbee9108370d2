// Expands Slurm's notation for lists of hosts.
#pragma once

#include <string>
#include <vector>

namespace parareal {

/// Returns the names in a list such as "login,rack[1-2]node[01-16,20]". Throws InputError, whose message begins with
/// `place`, if the list is malformed or has more names than a platform may have hosts.
[[nodiscard]] std::vector<std::string> expand_host_list(const std::string& list, const std::string& place);

} // namespace parareal
