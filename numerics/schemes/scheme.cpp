#include "numerics/schemes/scheme.hpp"

#include <cmath>
#include <numeric>

namespace parareal {

std::size_t Scheme::solves() const { return a[0][0] == 0 ? stages - 1 : stages; }

Affine Scheme::step(double z, double supply) const {
  std::array<Affine, most_stages> values{};
  for (std::size_t i = 0; i < stages; ++i) {
    Affine known{1, a[i][i] * supply};
    for (std::size_t j = 0; j < i; ++j) {
      known.factor -= a[i][j] * z * values[j].factor;
      known.offset += a[i][j] * (supply - z * values[j].offset);
    }
    values[i] = {known.factor / (1 + a[i][i] * z), known.offset / (1 + a[i][i] * z)};
  }
  return values[stages - 1];
}

std::complex<double> Scheme::stability(std::complex<double> z) const {
  std::array<std::complex<double>, most_stages> values{};
  for (std::size_t i = 0; i < stages; ++i) {
    const auto earlier = std::inner_product(values.begin(), values.begin() + i, a[i].begin(), std::complex<double>());
    values[i] = (1.0 - z * earlier) / (1.0 + a[i][i] * z);
  }
  return values[stages - 1];
}

std::vector<Stage> Scheme::implicit_stages() const {
  const std::size_t first = stages - solves();
  std::vector<Stage> list;
  for (std::size_t i = first; i < stages; ++i) {
    Stage stage{i + 1 == stages ? 1 : std::reduce(a[i].begin(), a[i].end()), first == 0 ? 0 : a[i][0] / gamma()};
    for (std::size_t j = 0; j < list.size(); ++j) { // Eliminate γ δt Rⱼ with the equation of stage j.
      const double share = a[i][first + j] / gamma();
      stage.earlier[j + 1] += share;
      stage.start_rate -= share * list[j].start_rate;
      for (std::size_t k = 0; k <= j; ++k) {
        stage.earlier[k] -= share * list[j].earlier[k];
      }
    }
    list.push_back(stage);
  }
  return list;
}

int Scheme::order() const {
  double moment = 0;
  for (std::size_t i = 0; i < stages; ++i) {
    moment += a[stages - 1][i] * std::reduce(a[i].begin(), a[i].end());
  }
  return std::abs(moment - 0.5) < 1e-12 ? 2 : 1;
}

bool Scheme::damps_stiff_modes() const { return std::abs(stability(1e12)) < 1e-9; }

} // namespace parareal
