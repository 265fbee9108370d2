#include "numerics/sparse/batch_kernel.hpp"

#include "parareal/errors.hpp"

#include <cstdlib>

// Highway compiles the rest of this file once per instruction set. Scalable vectors cannot be kept in arrays.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/sparse/batch_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace parareal::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// The vectorised triangular solves and right-hand sides for a batch of `Width` states. It works through the states in
/// strips, each of as many SIMD vectors as fit in the registers for all columns of one panel of the factor.
template <std::size_t Width> struct PanelKernel {
  using Tag = hn::CappedTag<double, std::min<std::size_t>(Width, 8)>;
  using Vec = hn::Vec<Tag>;
  static constexpr Tag tag{};
  static constexpr std::size_t lanes = hn::MaxLanes(tag); ///< The number of states in one SIMD vector.
  /// The number of SIMD vectors of states that the registers hold for each column of a panel.
  static constexpr std::size_t vectors = std::min<std::size_t>(Width / lanes, lanes == 8 ? 4 : 2);
  static constexpr std::size_t strip = vectors * lanes; ///< The number of states that are solved in registers at once.
  /// The number of matrix values between the one in use and the one being prefetched.
  static constexpr std::ptrdiff_t prefetch_distance = 512;

  // NOLINTBEGIN(modernize-avoid-c-arrays): std::array would drop the vectors' attributes
  /// Does one panel's part of the forward solve with L, in place in `y`, for one strip of states. It solves for the
  /// panel's own rows and subtracts their effect from the later `rows`. `values` holds the panel's entries.
  template <std::size_t Columns>
  static HWY_INLINE void forward(const Panel& panel, const double* values, const std::uint32_t* rows, double* y) {
    Vec x[Columns][vectors];
    double* const own = y + std::size_t{panel.first} * Width;
#pragma GCC unroll 8
    for (std::size_t c = 0; c < Columns; ++c) {
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        Vec sum = hn::Load(tag, own + c * Width + v * lanes);
#pragma GCC unroll 8
        for (std::size_t j = 0; j < c; ++j) {
          sum = hn::NegMulAdd(hn::Set(tag, values[j]), x[j][v], sum);
        }
        x[c][v] = hn::Mul(sum, hn::Set(tag, values[c]));
        hn::Store(x[c][v], tag, own + c * Width + v * lanes);
      }
      values += c + 1;
    }
    for (const std::uint32_t* const end = rows + panel.rows; rows != end; ++rows, values += Columns) {
      __builtin_prefetch(values + prefetch_distance);
      double* const target = y + std::size_t{*rows} * Width;
      Vec sum[vectors];
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        sum[v] = hn::Load(tag, target + v * lanes);
      }
#pragma GCC unroll 8
      for (std::size_t c = 0; c < Columns; ++c) {
        const Vec entry = hn::Set(tag, values[c]);
#pragma GCC unroll 8
        for (std::size_t v = 0; v < vectors; ++v) {
          sum[v] = hn::NegMulAdd(entry, x[c][v], sum[v]);
        }
      }
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        hn::Store(sum[v], tag, target + v * lanes);
      }
    }
  }

  /// Does one panel's part of the backward solve Lᵀ u = y for one strip of states, and zeroes the panel's rows of `y`.
  /// It reads the panel's `values` from end to start, so that a whole backward solve is one descending stream.
  template <std::size_t Columns>
  static HWY_INLINE void backward(const Panel& panel, const double* values, const std::uint32_t* rows, double* y,
                                  double* u) {
    Vec x[Columns][vectors];
    const std::size_t own = std::size_t{panel.first} * Width;
#pragma GCC unroll 8
    for (std::size_t c = 0; c < Columns; ++c) {
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        x[c][v] = hn::Load(tag, y + own + c * Width + v * lanes);
        hn::Store(hn::Zero(tag), tag, y + own + c * Width + v * lanes);
      }
    }
    values += Columns * (Columns + 1) / 2 + panel.rows * Columns;
    for (const std::uint32_t* row = rows + panel.rows; row != rows;) {
      values -= Columns;
      __builtin_prefetch(values - prefetch_distance);
      const double* const source = u + std::size_t{*--row} * Width;
      Vec known[vectors];
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        known[v] = hn::Load(tag, source + v * lanes);
      }
#pragma GCC unroll 8
      for (std::size_t c = 0; c < Columns; ++c) {
        const Vec entry = hn::Set(tag, values[c]);
#pragma GCC unroll 8
        for (std::size_t v = 0; v < vectors; ++v) {
          x[c][v] = hn::NegMulAdd(entry, known[v], x[c][v]);
        }
      }
    }
#pragma GCC unroll 8
    for (std::size_t left = 1; left <= Columns; ++left) {
      const std::size_t c = Columns - left;
      values -= c + 1;
#pragma GCC unroll 8
      for (std::size_t v = 0; v < vectors; ++v) {
        const Vec solved = hn::Mul(x[c][v], hn::Set(tag, values[c]));
        hn::Store(solved, tag, u + own + c * Width + v * lanes);
#pragma GCC unroll 8
        for (std::size_t j = 0; j < c; ++j) {
          x[j][v] = hn::NegMulAdd(hn::Set(tag, values[j]), solved, x[j][v]);
        }
      }
    }
  }

  /// Adds the step's right-hand side B u + c + D w to `y`, for all states, on the rows that the panel solves for.
  static HWY_INLINE void multiply(const PanelStep& step, const Panel& panel, const double* u, double* y) {
    const std::uint32_t* const columns = step.b_columns.data();
    const double* const values = step.b_values.data();
    for (std::size_t row = panel.first; row < panel.first + panel.columns; ++row) {
      Vec sum[Width / lanes];
#pragma GCC unroll 8
      for (std::size_t v = 0; v < Width / lanes; ++v) {
        sum[v] = hn::Add(hn::Load(tag, y + row * Width + v * lanes), hn::Set(tag, step.c[row]));
      }
      __builtin_prefetch(values + step.b_starts[row] + prefetch_distance / 4);
      for (std::size_t at = step.b_starts[row], end = step.b_starts[row + 1]; at < end; ++at) {
        const Vec entry = hn::Set(tag, values[at]);
#pragma GCC unroll 8
        for (std::size_t v = 0; v < Width / lanes; ++v) {
          sum[v] = hn::MulAdd(entry, hn::Load(tag, u + std::size_t{columns[at]} * Width + v * lanes), sum[v]);
        }
      }
#pragma GCC unroll 8
      for (std::size_t v = 0; v < Width / lanes; ++v) {
        hn::Store(sum[v], tag, y + row * Width + v * lanes);
      }
    }
  }
  // NOLINTEND(modernize-avoid-c-arrays)

  /// Does one panel's part of the forward or backward solve for all states of the batch. It counts `Columns` down to
  /// the panel's number of columns, so that the loops over them have a length known at compile time.
  template <bool Backward, std::size_t Columns = panel_columns>
  static HWY_INLINE void solve(const PanelStep& step, const Panel& panel, const Batch& batch) {
    if (panel.columns == Columns) {
      const double* const values = step.values.data() + panel.value_offset;
      const std::uint32_t* const rows = step.rows.data() + panel.row_offset;
      for (std::size_t offset = 0; offset < Width; offset += strip) {
        if constexpr (Backward) {
          backward<Columns>(panel, values, rows, batch.y + offset, batch.u + offset);
        } else {
          forward<Columns>(panel, values, rows, batch.y + offset);
        }
      }
    } else if constexpr (Columns > 1) {
      solve<Backward, Columns - 1>(step, panel, batch);
    }
  }

  /// Runs a backward solve, or else forms the right-hand side and runs a forward solve, over one range of panels.
  static HWY_NOINLINE void sweep(const PanelStep& step, const Batch& batch, const PanelSweep& sweep) {
    if (sweep.backward) {
      for (std::size_t index = sweep.end; index > sweep.begin; --index) {
        solve<true>(step, step.panels[index - 1], batch);
      }
    } else {
      for (std::size_t index = sweep.begin; index < sweep.end; ++index) {
        multiply(step, step.panels[index], batch.u, batch.y);
        solve<false>(step, step.panels[index], batch);
      }
    }
  }
};

/// Runs a solve over one range of panels with the kernel that was compiled for the batch's width.
template <std::size_t Width = widest_batch>
void sweep_at_width(const PanelStep& step, const Batch& batch, const PanelSweep& sweep) {
  if (batch.width == Width) {
    PanelKernel<Width>::sweep(step, batch, sweep);
  } else if constexpr (Width > 1) {
    sweep_at_width<(Width > 8 ? Width - 8 : Width / 2)>(step, batch, sweep);
  }
}

/// Implements `run_pass` for the instruction set for which this copy of the file is compiled.
void run_pass_here(const PanelStep& step, const Batch& batch, Pass pass) {
  if (pass != Pass::step) {
    sweep_at_width(step, batch, {pass == Pass::end, 0, step.panels.size()});
    return;
  }
  for (const PanelSweep& sweep : step.sweeps) {
    sweep_at_width(step, batch, sweep);
  }
}

/// Returns the name of the instruction set for which this copy of the file is compiled.
const char* level_here() {
  return HWY_TARGET < HWY_AVX2 ? "AVX-512"
         // NOLINTNEXTLINE(misc-redundant-expression): HWY_TARGET differs in each compilation of this file
         : HWY_TARGET == HWY_STATIC_TARGET ? "baseline"
                                           : hwy::TargetName(HWY_TARGET);
}

} // namespace parareal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace parareal {

HWY_EXPORT(run_pass_here);
HWY_EXPORT(level_here);

namespace {
/// On its first call, disables the instruction sets above the limit in the environment variable PARAREAL_SIMD. Throws
/// InputError if that has an unknown value.
void apply_simd_limit() {
  [[maybe_unused]] static const bool applied = [] {
    const char* const setting = std::getenv("PARAREAL_SIMD");
    const std::string limit = setting == nullptr || *setting == '\0' ? "avx512" : setting;
    if (limit != "avx512" && limit != "avx2" && limit != "baseline") {
      throw InputError("PARAREAL_SIMD must be avx512, avx2 or baseline, not '" + limit + "'");
    }
    constexpr std::int64_t avx512_targets = HWY_AVX2 - 1; // Highway gives each better target a lower bit.
    hwy::DisableTargets((limit == "avx512" ? 0 : avx512_targets) | (limit == "baseline" ? HWY_AVX2 : 0));
    return true;
  }();
}
} // namespace

void run_pass(const PanelStep& step, const Batch& batch, Pass pass) {
  apply_simd_limit();
  HWY_DYNAMIC_DISPATCH(run_pass_here)(step, batch, pass);
}

std::string simd_level() {
  apply_simd_limit();
  return HWY_DYNAMIC_DISPATCH(level_here)();
}

} // namespace parareal
#endif
