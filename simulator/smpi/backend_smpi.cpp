// Implements runtime/support/backend.hpp for SMPI, SimGrid's simulator of MPI. The globals in this file are common to
// all simulated ranks, which run one at a time.
#include "runtime/support/backend.hpp"

#include "runtime/support/collective.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/text.hpp"
#include "simulator/smpi/measured_messages.hpp"
#include "simulator/smpi/side_channel.hpp"

#include <simgrid/Exception.hpp>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <simgrid/s4u/Link.hpp>
#include <unordered_map>

namespace parareal::backend {
namespace {

namespace s4u = simgrid::s4u;

/// The path of a file in the scratch directory that this process shares with the command.
std::filesystem::path exchange_file(const char* name) {
  const char* directory = std::getenv(exchange::directory_variable);
  if (directory == nullptr) {
    throw InputError("this module runs under 'parareal simulate --program'");
  }
  return std::filesystem::path(directory) / name;
}

/// Tells the command why the run failed, and ends the whole process at once. Left to itself, SimGrid would end a failed
/// run with exit code 0 or with a backtrace.
[[noreturn]] void end_simulation(bool bad_input, const std::string& message) {
  write_file_unsynced(exchange_file(exchange::failure_file), encode(bad_input, message));
  (void)std::fflush(nullptr);
  std::_Exit(1);
}

/// The message to give if a transfer fails, which names the link that was turned off last.
std::string last_link_failure;

/// Has SimGrid call `call` whenever a host or link is turned on or off. SimGrid 3 and 4 name this signal differently.
template <class Resource> void on_switch(const std::function<void(const Resource&)>& call) {
  if constexpr (requires { Resource::on_onoff_cb(call); }) {
    Resource::on_onoff_cb(call);
  } else {
    Resource::on_state_change_cb(call);
  }
}

/// The simulated time of each rank's last save.
std::vector<double> saved_at;
/// The highest iteration that the last rank has reported.
std::size_t iterations = 0;

/// Makes the loss of a host in use end the process, with an Outage for the command if the run may restart. It also
/// remembers links that are turned off.
void watch_for_failures(const exchange::Instructions& instructions) {
  saved_at.assign(instructions.first_hosts().size(), instructions.start);
  on_switch<s4u::Host>([&](const s4u::Host& host) {
    if (host.is_on() || std::ranges::count(instructions.hosts, host.get_name()) == 0) {
      return;
    }
    if (!instructions.checkpoint.empty()) {
      write_file_unsynced(exchange_file(exchange::outage_file),
                          encode(exchange::Outage{host.get_name(), now(), iterations, now() - median(saved_at)}));
    }
    end_simulation(true, concat("the platform turns off host '", host.get_name(), "' at ", now(),
                                " s, under a running rank; give --restarts, leave it out with --hostfile, or remove "
                                "its state_file"));
  });
  on_switch<s4u::Link>([](const s4u::Link& link) {
    if (!link.is_on()) {
      last_link_failure =
          concat("the platform turns off link '", link.get_name(), "' at ", now(),
                 " s, and a message needs it; choose other hosts with --hostfile, or remove its state_file");
    }
  });
}

/// Returns the command's instructions. The first call reads them, and begins to watch for failures.
const exchange::Instructions& instructions() {
  static const exchange::Instructions& loaded = []() -> const exchange::Instructions& {
    static exchange::Instructions value;
    const std::string bytes = read_file(exchange_file(exchange::instructions_file));
    int version = 0;
    decode(bytes, version);
    if (version != exchange::version) {
      end_simulation(true, "the program was built with another version of parareal; build it again");
    }
    decode(bytes, version, value);
    watch_for_failures(value);
    follow_curves(value.curves);
    return value;
  }();
  return loaded;
}

/// Translates a rank of `comm` to its rank in MPI_COMM_WORLD.
int world_rank(MPI_Comm comm, int rank) {
  MPI_Group group = MPI_GROUP_NULL;
  MPI_Group world = MPI_GROUP_NULL;
  MPI_Comm_group(comm, &group);
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  int result = 0;
  MPI_Group_translate_ranks(group, 1, &rank, world, &result);
  MPI_Group_free(&group);
  MPI_Group_free(&world);
  return result;
}

/// The calling rank's number in MPI_COMM_WORLD. It is cached, since every MPI call costs the simulator two system
/// calls.
int own_rank() {
  static std::unordered_map<aid_t, int> ranks;
  const auto known = ranks.find(s4u::this_actor::get_pid());
  return known != ranks.end() ? known->second : (ranks[s4u::this_actor::get_pid()] = rank_in(MPI_COMM_WORLD));
}

/// For each world rank, the messages that were sent to it and that it has not yet received.
std::unordered_map<int, int> mail_under_way;

/// The channel for the messages with this tag to the world rank `receiver`.
SideChannel& side_channel(int receiver, int tag) {
  static std::map<std::pair<int, int>, SideChannel> channels;
  return channels.try_emplace({receiver, tag}, instructions(), receiver).first->second;
}

/// The factor by which the calling rank's work takes longer, because its group of space ranks is only as fast as the
/// slowest of its hosts.
double group_slowness() {
  static std::unordered_map<int, double> known;
  const auto [slowness, is_new] = known.try_emplace(own_rank(), 1);
  for (std::size_t part = 1; is_new && part < instructions().space_ranks; ++part) {
    const std::string& name =
        instructions().hosts[static_cast<std::size_t>(own_rank()) * instructions().space_ranks + part];
    slowness->second =
        std::max(slowness->second, s4u::Host::current()->get_speed() / s4u::Host::by_name(name)->get_speed());
  }
  return slowness->second;
}

/// Returns a dummy buffer with the size of the wire's header and payload, for MPI to carry in place of the real
/// message. SMPI copies nothing into or out of this memory.
std::span<double> ballast(const Wire& wire) {
  static std::span<double> memory;
  const std::size_t size = Wire::header + (wire.payload + sizeof(double) - 1) / sizeof(double);
  if (memory.size() < size) {
    memory = {static_cast<double*>(SMPI_SHARED_MALLOC(size * sizeof(double))), size};
  }
  return memory.first(size);
}

/// The instructions are read as soon as SimGrid loads this library, so that a program's own messages follow the curves.
[[maybe_unused]] const bool has_read_instructions =
    std::getenv(exchange::directory_variable) != nullptr && !instructions().hosts.empty();

} // namespace

double now() { return s4u::Engine::get_clock(); }

void idle(double seconds) {
  if (seconds > 0) {
    s4u::this_actor::sleep_for(seconds);
  }
}

double spend(double cost, double /*computed*/) {
  if (cost <= 0) {
    return 0;
  }
  s4u::this_actor::execute(cost * instructions().flops_per_second *
                           instructions().contention.at(static_cast<std::size_t>(own_rank())) *
                           (instructions().space_ranks > 1 ? group_slowness() : 1));
  return cost;
}

bool needs_progress() { return false; }

int wait_any(std::span<MPI_Request> requests) {
  int index = MPI_UNDEFINED;
  MPI_Waitany(static_cast<int>(requests.size()), requests.data(), &index, MPI_STATUS_IGNORE);
  return index;
}

// Every caller goes on to a collective, and waiting in one keeps no core busy in a simulation.
void barrier(MPI_Comm /*comm*/) {}

double common_start(MPI_Comm comm) {
  // The first round brings the ranks together, and the second tells them how long a round takes.
  const double first = maximum(comm, now());
  const double second = maximum(comm, now());
  const double start = second + 2 * (second - first);
  idle(start - now());
  return start;
}

std::size_t message_size(const Wire& /*wire*/, std::size_t state_size) { return Wire::header + state_size; }

void start_send(const Wire& wire, std::span<const double> message, MPI_Request& request) {
  if (wire.payload != 0) {
    side_channel(world_rank(wire.comm, wire.peer), wire.tag)
        .send(own_rank(), message, message.size() == Wire::header ? 0 : wire.payload);
    message = message.size() == Wire::header ? ballast(wire).first(Wire::header) : ballast(wire);
  }
  const auto send = wire.synchronous ? MPI_Issend : MPI_Isend;
  send(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, wire.peer, wire.tag, wire.comm, &request);
}

void start_receive(const Wire& wire, std::span<double> message, MPI_Request& request) {
  if (wire.payload != 0) {
    side_channel(own_rank(), wire.tag).expect();
    message = ballast(wire);
  }
  MPI_Irecv(message.data(), static_cast<int>(message.size()), MPI_DOUBLE, wire.peer, wire.tag, wire.comm, &request);
}

void finish_receive(const Wire& wire, std::span<double> message) {
  if (wire.payload != 0) {
    side_channel(own_rank(), wire.tag).take(message);
  }
}

void imitate_broadcast(MPI_Comm comm, int root, std::size_t bytes) {
  const std::span<double> dummy = ballast({.payload = bytes}).subspan(Wire::header);
  MPI_Bcast(dummy.data(), static_cast<int>(dummy.size()), MPI_DOUBLE, root, comm);
}

void note_sent(MPI_Comm comm, int to) { ++mail_under_way[world_rank(comm, to)]; }
void note_received() { --mail_under_way[own_rank()]; }
bool may_have_mail() { return mail_under_way[own_rank()] > 0; }

void pass_on_kill() {
  try {
    throw;
  } catch (const simgrid::ForcefulKillException&) {
    throw;
  } catch (...) { // The caller reports any other exception.
  }
}

void configure(Options& options) {
  replace_options(options, instructions().options);
  options.checkpoint = {}; // A simulation must not touch the checkpoint of the program's real runs.
  if (instructions().checkpoint.empty()) {
    return;
  }
  options.checkpoint = {.directory = instructions().checkpoint,
                        .resume = instructions().start > 0,
                        .interval = instructions().checkpoint_interval,
                        .on_save = [] {
                          idle(instructions().checkpoint_cost);
                          saved_at.at(static_cast<std::size_t>(own_rank())) = now();
                        }};
  options.progress = [](const Progress& progress) { iterations = std::max(iterations, progress.iteration); };
  idle(instructions().start - now());
}

void publish(const Report& report, const Options& options, const Vector& state) {
  write_file_unsynced(exchange_file(exchange::answer_file), encode(RunAnswer{report, values_of(options), state}));
  std::filesystem::remove(exchange_file(exchange::failure_file)); // The program has recovered from it.
}

void publish_failure(bool bad_input, const std::string& message) {
  if (!last_link_failure.empty() && message.find("NetworkFailure") != std::string::npos) {
    end_simulation(true, last_link_failure); // Only the ranks at the link's ends know that it failed.
  }
  write_file_unsynced(exchange_file(exchange::failure_file), encode(bad_input, message));
}

} // namespace parareal::backend
