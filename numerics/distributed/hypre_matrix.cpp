#include "numerics/distributed/hypre_matrix.hpp"

#include "numerics/distributed/rank_space.hpp"
#include "numerics/sparse/cholesky.hpp"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>
#include <_hypre_parcsr_mv.h>
#include <malloc.h>
#include <mutex>

namespace parareal {
namespace {

static_assert(std::is_same_v<HYPRE_Complex, double>, "hypre must be built for real numbers in double precision");

/// Owns a hypre object, and frees it with the given hypre function.
template <class Handle> using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, HYPRE_Int (*)(Handle)>;

/// Converts an index to hypre's type for global indices.
HYPRE_BigInt to_big_int(std::size_t number) { return static_cast<HYPRE_BigInt>(number); }

/// A distributed hypre vector that has no storage of its own, and is pointed at the caller's arrays to avoid copies.
class BorrowedVector {
public:
  /// Makes a vector of `size` elements over all ranks, of which this rank holds those in `range`.
  BorrowedVector(MPI_Comm comm, IndexRange range, HYPRE_BigInt size) {
    std::array ends{to_big_int(range.first), to_big_int(range.first + range.count)};
    vector_.reset(hypre_ParVectorCreate(comm, size, ends.data()));
    hypre_ParVectorSetDataOwner(vector_.get(), 1);
    hypre_SeqVectorSetDataOwner(hypre_ParVectorLocalVector(vector_.get()), 0);
    hypre_ParVectorInitialize(pointing_at(&unused_));
  }
  /// Makes `values` this rank's part of the vector, until the next call, and returns the vector's hypre handle.
  [[nodiscard]] HYPRE_ParVector pointing_at(const double* values) const {
    hypre_VectorData(hypre_ParVectorLocalVector(vector_.get())) = const_cast<double*>(values);
    return vector_.get();
  }

private:
  double unused_ = 0; ///< A placeholder for the data at first, so that hypre allocates none.
  Owned<HYPRE_ParVector> vector_{nullptr, HYPRE_ParVectorDestroy};
};

/// A distributed matrix in hypre's ParCSR format, with BoomerAMG as its multigrid preconditioner.
class HypreMatrix final : public DistributedMatrix {
public:
  /// Takes ownership of an `assembled` hypre matrix, of which this rank holds the given `rows` and `columns`.
  HypreMatrix(MPI_Comm comm, HYPRE_IJMatrix assembled, IndexRange rows, IndexRange columns)
      : comm_(comm), rows_(rows.count), owner_(assembled, HYPRE_IJMatrixDestroy), matrix_(object_of(assembled)),
        in_(comm, columns, hypre_ParCSRMatrixGlobalNumCols(matrix_)),
        out_(comm, rows, hypre_ParCSRMatrixGlobalNumRows(matrix_)) {}

  void multiply(const double* x, double* y) override {
    HYPRE_ParCSRMatrixMatvec(1, matrix_, in_.pointing_at(x), 0, out_.pointing_at(y));
  }

  /// Sets up BoomerAMG with hypre's defaults, which give a symmetric cycle, except for aggressive coarsening on the
  /// first level. That halves the set-up time, and saves a quarter of the memory and of the solving time.
  void build_multigrid() override {
    HYPRE_Solver solver = nullptr;
    HYPRE_BoomerAMGCreate(&solver);
    multigrid_.reset(solver);
    HYPRE_BoomerAMGSetMaxIter(solver, 1);
    HYPRE_BoomerAMGSetTol(solver, 0);
    HYPRE_BoomerAMGSetAggNumLevels(solver, 1);
    HYPRE_BoomerAMGSetKeepTranspose(solver, 1);
    std::vector<double> right(rows_);
    std::vector<double> solution(rows_);
    HYPRE_BoomerAMGSetup(solver, matrix_, in_.pointing_at(right.data()), out_.pointing_at(solution.data()));
    // If coarsening stalls, hypre smooths the last level with a forward sweep in place of solving it. Conjugate
    // gradients need a symmetric cycle, so the sweep must go both ways.
    constexpr HYPRE_Int last_level = 3;
    constexpr HYPRE_Int elimination = 9;
    constexpr HYPRE_Int symmetric_sweep = 6;
    HYPRE_Int method = 0;
    hypre_BoomerAMGGetCycleRelaxType(solver, &method, last_level);
    if (method != elimination) {
      HYPRE_BoomerAMGSetCycleRelaxType(solver, symmetric_sweep, last_level);
    }
    malloc_trim(0);
  }

  void cycle(const double* r, double* z) override {
    HYPRE_ParVectorSetConstantValues(out_.pointing_at(z), 0);
    HYPRE_BoomerAMGSolve(multigrid_.get(), matrix_, in_.pointing_at(r), out_.pointing_at(z));
  }

  bool solve(const double* right, double* x, double share) override {
    HYPRE_Solver solver = nullptr;
    HYPRE_ParCSRGMRESCreate(comm_, &solver);
    const Owned<HYPRE_Solver> owner(solver, HYPRE_ParCSRGMRESDestroy);
    HYPRE_ParCSRGMRESSetKDim(solver, 30);
    HYPRE_ParCSRGMRESSetMaxIter(solver, 300);
    HYPRE_ParCSRGMRESSetTol(solver, share);
    const auto built = [](HYPRE_Solver, HYPRE_ParCSRMatrix, HYPRE_ParVector, HYPRE_ParVector) { return HYPRE_Int{0}; };
    HYPRE_ParCSRGMRESSetPrecond(solver, HYPRE_BoomerAMGSolve, built, multigrid_.get());
    HYPRE_ParVectorSetConstantValues(out_.pointing_at(x), 0);
    HYPRE_ClearAllErrors();
    HYPRE_ParCSRGMRESSetup(solver, matrix_, in_.pointing_at(right), out_.pointing_at(x));
    const bool solved = HYPRE_ParCSRGMRESSolve(solver, matrix_, in_.pointing_at(right), out_.pointing_at(x)) == 0;
    HYPRE_ClearAllErrors();
    return solved;
  }

private:
  /// Returns the ParCSR matrix, which hypre's solvers need, inside an assembled matrix. It does not pass ownership.
  static HYPRE_ParCSRMatrix object_of(HYPRE_IJMatrix matrix) {
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(matrix, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }

  MPI_Comm comm_;
  std::size_t rows_;            ///< The number of rows that this rank owns.
  Owned<HYPRE_IJMatrix> owner_; ///< Owns the assembled matrix, and so keeps `matrix_` alive.
  HYPRE_ParCSRMatrix matrix_;   ///< The matrix in the form that hypre's products and solvers take.
  BorrowedVector in_;           ///< Presents the caller's input array to hypre.
  BorrowedVector out_;          ///< Presents the caller's output array to hypre.
  Owned<HYPRE_Solver> multigrid_{nullptr, HYPRE_BoomerAMGDestroy}; ///< Null until `build_multigrid` is called.
};

} // namespace

std::optional<std::string> hypre_version() { return HYPRE_RELEASE_VERSION; }

std::unique_ptr<DistributedMatrix> hypre_matrix(MPI_Comm comm, const SparseMatrix& equations, IndexRange rows,
                                                IndexRange columns, std::span<const std::size_t> ghosts) {
  static std::once_flag once;
  std::call_once(once, [] {
    use_one_thread();
    HYPRE_Init();
  });
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJMatrixCreate(comm, to_big_int(rows.first), to_big_int(rows.first + rows.count) - 1, to_big_int(columns.first),
                       to_big_int(columns.first + columns.count) - 1, &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  std::vector<HYPRE_Int> own_entries(rows.count + 1);
  std::vector<HYPRE_Int> ghost_entries(rows.count + 1);
  for (std::size_t row = 0; row < rows.count; ++row) {
    for (SparseMatrix::InnerIterator entry(equations, static_cast<Eigen::Index>(row)); entry; ++entry) {
      ++(static_cast<std::size_t>(entry.row()) < columns.count ? own_entries : ghost_entries)[row];
    }
  }
  // Without the exact sizes of the rows, hypre would keep a second copy of the entries.
  HYPRE_IJMatrixSetDiagOffdSizes(matrix, own_entries.data(), ghost_entries.data());
  HYPRE_IJMatrixInitialize(matrix);
  std::vector<HYPRE_BigInt> numbers;
  std::vector<double> values;
  for (std::size_t row = 0; row < rows.count; ++row) {
    numbers.clear();
    values.clear();
    for (SparseMatrix::InnerIterator entry(equations, static_cast<Eigen::Index>(row)); entry; ++entry) {
      const auto column = static_cast<std::size_t>(entry.row());
      numbers.push_back(to_big_int(column < columns.count ? columns.first + column : ghosts[column - columns.count]));
      values.push_back(entry.value());
    }
    auto count = static_cast<HYPRE_Int>(numbers.size());
    const HYPRE_BigInt number = to_big_int(rows.first + row);
    HYPRE_IJMatrixSetValues(matrix, 1, &count, &number, numbers.data(), values.data());
  }
  HYPRE_IJMatrixAssemble(matrix);
  return std::make_unique<HypreMatrix>(comm, matrix, rows, columns);
}

} // namespace parareal
