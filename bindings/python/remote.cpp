// The program that Python's `parareal.simulate` runs under SMPI, SimGrid's simulated MPI. It runs the real Parareal
// algorithm, and sends each callback to the Python interpreter. Its argument is the path of a Unix socket, whose other
// end is parareal/_simulate.py. Simulated ranks run one at a time.
#include "parareal/parareal.hpp"

#include <algorithm>
#include <cstring>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace {

using namespace parareal;

/// The kinds of request to the Python interpreter: to describe the problem, to run one of the user's callbacks, or to
/// take the final state. The order must match `Call` in parareal/_simulate.py.
enum class Call { describe, fine, coarse, coarser, observer, norm, result, steps };

/// A connection to the Python interpreter through a Unix socket, used for one request and its answer.
class Connection {
public:
  /// Connects to the socket at `path`. A failure is reported by the first `send` or `receive`.
  explicit Connection(const std::string& path) : socket_(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    sockaddr_un address{AF_UNIX, {}};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    connected_ = connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { close(socket_); }

  /// Sends all the numbers as raw bytes. Throws RunError if the interpreter no longer answers.
  void send(std::span<const double> numbers) const {
    transfer_all(std::as_bytes(numbers),
                 [&](auto bytes) { return ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL); });
  }
  /// Waits for exactly enough bytes to fill `all`. Throws RunError if the interpreter no longer answers.
  void receive(std::span<std::byte> all) const {
    transfer_all(all, [&](auto bytes) { return recv(socket_, bytes.data(), bytes.size(), 0); });
  }

private:
  /// Calls `move_some`, which sends or receives some bytes and returns their count, until all `bytes` are done. Throws
  /// RunError if the connection is closed or fails.
  template <class Bytes, class Move> void transfer_all(Bytes bytes, const Move& move_some) const {
    while (!bytes.empty()) {
      const ssize_t moved = connected_ ? move_some(bytes) : 0;
      if (moved == 0 || (moved < 0 && errno != EINTR)) {
        throw RunError("the Python interpreter no longer answers");
      }
      bytes = bytes.subspan(static_cast<std::size_t>(std::max<ssize_t>(moved, 0)));
    }
  }

  int socket_;
  bool connected_;
};

/// Sends one request to the Python interpreter at the socket `path`, and returns the numbers that it answers. Throws
/// RunError with Python's message if the callback failed. A request is five doubles (the call, t0, t1, the level or the
/// steps, and the state's size) and then the state. An answer is two doubles (whether it failed, and how many bytes
/// follow) and then the numbers or the message.
Vector ask_python(const std::string& path, Call call, const Vector& state = {}, double t0 = 0, double t1 = 0,
                  std::size_t level = 0) {
  const Connection connection(path);
  connection.send(
      std::array{static_cast<double>(call), t0, t1, static_cast<double>(level), static_cast<double>(state.size())});
  connection.send(state);
  std::array<double, 2> head{};
  connection.receive(std::as_writable_bytes(std::span(head)));
  const auto bytes = static_cast<std::size_t>(head[1]);
  if (head[0] != 0) {
    std::string message(bytes, '\0');
    connection.receive(std::as_writable_bytes(std::span(message)));
    throw RunError(message);
  }
  Vector answer(bytes / sizeof(double));
  connection.receive(std::as_writable_bytes(std::span(answer)));
  return answer;
}

/// Runs one simulated rank: fetches the problem from the Python interpreter at the socket `path`, and solves it with
/// callbacks that run there. Rank 0 sends the final state back.
void run_rank(const std::string& path) {
  // The answer holds four flags (for an observer, a norm, a solver for coarser levels and a coarse solver), a stepper's
  // steps, order and least steps, and the state's size. The initial state follows, and then the slice boundaries.
  const Vector job = ask_python(path, Call::describe);
  const auto count_at = [&](std::size_t place) { return static_cast<std::size_t>(job[place]); };
  const auto state_end = job.begin() + 8 + static_cast<std::ptrdiff_t>(job[7]);
  Hooks<Vector> hooks;
  if (job[0] != 0) {
    hooks.observer = [&](const Vector& u, double t) { ask_python(path, Call::observer, u, t); };
  }
  if (job[1] != 0) {
    hooks.norm = [&](const Vector& difference) { return ask_python(path, Call::norm, difference).at(0); };
  }
  if (job[2] != 0) {
    hooks.coarser = [&](Vector& u, double t0, double t1, std::size_t level) {
      u = ask_python(path, Call::coarser, u, t0, t1, level);
    };
  }
  const auto propagator = [&](Call call) {
    return [&, call](Vector& u, double t0, double t1) { u = ask_python(path, call, u, t0, t1); };
  };
  const auto advance = [&](Vector& u, double t0, double t1, std::size_t steps) {
    u = ask_python(path, Call::steps, u, t0, t1, steps);
  };
  const Stepper stepper{advance, count_at(4), count_at(5), count_at(6)};
  const auto solved_by = [&](auto... solvers) {
    return solve(MPI_COMM_WORLD, Vector(job.begin() + 8, state_end), {state_end, job.end()}, solvers..., Options{},
                 hooks);
  };
  const auto result = stepper.steps == 0 ? solved_by(propagator(Call::fine), propagator(Call::coarse))
                      : job[3] != 0      ? solved_by(stepper, propagator(Call::coarse))
                                         : solved_by(stepper);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    ask_python(path, Call::result, result.state);
  }
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  try {
    run_rank(argc > 1 ? argv[1] : "");
  } catch (const std::exception&) { // The library has already reported the error to the launcher.
    return 1;
  }
}
