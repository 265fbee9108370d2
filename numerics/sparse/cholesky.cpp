#include "numerics/sparse/cholesky.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/held_signal.hpp"

#include <cholmod.h>
#include <dlfcn.h>
#include <mutex>
#include <sys/mman.h>
#include <unistd.h>

namespace parareal {

static_assert(sizeof(SuiteSparse_long) == sizeof(std::int64_t));

/// Owns CHOLMOD's workspace and factor, so that the header need not include CHOLMOD.
struct Cholesky::State {
  State() {
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_METIS;
    common.quick_return_if_not_posdef = 1;
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    for (cholmod_dense*& buffer : solve_buffers) {
      cholmod_l_free_dense(&buffer, &common);
    }
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  /// Throws std::bad_alloc if the last CHOLMOD call ran out of memory, and RunError if it failed otherwise.
  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) {
      throw std::bad_alloc();
    }
    if (common.status < CHOLMOD_OK) {
      throw RunError("CHOLMOD failed with status " + std::to_string(common.status));
    }
  }

  /// Calls `use` with a pointer to the matrix as CHOLMOD's symmetric sparse type, and throws if CHOLMOD then reports an
  /// error.
  template <class Use> void with_cholmod_view(const SparseMatrix& matrix, Use use) {
    WideIndices indices(matrix);
    cholmod_sparse shared{};
    shared.nrow = shared.ncol = static_cast<std::size_t>(matrix.rows());
    shared.nzmax = indices.rows.size();
    shared.p = indices.starts.data();
    shared.i = indices.rows.data();
    shared.x = const_cast<double*>(matrix.valuePtr());
    shared.stype = 1;
    shared.itype = CHOLMOD_LONG;
    shared.xtype = CHOLMOD_REAL;
    shared.dtype = CHOLMOD_DOUBLE;
    shared.sorted = shared.packed = 1;
    use(&shared);
    check();
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  std::array<cholmod_dense*, 3> solve_buffers{}; ///< The solution and two work arrays, which CHOLMOD reuses.
  std::size_t nonzeros = 0;  ///< The number of nonzeros in the factor L, as the analysis counted them.
  std::size_t discarded = 0; ///< The byte offset in the factor's values up to which memory has been given back.
};

Cholesky::Cholesky(const SparseMatrix& pattern) : state_(std::make_unique<State>()) {
  use_one_thread();
  // METIS would take a SIGTERM for an error of its own, and CHOLMOD would then go on regardless.
  const HeldSignal held(SIGTERM);
  state_->with_cholmod_view(
      pattern, [&](cholmod_sparse* shared) { state_->factor = cholmod_l_analyze(shared, &state_->common); });
  state_->nonzeros = static_cast<std::size_t>(state_->common.lnz);
}

Cholesky::~Cholesky() = default;

bool Cholesky::factorize(const SparseMatrix& matrix) {
  State& state = *state_;
  state.discarded = 0;
  state.with_cholmod_view(matrix,
                          [&](cholmod_sparse* shared) { cholmod_l_factorize(shared, state.factor, &state.common); });
  if (state.factor->minor < state.factor->n) {
    return false;
  }
  // The matrix is singular if a squared pivot is no larger than the rounding error of its diagonal entry. This test
  // does not depend on how the rows are scaled.
  const Eigen::VectorXd diagonal = matrix.diagonal();
  for (std::size_t index = 0; index < supernodes(); ++index) {
    const Supernode node = supernode(index);
    for (std::size_t column = 0; column < node.columns; ++column) {
      const double pivot = node.values[column * (node.rows.size() + 1)];
      if (!(pivot * pivot > 1e-13 * diagonal[ordering()[node.first + column]])) {
        return false;
      }
    }
  }
  return true;
}

void Cholesky::solve(std::span<double> values) {
  cholmod_dense right{values.size(), 1,       values.size(), values.size(),
                      values.data(), nullptr, CHOLMOD_REAL,  CHOLMOD_DOUBLE};
  auto& [solution, work, more_work] = state_->solve_buffers;
  cholmod_l_solve2(CHOLMOD_A, state_->factor, &right, nullptr, &solution, nullptr, &work, &more_work, &state_->common);
  state_->check();
  std::copy_n(static_cast<const double*>(solution->x), values.size(), values.begin());
}

std::size_t Cholesky::supernodes() const { return state_->factor->nsuper; }
std::size_t Cholesky::nonzeros() const { return state_->nonzeros; }
std::size_t Cholesky::stored_values() const { return state_->factor->xsize; }

std::span<const std::int64_t> Cholesky::ordering() const {
  return {static_cast<const std::int64_t*>(state_->factor->Perm), state_->factor->n};
}

Cholesky::Supernode Cholesky::supernode(std::size_t index) const {
  const cholmod_factor& factor = *state_->factor;
  const auto at = [&](const void* array, std::size_t offset) {
    return static_cast<std::size_t>(static_cast<const std::int64_t*>(array)[index + offset]);
  };
  return {at(factor.super, 0),
          at(factor.super, 1) - at(factor.super, 0),
          {static_cast<const std::int64_t*>(factor.s) + at(factor.pi, 0), at(factor.pi, 1) - at(factor.pi, 0)},
          static_cast<const double*>(factor.x) + at(factor.px, 0)};
}

void Cholesky::discard_before(std::size_t index) {
  constexpr std::size_t worthwhile = 4U << 20U;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  auto* const values = static_cast<char*>(state_->factor->x);
  const auto used =
      sizeof(double) * static_cast<std::size_t>(static_cast<const std::int64_t*>(state_->factor->px)[index]);
  const std::size_t begin = std::max(state_->discarded, page - reinterpret_cast<std::uintptr_t>(values) % page);
  if (used > begin + page && (used > begin + worthwhile || index == supernodes())) {
    state_->discarded = begin + (used - begin) / page * page;
    madvise(values + begin, state_->discarded - begin, MADV_DONTNEED);
  }
}

void use_one_thread() {
  // The functions are looked up by name, since it is only known at run time which BLAS and OpenMP CHOLMOD uses.
  const auto call = [](const char* name, auto... arguments) {
    if (void* function = dlsym(RTLD_DEFAULT, name)) {
      reinterpret_cast<void (*)(decltype(arguments)...)>(function)(arguments...);
    }
  };
  static std::once_flag once;
  std::call_once(once, [&] {
    call("openblas_set_num_threads", 1);
    // OpenBLAS's idle threads must end, or they would receive the signals that the calling thread blocks.
    call("blas_thread_shutdown_");
    call("MKL_Set_Num_Threads", 1);
    call("omp_set_max_active_levels", 0);
  });
}

} // namespace parareal
