#include "numerics/distributed/rank_space.hpp"

#include "numerics/distributed/hypre_matrix.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"

#include <cstdio>
#include <utility>

namespace parareal {
namespace {

/// The Space of a rank that holds the whole state. It communicates with no one, and uses hypre only for multigrid.
class SingleRankSpace final : public Space {
public:
  [[nodiscard]] bool has_multigrid() const override { return true; }
  std::unique_ptr<DistributedMatrix> distribute(const SparseMatrix& equations) override {
    const IndexRange all{0, static_cast<std::size_t>(equations.cols())};
    return hypre_matrix(MPI_COMM_SELF, equations, all, all, {});
  }
};

/// Aborts the whole MPI job with a message when this rank runs out of memory. If it threw instead, the other ranks
/// would wait for ever in their next matrix product.
[[noreturn]] void end_for_want_of_memory() {
  (void)std::fputs("parareal: a rank is out of memory; use more --space-ranks, or fewer ranks per machine\n", stderr);
  MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

/// The Space of a state that is divided among the ranks of an MPI communicator. It uses MPI for sums and maxima, and
/// hypre for matrices and for exchanging the values at the borders of the subdomains.
class RankSpace final : public Space {
public:
  /// Sets up the exchange of ghost values for this rank's `subdomain`. It is collective over `comm`. From now on,
  /// running out of memory aborts the job.
  RankSpace(MPI_Comm comm, const Subdomain& subdomain)
      : comm_(comm), own_{subdomain.first, subdomain.owned}, ghosts_(subdomain.ghosts) {
    std::set_new_handler(end_for_want_of_memory);
    SparseMatrix selection(std::ssize(subdomain.unknowns), std::ssize(ghosts_));
    for (Eigen::Index ghost = 0; ghost < selection.cols(); ++ghost) {
      selection.insert(static_cast<Eigen::Index>(own_.count) + ghost, ghost) = 1;
    }
    std::uint64_t count = ghosts_.size();
    std::uint64_t end = 0;
    MPI_Scan(&count, &end, 1, MPI_UINT64_T, MPI_SUM, comm);
    if (any(count > 0)) {
      selection_ = hypre_matrix(comm, selection, {end - count, count}, own_, ghosts_);
    }
  }

  [[nodiscard]] bool divided() const override { return true; }
  [[nodiscard]] bool has_multigrid() const override { return true; }
  [[nodiscard]] std::size_t ghosts() const override { return ghosts_.size(); }

  std::unique_ptr<DistributedMatrix> distribute(const SparseMatrix& equations) override {
    return hypre_matrix(comm_, equations, own_, own_, ghosts_);
  }
  void refresh(std::vector<double>& values) override {
    if (selection_) {
      selection_->multiply(values.data(), values.data() + own_.count);
    }
  }
  void add_up(std::span<double> values) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, comm_);
  }
  void maximise(std::span<double> values) override {
    buffer_.assign(1, pending_failure_.empty() ? 0 : 1);
    std::ranges::transform(values, std::back_inserter(buffer_),
                           [](double value) { return std::isnan(value) ? HUGE_VAL : value; });
    parareal::maximise(comm_, buffer_);
    std::copy(buffer_.begin() + 1, buffer_.end(), values.begin());
    if (buffer_[0] > 0) {
      std::string failure = std::exchange(pending_failure_, {});
      share(failure);
      failure[0] == bad_data ? throw DataError(failure.substr(1)) : throw RunError(failure.substr(1));
    }
  }
  void share(std::string& text) override {
    const int size = size_of(comm_);
    if (const int first = size - static_cast<int>(maximum(text.empty() ? 0 : size - rank_in(comm_))); first < size) {
      broadcast(comm_, first, text);
    }
  }
  void guard(const std::function<void()>& work) override {
    try {
      if (pending_failure_.empty()) {
        work();
      }
    } catch (const std::exception& error) {
      pending_failure_ =
          (dynamic_cast<const DataError*>(&error) != nullptr ? bad_data : ' ') + std::string(error.what());
    }
  }

private:
  static constexpr char bad_data = 'D'; ///< The first character of a pending failure that was a DataError.

  MPI_Comm comm_;
  IndexRange own_;                  ///< The global indices of the unknowns that this rank owns.
  std::vector<std::size_t> ghosts_; ///< The global indices of the other ranks' unknowns that this rank uses.
  /// A matrix of zeros and ones whose product with the ranks' own values gives each rank the values of its ghosts. Null
  /// if no rank has ghosts.
  std::unique_ptr<DistributedMatrix> selection_;
  std::vector<double> buffer_; ///< Scratch space of `maximise`: a flag for a pending failure, then the values.
  /// The exception that `guard` has caught and not yet reported: one character for its type, then its message. Empty if
  /// there is none.
  std::string pending_failure_;
};

} // namespace

std::shared_ptr<Space> space_of(MPI_Comm comm, const Subdomain& subdomain) {
  return std::make_shared<RankSpace>(comm, subdomain);
}

std::shared_ptr<Space> space_of_one() { return std::make_shared<SingleRankSpace>(); }

} // namespace parareal
