#include "jobs/matrix_setup.hpp"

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

} // namespace

Setup load_matrices(const ProblemSpec& spec) {
  const std::string& path = spec.system.empty() ? spec.stiffness : spec.system;
  const MatrixEntries stiffness = parse_matrix_market(load(path));
  const std::size_t size = stiffness.rows;
  if (size != stiffness.columns || size == 0) {
    throw InputError(concat(path, ':', stiffness.size_line, ": mismatched sizes: the matrix must be square, not ", size,
                            " by ", stiffness.columns));
  }
  const std::string because = concat(path, " has ", size, " unknowns");
  Setup setup;
  const auto mass = spec.mass.empty() ? std::nullopt : std::optional(read_sized(spec.mass, size, size, because));
  if (!spec.output_matrix.empty()) {
    setup.outputs = std::make_shared<MatrixEntries>(read_sized(spec.output_matrix, 0, size, because));
  }
  const auto input = spec.input.empty()
                         ? MatrixEntries{}
                         : read_sized(spec.input, size, spec.input_values.size(),
                                      concat(because, " and --input-values gives ", spec.input_values.size()));
  const std::optional<Vector> initial = initial_values(spec, size, setup);
  setup.initial = initial ? *initial : Vector(size);
  auto system = std::make_shared<LinearSystem>();
  system->stiffness = sparse(stiffness, spec.system.empty() ? 1 : -1);
  if (mass) {
    system->mass = sparse(*mass, 1);
  } else {
    system->mass.resize(system->stiffness.rows(), system->stiffness.rows());
    system->mass.setIdentity();
  }
  system->load.resize(size);
  for (const MatrixEntries::Entry& entry : input.entries) {
    system->load[entry.row] += entry.value * spec.input_values[entry.column];
  }
  for (std::uint32_t column = 0; column < input.columns; ++column) {
    if (spec.input_values[column] != 0 &&
        !std::ranges::binary_search(input.entries, column, {}, &MatrixEntries::Entry::column)) {
      setup.warnings.push_back(
          concat("value ", column + 1, " of --input-values has no effect: that column of ", spec.input, " is zero"));
    }
  }
  setup.system = system;
  return setup;
}

} // namespace parareal
