// Everything that depends on the kind of problem before its equations are loaded, and the loading itself.
#pragma once

#include "jobs/equations/load_context.hpp"
#include "jobs/request/given_options.hpp"

namespace parareal {

/// The names that --problem takes. The first is the default.
[[nodiscard]] std::vector<std::string> named_problems();

/// Finds the kind of problem that the options select, refuses those that do not apply to it, and fills in its
/// defaults. Throws InputError.
void complete_problem(const GivenOptions& given, Request& request);

/// Takes the place of `complete_problem` for a replay, which has no problem. It refuses the options that describe one,
/// or that would change how it converges.
void complete_replay(const GivenOptions& given, Request& request);

/// Returns a request whose calibration times nothing but messages, of this many bytes among so many ranks.
[[nodiscard]] Request request_for_messages(int ranks, std::size_t bytes);

/// Reads and assembles the run's problem. Throws InputError. `check_mesh` may refuse a mesh before it is assembled.
[[nodiscard]] std::unique_ptr<Equations> load_equations(
    const RunSettings& run, const MeshCheck& check_mesh = [](const MeshSize&) {});

/// The phrase for this kind of problem in a message, such as "the Lorenz system".
[[nodiscard]] std::string title_of(const ProblemRequest& problem);
/// The file that defines the problem, or else its name.
[[nodiscard]] std::string source_of(const ProblemRequest& problem);
/// Splits a command line into words as a shell would, with no expansions. Throws InputError if that needs a shell.
[[nodiscard]] std::vector<std::string> words_in(const std::string& command);
/// The existing files among the words of a user's command, which may be its program or files that the program reads.
/// Throws InputError, which names `flag`, if the command cannot be split into words.
[[nodiscard]] std::vector<std::string> files_named_in(const std::string& command, const std::string& flag);
/// Whether the problem may turn out to have constant matrices, so that loading it for its theory is worth the time.
[[nodiscard]] bool may_be_linear(const ProblemRequest& problem);
/// Whether the problem's fine solver takes its number of steps, so that the library builds the other solvers from it.
[[nodiscard]] bool is_stepper(const ProblemRequest& problem);
/// Whether the user brings a coarse solver of their own, beside the fine one.
[[nodiscard]] bool has_own_coarse(const ProblemRequest& problem);
/// Throws InputError if the fine solver would emit rows that the run has no place for.
void require_place_for_rows(const RunSettings& run);
/// Whether two requests for one problem agree in all that makes its steps stiffer or softer, such as the conductivity.
[[nodiscard]] bool has_same_materials(const ProblemRequest& one, const ProblemRequest& other);
/// The fields of a record's options that mean nothing for this run, because its solvers are the user's own.
[[nodiscard]] std::vector<std::string> unused_option_fields(const RunSettings& run);

class JsonNode;
/// Fails at the `problem` field of these stored options if this version knows no such kind of problem.
void require_known_problem(const JsonNode& options, const ProblemRequest& problem);

/// Says whether the `loaded` equations of `problem` are those of an `earlier` run with `earlier_unknowns`, for a
/// calibration that has no fingerprint. It returns nothing if the requests do not settle the matter.
[[nodiscard]] std::optional<bool> seems_same_problem(const ProblemRequest& earlier, std::size_t earlier_unknowns,
                                                     const ProblemRequest& problem, const Equations& loaded);

} // namespace parareal
