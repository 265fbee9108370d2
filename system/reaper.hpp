// Makes sure that no process that a child has started is left running.
#pragma once

#include <set>
#include <sys/types.h>

namespace parareal {

/// While a Reaper exists, this process adopts the orphans of its children. The destructor kills every child, adopted or
/// not, that was not there when the Reaper was made. No other thread may start a process meanwhile.
class Reaper {
public:
  Reaper();
  Reaper(const Reaper&) = delete;
  Reaper& operator=(const Reaper&) = delete;
  ~Reaper();

private:
  std::set<pid_t> spared_; ///< The children that were there before, such as a shell's `tee`.
};

} // namespace parareal
