#include "jobs/equations/matrices.hpp"

#include "jobs/equations/linear_equations.hpp"
#include "numerics/formulas/sampling.hpp"
#include "numerics/io/matrix_market.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

/// A linear system from files, with the outputs y = C u if the user gave C.
class MatrixEquations final : public LinearEquations {
public:
  MatrixEquations(std::shared_ptr<const LinearSystem> system, Vector initial_state,
                  std::optional<MatrixEntries> outputs)
      : LinearEquations(std::move(system), std::move(initial_state)), output_matrix_(std::move(outputs)) {}

  [[nodiscard]] std::optional<Vector> outputs_of(const Vector& state) const override {
    if (!output_matrix_) {
      return std::nullopt;
    }
    Vector outputs(output_matrix_->rows);
    for (const MatrixEntries::Entry& entry : output_matrix_->entries) {
      outputs[entry.row] += entry.value * state[entry.column];
    }
    return outputs;
  }
  [[nodiscard]] std::string cost_fingerprint(const ProblemRequest& /*problem*/) const override {
    return fingerprint(fingerprint_of(system_->mass), fingerprint_of(system_->stiffness));
  }

private:
  std::optional<MatrixEntries> output_matrix_;
};

/// Returns the matrix of a file, multiplied by `factor`.
SparseMatrix sparse(const MatrixEntries& matrix, double factor) {
  SparseMatrix result(static_cast<Eigen::Index>(matrix.rows), static_cast<Eigen::Index>(matrix.columns));
  result.reserve(std::ssize(matrix.entries));
  auto entry = matrix.entries.begin();
  for (std::uint32_t column = 0; column < matrix.columns; ++column) {
    result.startVec(column);
    for (; entry != matrix.entries.end() && entry->column == column; ++entry) {
      result.insertBack(entry->row, column) = factor * entry->value;
    }
  }
  result.finalize();
  return result;
}

/// Reads a matrix that must have this shape, where a size of 0 may be anything. `because` ends the message if it has
/// not.
MatrixEntries read_sized(const std::string& path, std::size_t rows, std::size_t columns, const std::string& because) {
  MatrixEntries matrix = parse_matrix_market(load(path));
  if ((rows != 0 && matrix.rows != rows) || (columns != 0 && matrix.columns != columns)) {
    throw InputError(concat(path, ':', matrix.size_line, ": mismatched sizes: the matrix is ", matrix.rows, " by ",
                            matrix.columns, ", but ", because));
  }
  return matrix;
}

/// Gives the system its loads f = B v(t), where B is the `input` matrix and v comes from --input-values.
void add_inputs(LoadContext& context, const MatrixEntries& input, LinearSystem& system) {
  const ProblemRequest& problem = context.run.problem;
  ForcingBuilder loads(static_cast<std::size_t>(system.stiffness.rows()));
  std::vector<ForcingBuilder::Signal> signals;
  const Vector times = context.surveyed_times();
  for (std::uint32_t column = 0; column < input.columns; ++column) {
    const std::string name = concat("value ", column + 1, " of --input-values");
    const Formula value(problem.input_values[column], context.tables, name);
    for (std::size_t i = 0; i < times.size() && value.in_time(); ++i) {
      (void)value({.t = times[i]});
    }
    context.warn(sampling_warnings(value, {}, times));
    signals.push_back(loads.add_signal(value));
    if (signals.back().factor != 0 &&
        !std::ranges::binary_search(input.entries, column, {}, &MatrixEntries::Entry::column)) {
      context.warnings.push_back(concat(name, " has no effect: that column of ", problem.input, " is zero"));
    }
  }
  for (const MatrixEntries::Entry& entry : input.entries) {
    loads.add(entry.row, signals[entry.column], entry.value);
  }
  system.load = loads.constant;
  system.forcing = loads.finish();
}

/// Returns the size that the initial state and a constant load can add up to within `duration`, or infinity if the
/// loads vary.
double reach_of(const LinearSystem& system, const Vector& initial, double duration) {
  const Eigen::ArrayXd forces = view(system.load).cwiseAbs();
  const Eigen::ArrayXd speeds = (forces > 0).select(forces / system.mass.diagonal().cwiseAbs().array(), 0);
  const double reach = view(initial).lpNorm<Eigen::Infinity>() + duration * speeds.maxCoeff();
  return reach > 0 && system.forcing.signals.empty() ? reach : HUGE_VAL;
}

} // namespace

std::unique_ptr<Equations> load_matrices(LoadContext& context) {
  const ProblemRequest& problem = context.run.problem;
  const std::string& path = problem.system.empty() ? problem.stiffness : problem.system;
  const MatrixEntries stiffness = parse_matrix_market(load(path));
  const std::size_t size = stiffness.rows;
  if (size != stiffness.columns || size == 0) {
    throw InputError(concat(path, ':', stiffness.size_line, ": mismatched sizes: the matrix must be square, not ", size,
                            " by ", stiffness.columns));
  }
  const std::string because = concat(path, " has ", size, " unknowns");
  const auto mass = problem.mass.empty() ? std::nullopt : std::optional(read_sized(problem.mass, size, size, because));
  auto outputs =
      problem.output_matrix.empty() ? std::nullopt : std::optional(read_sized(problem.output_matrix, 0, size, because));
  const auto input = problem.input.empty()
                         ? MatrixEntries{}
                         : read_sized(problem.input, size, problem.input_values.size(),
                                      concat(because, " and --input-values gives ", problem.input_values.size()));
  const std::optional<Vector> initial = context.initial_values(size);
  auto system = std::make_shared<LinearSystem>();
  system->stiffness = sparse(stiffness, problem.system.empty() ? 1 : -1);
  if (mass) {
    system->mass = sparse(*mass, 1);
  } else {
    system->mass.resize(system->stiffness.rows(), system->stiffness.rows());
    system->mass.setIdentity();
  }
  add_inputs(context, input, *system);
  auto equations = std::make_unique<MatrixEquations>(system, initial ? *initial : Vector(size), std::move(outputs));
  equations->reach = reach_of(*system, equations->initial, context.run.t_end - context.run.t_start);
  return equations;
}

} // namespace parareal
