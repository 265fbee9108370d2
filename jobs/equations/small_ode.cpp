#include "jobs/equations/small_ode.hpp"

#include <Eigen/Eigenvalues>

namespace parareal {

std::vector<std::complex<double>> rates_of(const std::vector<Eigen::MatrixXd>& jacobians) {
  std::vector<std::complex<double>> rates;
  for (const Eigen::MatrixXd& jacobian : jacobians) {
    const Eigen::VectorXcd values = jacobian.eigenvalues();
    for (const std::complex<double> value : values) {
      rates.emplace_back(std::max(-value.real(), 0.0), value.imag());
    }
  }
  return rates;
}

} // namespace parareal
