// `benchmark_step NODES` times one time step of the apartment at each batch width, and CHOLMOD's solve for comparison.
// It also measures this core's peak arithmetic rate and memory bandwidth, and prints all figures as JSON.
#include "apartment.hpp"
#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/pack.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"

#include <iostream>
#include <nlohmann/json.hpp>

namespace {

using namespace parareal;

/// Results are stored here, so that the compiler cannot remove the loops that compute them.
volatile double sink = 0;

/// Measures the floating-point operations per second on SIMD vectors of the type `Lanes`. Twelve independent chains of
/// multiply-adds keep the floating-point units full.
template <class Lanes> [[gnu::always_inline]] inline double flop_rate() {
  constexpr int rounds = 20'000'000;
  Lanes sums[12] = {};
  const Lanes factor = Lanes{} + sink * 0 + 0.5;
  for (int i = 0; i < 12; ++i) {
    sums[i] += i;
  }
  const double begin = wall_seconds();
  for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (Lanes& sum : sums) {
      sum = sum * factor + factor;
    }
  }
  for (const Lanes& sum : sums) {
    sink = sum[0];
  }
  return 2.0 * rounds * sizeof sums / sizeof(double) / (wall_seconds() - begin);
}

using Two [[gnu::vector_size(16)]] = double;
#ifdef __x86_64__
using Four [[gnu::vector_size(32)]] = double;
using Eight [[gnu::vector_size(64)]] = double;
[[gnu::target("avx2,fma")]] double avx2_rate() { return flop_rate<Four>(); }
[[gnu::target("avx512f")]] double avx512_rate() { return flop_rate<Eight>(); }
/// Measures this core's floating-point operations per second, with the vector instructions that the solver uses.
double peak_flops() {
  return simd_level() == "AVX-512" ? avx512_rate() : simd_level() == "AVX2" ? avx2_rate() : flop_rate<Two>();
}
#else
double peak_flops() { return flop_rate<Two>(); }
#endif

/// Measures the bytes per second that this core reads from `count` doubles of memory, which must be far more than the
/// cache holds. It reads a cache line at a time from four places.
double peak_bandwidth(const Pages<double>& memory, std::size_t count) {
  double sum = 0;
  const double seconds = seconds_of([&] {
    const double* data = memory.data();
    for (std::size_t i = 0; i < count / 4; i += 8) {
      sum += (data[i] + data[i + count / 4]) + (data[i + count / 2] + data[i + count / 4 * 3]);
    }
  });
  sink = sum;
  return static_cast<double>(count * sizeof(double)) / seconds;
}

} // namespace

int main(int argc, char** argv) {
  constexpr std::size_t steps = 20;
  constexpr std::size_t memory_count = std::size_t{1} << 26U;
  const double begin = wall_seconds();
  const std::unique_ptr<Equations> equations = apartment(std::stoul(argc > 1 ? argv[1] : "33800"));
  const double assembly = wall_seconds() - begin;
  CholmodStepper baseline(equations->linear_system());
  CholmodStepper packed(equations->linear_system());
  const std::shared_ptr<PanelFactor> factor = pack(packed.factor, packed.step);
  LinearStepper stepper(factor, {Scheme::backward_euler, steps});
  Pages<double> memory(memory_count);
  std::fill_n(memory.data(), memory_count, 1.0);

  std::map<std::string, Vector> samples; // The measurements take turns, so that noise falls on all of them.
  for (int round = 0; round < 5; ++round) {
    Vector state = equations->initial;
    for (std::size_t step = 0; step < steps; ++step) {
      samples["cholmod_solve"].push_back(seconds_of([&] { baseline.factor.solve(state = equations->initial); }));
    }
    for (const std::size_t width : {1U, 2U, 4U, 8U, 16U, 24U, 32U}) {
      std::vector<Vector> states(width, equations->initial);
      std::vector<Vector*> pointers(width);
      std::ranges::transform(states, pointers.begin(), [](Vector& each) { return &each; });
      const std::vector<Slice> slices(width);
      NoPoll poll;
      stepper.reserve(width);
      samples[std::to_string(width)].push_back(seconds_of([&] { stepper.advance(pointers, slices, poll); }) / steps);
    }
    samples["peak_flops"].push_back(peak_flops());
    samples["peak_bandwidth"].push_back(peak_bandwidth(memory, memory_count));
  }
  const PanelStep& panels = factor->panels;
  nlohmann::json result{
      {"simd", simd_level()},
      {"unknowns", equations->initial.size()},
      {"nonzeros", baseline.factor.nonzeros()},
      {"assembly_seconds", assembly},
      {"flops", 4 * baseline.factor.nonzeros() + 2 * panels.b_values.size()},
      {"factor_bytes", 8 * panels.values.size() + 4 * panels.rows.size() + 12 * panels.b_values.size()}};
  for (const auto& [name, values] : samples) {
    result[name] = median(values);
  }
  std::cout << result;
}
