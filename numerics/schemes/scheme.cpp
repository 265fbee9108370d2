#include "numerics/schemes/scheme.hpp"

#include <cmath>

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

std::vector<double> Scheme::resolvent_weights() const {
  // Since z w = (1 − w) / γ, an implicit stage is U_i = w − (1 − w) Σ_j a[i][j] U_j / γ, over the earlier stages.
  std::vector<std::vector<double>> values(stages, std::vector<double>(solves() + 1));
  for (std::size_t i = 0; i < stages; ++i) {
    values[i][a[i][i] == 0 ? 0 : 1] = 1;
    for (std::size_t j = 0; j < i; ++j) {
      for (std::size_t power = 0; power < solves(); ++power) {
        values[i][power] -= a[i][j] / gamma() * values[j][power];
        values[i][power + 1] += a[i][j] / gamma() * values[j][power];
      }
    }
  }
  return values.back();
}

bool Scheme::damps_stiff_modes() const { return std::abs(resolvent_weights()[0]) < 1e-12; }

} // namespace parareal
