#include "numerics/problems/heat_balance.hpp"

namespace parareal {
namespace {

using Kind = Term::Kind;
constexpr double stefan_boltzmann = 5.670374419e-8;
constexpr std::array<std::array<std::size_t, 2>, 6> edge_ends{{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

bool is_material(const Term& term) { return term.kind == Kind::capacity || term.kind == Kind::conductivity; }

std::array<double, 6> conductances_of(const Mesh& mesh, const Simplex& cell) {
  const std::array<Point, 4> slopes = gradients(mesh.vertices, cell);
  std::array<double, 6> edges{};
  std::ranges::transform(edge_ends, edges.begin(), [&, size = measure(mesh.vertices, cell)](const auto& ends) {
    return -size * dot(slopes[ends[0]], slopes[ends[1]]);
  });
  return edges;
}

template <std::size_t Corners>
void conduct(const Patch& patch, const std::vector<std::array<double, 6>>& edges, const Vector& conductivity,
             const Vector& field, double duration, Vector& sums, Vector& diagonal) {
  for (std::size_t index = 0; index < edges.size(); ++index) {
    const Simplex& cell = patch.simplices()[index];
    std::array<double, Corners> lost{};
    std::array<double, Corners> slope{};
#pragma GCC unroll 6
    for (std::size_t edge = 0; edge < Corners * (Corners - 1) / 2; ++edge) {
      const auto [i, j] = edge_ends[edge];
      const double flow = edges[index][edge] * (field[cell[i]] - field[cell[j]]);
      lost[i] += flow;
      lost[j] -= flow;
      slope[i] += edges[index][edge];
      slope[j] += edges[index][edge];
    }
    const double weight = duration * patch.mean_on(index, conductivity);
    for (std::size_t i = 0; i < Corners; ++i) {
      sums[cell[i]] += weight * lost[i];
      diagonal[cell[i]] += weight * slope[i];
    }
  }
}

/// It keeps its sign below absolute zero, where only a rough guess goes.
double fourth_power(double kelvin) { return kelvin * kelvin * kelvin * std::abs(kelvin); }

} // namespace

HeatBalance::HeatBalance(const HeatEquation& equation, const Vector& field, double time) : equation_(equation) {
  for (const Term& term : equation.terms) {
    Piece& piece = pieces_.emplace_back(Piece{term, {equation, term, term.kind == Kind::capacity && equation.lumped}});
    piece.patch.interpolate(field, u_);
    piece.values = piece.ambient = piece.slopes = Vector(u_.size());
    piece.usual = term.value({piece.patch.places()[0], time, u_[0]});
    if (term.kind == Kind::capacity && term.value.in_u() && !term.value.in_space() && !term.value.in_time()) {
      piece.enthalpy.emplace(term.value, u_[0]);
    }
    if (term.kind == Kind::conductivity) {
      std::ranges::transform(piece.patch.simplices(), std::back_inserter(piece.edges),
                             [&](const Simplex& cell) { return conductances_of(equation.mesh, cell); });
    }
  }
}

double HeatBalance::value_at(Piece& piece, const Site& site) const {
  const Formula& formula = piece.term.value;
  if (!formula.in_u()) {
    return formula(site);
  }
  const double value = formula.unchecked(site);
  if (formula.allows(value)) {
    return value;
  }
  piece.fault = piece.fault.value_or(site);
  return is_material(piece.term) ? stand_in(value, piece.usual) : std::isfinite(value) ? std::max(value, 0.0) : 0;
}

/// For the values in `u_`. What has not changed is kept.
void HeatBalance::evaluate(Piece& piece, double time) {
  const std::vector<Point>& places = piece.patch.places();
  const auto stale = [&](const Formula& formula) {
    return std::isnan(piece.time) || formula.in_u() || (formula.in_time() && time != piece.time);
  };
  const bool value_stale = stale(piece.term.value);
  const bool ambient_stale = stale(piece.term.ambient);
  piece.fault.reset();
  for (std::size_t site = 0; site < places.size() && value_stale; ++site) {
    piece.values[site] = value_at(piece, {places[site], time, u_[site]});
  }
  for (std::size_t site = 0; site < places.size() && ambient_stale; ++site) {
    piece.ambient[site] = piece.term.ambient({places[site], time});
  }
  piece.time = time;
}

/// ∫ capacity du from `before_` to `u_`.
void HeatBalance::store(Piece& piece, double time) {
  if (!piece.term.value.in_u()) {
    evaluate(piece, time);
    view(density_) = view(piece.values).cwiseProduct(view(u_) - view(before_));
    return;
  }
  piece.fault.reset();
  for (std::size_t site = 0; site < u_.size(); ++site) {
    const Point& place = piece.patch.places()[site];
    if (piece.enthalpy) {
      const Enthalpy::Value now = piece.enthalpy->at(u_[site]);
      piece.values[site] = now.capacity;
      density_[site] = now.heat - piece.enthalpy->at(before_[site]).heat;
      if (const std::optional<double> fault = piece.enthalpy->fault_towards(u_[site])) {
        piece.fault = Site{place, time, *fault};
      }
    } else { // Simpson's rule
      const auto capacity = [&](double share) {
        return value_at(piece, {place, time, std::lerp(before_[site], u_[site], share)});
      };
      piece.values[site] = capacity(1);
      density_[site] = (capacity(0) + 4 * capacity(0.5) + piece.values[site]) / 6 * (u_[site] - before_[site]);
    }
  }
}

void HeatBalance::add_stored(const Vector& from, const Vector& to, double time, Vector& sums, Vector& diagonal) {
  for (Piece& piece : pieces_) {
    if (piece.term.kind == Kind::capacity) {
      piece.patch.interpolate(from, before_);
      piece.patch.interpolate(to, u_);
      density_.resize(u_.size());
      store(piece, time);
      piece.patch.integrate(density_, 1, sums);
      piece.patch.add_diagonal(piece.values, 1, diagonal);
    }
  }
}

/// The density of a source or flux, and how fast it falls as u rises.
void HeatBalance::supply(Piece& piece, double time) {
  const Term& term = piece.term;
  const double nudge = 1e-7 * std::max(view(u_).lpNorm<Eigen::Infinity>(), 1e-30);
  density_.resize(u_.size());
  for (std::size_t site = 0; site < u_.size(); ++site) {
    const double value = piece.values[site];
    double drive = 1;
    double slope = 0;
    if (term.kind == Kind::convection) {
      drive = piece.ambient[site] - u_[site];
      slope = value;
    } else if (term.kind == Kind::radiation) {
      const double kelvin = u_[site] - equation_.absolute_zero;
      drive = stefan_boltzmann * (fourth_power(piece.ambient[site] - equation_.absolute_zero) - fourth_power(kelvin));
      slope = 4 * stefan_boltzmann * value * kelvin * kelvin * std::abs(kelvin);
    }
    if (term.value.in_u()) {
      slope -= drive * (term.value.unchecked({piece.patch.places()[site], time, u_[site] + nudge}) - value) / nudge;
    }
    density_[site] = value * drive;
    piece.slopes[site] = slope > 0 && std::isfinite(slope) ? slope : 0;
  }
}

void HeatBalance::subtract_inflow(const Vector& field, double time, double duration, Vector& sums, Vector& diagonal) {
  for (Piece& piece : pieces_) {
    if (piece.term.kind == Kind::capacity) {
      continue;
    }
    piece.patch.interpolate(field, u_);
    evaluate(piece, time);
    if (piece.term.kind == Kind::conductivity) {
      (piece.patch.corners() == 4 ? conduct<4> : conduct<3>)(piece.patch, piece.edges, piece.values, field, duration,
                                                             sums, diagonal);
    } else {
      supply(piece, time);
      piece.patch.integrate(density_, -duration, sums);
      piece.patch.add_diagonal(piece.slopes, duration, diagonal);
    }
  }
}

SparseMatrix HeatBalance::tangent(double duration) const {
  Assembler assembler(equation_);
  for (const Piece& piece : pieces_) {
    const Kind kind = piece.term.kind;
    for (std::size_t index = 0; index < piece.patch.simplices().size(); ++index) {
      const Coefficient own = piece.patch.on(index, is_material(piece.term) ? piece.values : piece.slopes);
      assembler.add(piece.patch.simplices()[index], kind == Kind::capacity ? own : Coefficient{},
                    kind == Kind::conductivity ? own.mean : 0, is_material(piece.term) ? Coefficient{} : own);
    }
  }
  return assembler.mass + duration * assembler.stiffness;
}

std::string HeatBalance::complaint() const {
  const auto piece = std::ranges::find_if(pieces_, [](const Piece& each) { return each.fault.has_value(); });
  return piece == pieces_.end() ? "" : piece->term.value.complaint(*piece->fault);
}

} // namespace parareal
