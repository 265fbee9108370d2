#pragma once

#include <set>
#include <sys/types.h>

namespace parareal {

/// Adopts what the commands of its scope leave running, and ends all of it with the scope.
/// No other thread may start a command meanwhile.
class Reaper {
public:
  Reaper();
  Reaper(const Reaper&) = delete;
  Reaper& operator=(const Reaper&) = delete;
  ~Reaper();

private:
  std::set<pid_t> spared_; ///< children from before, such as a shell's `tee`
};

} // namespace parareal
