#pragma once

#include <string>
#include <vector>

namespace parareal {

/// A value on a boundary or region, which is given by its number or name, or as `all`.
struct Assignment {
  std::string tag;
  double value = 0;
};

/// a ∂u/∂n = coefficient × (ambient − u)
struct Convection {
  std::string tag;
  double coefficient = 0;
  double ambient = 0;
};

/// ∂u/∂t = ∇·(a∇u) + s. Where entries of one list overlap, the later wins. Other boundaries are insulated.
struct HeatData {
  std::vector<Assignment> dirichlet{};
  std::vector<Assignment> flux{}; ///< a ∂u/∂n: positive heats the body
  std::vector<Convection> robin{};
  std::vector<Assignment> diffusivity{}; ///< a, otherwise 1
  std::vector<Assignment> source{};
};

} // namespace parareal
