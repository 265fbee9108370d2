// What the command asks of a user's program that it starts on real ranks, and what the library in that program answers.
#pragma once

#include "parareal/assessment.hpp"
#include "runtime/support/option_values.hpp"

namespace parareal {

/// What a program's last solve hands back to the command, from real ranks or from simulated ones.
struct RunAnswer {
  Report report{};
  OptionValues in_effect{}; ///< The library options that the solve ran with.
  Vector state{};           ///< The end state. Under reduced numerics, it has a number for each mode.
};

/// What a program's assessment hands back to the command.
struct AssessmentAnswer {
  Assessment assessment{};
  OptionValues in_effect{}; ///< The library options of the solve that was assessed.
};

/// The instructions for a user's program on real ranks. They reach it in an environment variable.
struct Errand {
  /// The variable's name. Open MPI passes only those that begin with OMPI_ on to other nodes.
  static constexpr const char* variable = "OMPI_PARAREAL_ERRAND";
  /// Raise it whenever an errand or an answer changes, since a program may have an older library than the command.
  static constexpr int version = 1;

  // The first rank leaves these files in `directory`.
  static constexpr const char* answer_file = "answer";     ///< It holds a RunAnswer or an AssessmentAnswer.
  static constexpr const char* failure_file = "failure";   ///< It holds whether the input was bad, and the message.
  static constexpr const char* progress_file = "progress"; ///< It holds the work that an assessment has done.

  std::string directory{};
  OptionValues options{}; ///< Library options that replace the program's own.
  /// If it is above 0, the program's first solve is assessed with this budget and not run, and the program then ends.
  double budget = 0;

  /// Returns the errand as text for the variable.
  [[nodiscard]] std::string text() const;
  /// Returns the errand that this process was started with, or null if there is none. Throws InputError if it is from
  /// another version. Programs that this process starts later do not get it.
  [[nodiscard]] static const Errand* given();
  /// Leaves a file for the command, which sees either all of it or nothing.
  void leave(const char* file, const std::string& bytes) const;
};

// Each `fields` function lists a type's fields for `encode` and `decode`.
template <class Archive> void fields(Archive& archive, RunAnswer& a) { archive(a.report, a.in_effect, a.state); }
template <class Archive> void fields(Archive& archive, AssessmentAnswer& a) { archive(a.assessment, a.in_effect); }

} // namespace parareal
