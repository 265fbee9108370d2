#include "jobs/equations/matrices.hpp"

#include "numerics/formulas/sampling.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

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

/// A size of 0 may be anything.
MatrixEntries read_sized(const std::string& path, std::size_t rows, std::size_t columns, const std::string& because) {
  MatrixEntries matrix = parse_matrix_market(load(path));
  if ((rows != 0 && matrix.rows != rows) || (columns != 0 && matrix.columns != columns)) {
    throw InputError(concat(path, ':', matrix.size_line, ": mismatched sizes: the matrix is ", matrix.rows, " by ",
                            matrix.columns, ", but ", because));
  }
  return matrix;
}

/// f = B v
void add_inputs(const JobSpec& job, const MatrixEntries& input, LinearSystem& system, Setup& setup) {
  ForcingBuilder loads(setup.initial.size());
  std::vector<ForcingBuilder::Signal> signals;
  const Vector times = surveyed_times(job);
  for (std::uint32_t column = 0; column < input.columns; ++column) {
    const std::string name = concat("value ", column + 1, " of --input-values");
    const Formula value(job.problem.input_values[column], setup.tables, name);
    for (std::size_t i = 0; i < times.size() && value.in_time(); ++i) {
      (void)value({.t = times[i]});
    }
    std::ranges::copy(sampling_warnings(value, {}, times), std::back_inserter(setup.warnings));
    signals.push_back(loads.add_signal(value));
    if (signals.back().factor != 0 &&
        !std::ranges::binary_search(input.entries, column, {}, &MatrixEntries::Entry::column)) {
      setup.warnings.push_back(concat(name, " has no effect: that column of ", job.problem.input, " is zero"));
    }
  }
  for (const MatrixEntries::Entry& entry : input.entries) {
    loads.add(entry.row, signals[entry.column], entry.value);
  }
  system.load = loads.constant;
  system.forcing = loads.finish();
}

/// What the start and a constant load add up to.
double reach_of(const LinearSystem& system, const Vector& initial, double duration) {
  const Eigen::ArrayXd forces = view(system.load).cwiseAbs();
  const Eigen::ArrayXd speeds = (forces > 0).select(forces / system.mass.diagonal().cwiseAbs().array(), 0);
  const double reach = view(initial).lpNorm<Eigen::Infinity>() + duration * speeds.maxCoeff();
  return reach > 0 && system.forcing.signals.empty() ? reach : HUGE_VAL;
}

} // namespace

void load_matrices(const JobSpec& job, Setup& setup) {
  const ProblemSpec& spec = job.problem;
  const std::string& path = spec.system.empty() ? spec.stiffness : spec.system;
  const MatrixEntries stiffness = parse_matrix_market(load(path));
  const std::size_t size = stiffness.rows;
  if (size != stiffness.columns || size == 0) {
    throw InputError(concat(path, ':', stiffness.size_line, ": mismatched sizes: the matrix must be square, not ", size,
                            " by ", stiffness.columns));
  }
  const std::string because = concat(path, " has ", size, " unknowns");
  const auto mass = spec.mass.empty() ? std::nullopt : std::optional(read_sized(spec.mass, size, size, because));
  if (!spec.output_matrix.empty()) {
    setup.outputs = std::make_shared<MatrixEntries>(read_sized(spec.output_matrix, 0, size, because));
  }
  const auto input = spec.input.empty()
                         ? MatrixEntries{}
                         : read_sized(spec.input, size, spec.input_values.size(),
                                      concat(because, " and --input-values gives ", spec.input_values.size()));
  const std::optional<Vector> initial = initial_values(job, size, setup);
  setup.initial = initial ? *initial : Vector(size);
  auto system = std::make_shared<LinearSystem>();
  system->stiffness = sparse(stiffness, spec.system.empty() ? 1 : -1);
  if (mass) {
    system->mass = sparse(*mass, 1);
  } else {
    system->mass.resize(system->stiffness.rows(), system->stiffness.rows());
    system->mass.setIdentity();
  }
  add_inputs(job, input, *system, setup);
  setup.reach = reach_of(*system, setup.initial, job.t_end - job.t_start);
  setup.system = system;
}

} // namespace parareal
