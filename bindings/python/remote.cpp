// The program through which the Python package simulates, calibrates and validates. It runs the real Parareal
// algorithm, on simulated ranks or on real ones, and sends each callback to a Python interpreter. Its first argument is
// the path of a Unix socket, whose other end is parareal/_simulate.py. If a second argument gives a number of
// interpreters, the ranks take them in turn, and add an interpreter's number to the path.
#include "parareal/parareal.hpp"

#include <algorithm>
#include <cstring>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace {

using namespace parareal;

/// Whether this is built for real ranks, whose own clocks time the solvers.
constexpr bool on_real_ranks = PARAREAL_REAL_RANKS;

/// The kinds of request to the Python interpreter: to describe the problem, to run one of the user's callbacks, or to
/// take the results. The order must match `Call` in parareal/_simulate.py.
enum class Call { describe, fine, coarse, coarser, observer, norm, result, steps, within, rows };
/// The kinds of thing that a solver does during a call. The order must match `Deed` in parareal/_simulate.py.
enum class Deed { emit, poll, count, finish };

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
/// RunError with Python's message if the callback failed. A request is five doubles (the call, t0, t1, the level, steps
/// or tolerance, and the state's size) and then the state. An answer is two doubles (whether it failed, and how many
/// bytes follow) and then the numbers or the message.
Vector ask_python(const std::string& path, Call call, const Vector& state = {}, double t0 = 0, double t1 = 0,
                  double level = 0) {
  const Connection connection(path);
  connection.send(std::array{static_cast<double>(call), t0, t1, level, static_cast<double>(state.size())});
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

/// What the Python interpreter says of its problem.
struct Job {
  /// Reads an answer of four rows: the facts in the order of the fields below, the initial state, the slice boundaries,
  /// and any tolerances by component.
  explicit Job(const Vector& answer) {
    std::vector<Vector> rows;
    for_each_row(answer, [&](double, std::span<const double> row) { rows.emplace_back(row.begin(), row.end()); });
    auto fact = rows.at(0).begin();
    for (bool* flag :
         {&has_observer, &has_norm, &has_coarser, &stepping.own_coarse, &has_on_emit, &options.keep_times}) {
      *flag = *fact++ != 0;
    }
    for (std::size_t* count : {&stepping.steps, &stepping.order, &stepping.least_steps}) {
      *count = static_cast<std::size_t>(*fact++);
    }
    stepping.tolerance = fact[0] > 0 ? std::optional(fact[0]) : std::nullopt;
    stepping.loosest = fact[1];
    initial = rows.at(1);
    times = rows.at(2);
    options.tolerances = rows.at(3);
  }

  bool has_observer = false;
  bool has_norm = false;
  bool has_coarser = false;
  bool has_on_emit = false;
  StepperFacts stepping;
  Options options; ///< Only those that the command has no flag for.
  Vector initial;
  Vector times;
};

/// The problem whose solvers run in the Python interpreter. The answer to each call is a script of what the solver did,
/// which this rank then acts out on the simulated clock.
class RemoteProblem final : public Problem {
  using Role = detail::SolverCall::Role;

public:
  RemoteProblem(std::string path, const Job& job) : path_(std::move(path)), job_(job) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_with_output(states, slices, poll, {});
  }
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override {
    const detail::SolverCall call(*this, Role::fine, slices, outputs);
    act_out(ask_python(path_, Call::fine, *states[0], slices[0].start, slices[0].end), *states[0], &poll);
  }
  void coarse(Vector& state, const Slice& slice) override { advance(Call::coarse, Role::coarse, state, slice, 0); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    job_.has_coarser ? advance(Call::coarser, Role::coarse, state, interval, static_cast<double>(level.number))
                     : coarse_in_use(state, interval);
  }
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override {
    advance(Call::steps, Role::rung, state, slice, static_cast<double>(steps));
  }
  void advance_within(Vector& state, const Slice& slice, double tolerance) override {
    advance(Call::within, Role::rung, state, slice, tolerance);
  }
  double distance(std::span<const double> a, std::span<const double> b) override {
    if (!job_.has_norm) {
      return Problem::distance(a, b);
    }
    Vector difference(a.size());
    std::ranges::transform(a, b, difference.begin(), std::minus{});
    return ask_python(path_, Call::norm, difference).at(0);
  }
  [[nodiscard]] StepperFacts stepping() const override { return job_.stepping; }
  [[nodiscard]] bool polls() const override { return has_polled_; }
  [[nodiscard]] bool emits() const override { return true; }

private:
  /// Runs a solver other than the fine one. `level` is its last argument, if it has one.
  void advance(Call call, Role role, Vector& state, const Slice& slice, double level) {
    const detail::SolverCall running(*this, role);
    act_out(ask_python(path_, call, state, slice.start, slice.end, level), state, nullptr);
  }

  /// Repeats a solver's deeds, until `poll` says to stop. Each is a row of the script, with its kind in place of a
  /// time. The row's values are the seconds since the deed before, an argument, and the emitted values or the new
  /// state.
  void act_out(const Vector& script, Vector& state, Poll* poll) {
    bool wanted = true;
    for_each_row(script, [&](double kind, std::span<const double> row) {
      if (!wanted) {
        return;
      }
      reported.seconds += on_real_ranks ? 0 : std::max(row[0], 1e-9);
      switch (static_cast<Deed>(static_cast<int>(kind))) {
      case Deed::emit:
        return detail::SolverCall::emit(nullptr, row[1], row.subspan(2));
      case Deed::poll:
        has_polled_ = has_polled_ || poll != nullptr;
        wanted = poll == nullptr || (*poll)(row[1]);
        return;
      case Deed::count:
        return count_steps(row[1]);
      case Deed::finish:
        return state.assign(row.begin() + 2, row.end());
      }
    });
  }

  std::string path_; ///< The path of the interpreter's socket.
  const Job& job_;
  bool has_polled_ = false;
};

/// Runs one simulated rank: fetches the problem from the Python interpreter at the socket `path`, and solves it with
/// callbacks that run there. Rank 0 sends the final state and the emitted rows back.
void run_rank(const std::string& path) {
  const Job job(ask_python(path, Call::describe));
  RemoteProblem problem(path, job);
  const Observer observer = [&](const Vector& u, double t) { ask_python(path, Call::observer, u, t); };
  const SampleObserver on_rows = [&](const Vector& rows) { ask_python(path, Call::rows, rows); };
  Vector state = job.initial;
  const Report report = run(MPI_COMM_WORLD, problem, state, job.times, job.options,
                            job.has_observer ? observer : nullptr, job.has_on_emit ? on_rows : nullptr);
  if (rank_in(MPI_COMM_WORLD) == 0) {
    on_rows(report.emitted);
    ask_python(path, Call::result, state);
  }
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  try {
    const std::string number =
        argc > 2 ? std::to_string(rank_in(MPI_COMM_WORLD) % std::max(std::stoi(argv[2]), 1)) : "";
    run_rank(argc > 1 ? argv[1] + number : "");
  } catch (const std::exception&) { // The library has already reported the error to the launcher.
    return 1;
  }
}
