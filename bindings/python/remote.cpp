// The program that `parareal.simulate` runs under SMPI: the real kernel, with each callback sent to the interpreter.
// Its argument is a Unix socket; parareal/_simulate.py is the other end. Simulated ranks run one at a time.
#include "parareal/parareal.hpp"

#include <algorithm>
#include <cstring>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace {

using namespace parareal;

enum class Call { describe, fine, coarse, coarser, observer, norm, result };

class Connection {
public:
  explicit Connection(const std::string& path) : socket_(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    sockaddr_un address{AF_UNIX, {}};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    connected_ = connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { close(socket_); }

  void send(std::span<const double> numbers) const {
    move(std::as_bytes(numbers), [&](auto bytes) { return ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL); });
  }
  void receive(std::span<std::byte> all) const {
    move(all, [&](auto bytes) { return recv(socket_, bytes.data(), bytes.size(), 0); });
  }

private:
  template <class Bytes, class Move> void move(Bytes bytes, const Move& move_some) const {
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

/// A question is five numbers and a state. An answer says whether it has failed and how many bytes follow: numbers, or
/// else a message.
Vector ask(const std::string& path, Call call, const Vector& state = {}, double t0 = 0, double t1 = 0,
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

void run_rank(const std::string& path) {
  // Which hooks there are, and the state's size; then the state, and the times.
  const Vector job = ask(path, Call::describe);
  const auto state_end = job.begin() + 4 + static_cast<std::ptrdiff_t>(job[3]);
  Hooks<Vector> hooks;
  if (job[0] != 0) {
    hooks.observer = [&](const Vector& u, double t) { ask(path, Call::observer, u, t); };
  }
  if (job[1] != 0) {
    hooks.norm = [&](const Vector& difference) { return ask(path, Call::norm, difference).at(0); };
  }
  if (job[2] != 0) {
    hooks.coarser = [&](Vector& u, double t0, double t1, std::size_t level) {
      u = ask(path, Call::coarser, u, t0, t1, level);
    };
  }
  const auto propagator = [&](Call call) {
    return [&, call](Vector& u, double t0, double t1) { u = ask(path, call, u, t0, t1); };
  };
  const auto result = solve(MPI_COMM_WORLD, Vector(job.begin() + 4, state_end), {state_end, job.end()},
                            propagator(Call::fine), propagator(Call::coarse), {}, hooks);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    ask(path, Call::result, result.state);
  }
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  try {
    run_rank(argc > 1 ? argv[1] : "");
  } catch (const std::exception&) { // the kernel has told the launcher
    return 1;
  }
}
