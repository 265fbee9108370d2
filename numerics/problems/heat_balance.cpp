#include "numerics/problems/heat_balance.hpp"

namespace parareal {
namespace {

using Kind = Term::Kind;
constexpr double stefan_boltzmann = 5.670374419e-8; ///< The Stefan–Boltzmann constant, in W/(m² K⁴).
/// The two corners of each edge of a tetrahedron. The first three edges are those of a triangle.
constexpr std::array<std::array<std::size_t, 2>, 6> edge_ends{{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

/// Returns whether the term is a capacity or a conductivity, rather than a source or a boundary condition.
bool is_material(const Term& term) { return term.kind == Kind::capacity || term.kind == Kind::conductivity; }

/// Returns the conductance −∫ ∇φᵢ·∇φⱼ of each edge (i, j) of a cell for a conductivity of 1, in the order of
/// `edge_ends`.
std::array<double, 6> conductances_of(const Mesh& mesh, const Simplex& cell) {
  const std::array<Point, 4> slopes = gradients(mesh.vertices, cell);
  std::array<double, 6> edges{};
  std::ranges::transform(edge_ends, edges.begin(), [&, size = measure(mesh.vertices, cell)](const auto& ends) {
    return -size * dot(slopes[ends[0]], slopes[ends[1]]);
  });
  return edges;
}

/// Adds to `sums` the heat that each vertex loses by conduction over `duration` at the temperature `field`, and to
/// `diagonal` its derivative by the vertex's own temperature. For each cell of the patch, `edges` holds the
/// conductances for a conductivity of 1, and `conductivity` the factor on them.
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
    const double weight = duration * conductivity[index];
    for (std::size_t i = 0; i < Corners; ++i) {
      sums[cell[i]] += weight * lost[i];
      diagonal[cell[i]] += weight * slope[i];
    }
  }
}

/// Returns T⁴ with the sign of T, so that radiation stays monotonic below absolute zero, where only a rough guess goes.
double fourth_power(double kelvin) { return kelvin * kelvin * kelvin * std::abs(kelvin); }

} // namespace

HeatBalance::HeatBalance(const HeatEquation& equation, const Vector& field, double time) : equation_(equation) {
  for (const Term& term : equation.terms) {
    TermState& piece =
        terms_.emplace_back(TermState{term, {equation, term, term.kind == Kind::capacity && equation.lumped}});
    piece.patch.interpolate(field, u_);
    piece.values = piece.ambient = piece.slopes = Vector(u_.size());
    piece.usual = term.value({piece.patch.places()[0], time, u_[0]});
    if (is_material(term) && term.value.in_u() && !term.value.in_space() && !term.value.in_time()) {
      piece.table.emplace(term.value, term.first_u.value_or(u_[0]));
    } else if (term.kind == Kind::capacity && term.value.in_u()) {
      piece.landmarks = term.value.landmarks();
    }
    if (term.kind == Kind::conductivity) {
      std::ranges::transform(piece.patch.simplices(), std::back_inserter(piece.edges),
                             [&](const Simplex& cell) { return conductances_of(equation.mesh, cell); });
    }
  }
}

double HeatBalance::value_at(TermState& piece, const EvaluationPoint& site) const {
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

/// Updates a term's `values` and `ambient` for `time` and the temperatures in `u_`. A formula whose inputs cannot have
/// changed is not evaluated again.
void HeatBalance::evaluate(TermState& piece, double time) {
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

/// Updates `piece.means`, the conductivity of each cell. A tabulated conductivity is averaged over an interval of
/// temperatures around the cell's mean temperature, so the result changes smoothly even where the conductivity jumps.
void HeatBalance::average_conductivity(TermState& piece, const Vector& field, double time) {
  const Patch& patch = piece.patch;
  const bool current =
      !piece.means.empty() && !piece.term.value.in_u() && (!piece.term.value.in_time() || time == piece.time);
  piece.means.resize(piece.edges.size());
  if (!piece.table) {
    evaluate(piece, time);
    for (std::size_t index = 0; index < piece.means.size() && !current; ++index) {
      piece.means[index] = patch.mean_on(index, piece.values);
    }
    return;
  }
  for (std::size_t index = 0; index < piece.means.size(); ++index) {
    const Simplex& cell = patch.simplices()[index];
    const auto [least, most] =
        std::minmax({field[cell[0]], field[cell[1]], field[cell[2]], field[cell[patch.corners() - 1]]});
    const double mean = patch.mean_on(index, u_);
    piece.means[index] = piece.table->mean_around(mean, std::min(mean - least, most - mean));
  }
  find_table_fault(piece, time);
}

void HeatBalance::find_table_fault(TermState& piece, double time) {
  piece.fault.reset();
  const auto [least, most] = std::ranges::minmax_element(u_);
  for (const auto extreme : {least, most}) {
    (void)piece.table->at(*extreme);
    if (const std::optional<double> fault = piece.table->fault_towards(*extreme)) {
      piece.fault = EvaluationPoint{piece.patch.places()[static_cast<std::size_t>(extreme - u_.begin())], time, *fault};
    }
  }
}

/// Returns the heat per volume, ∫ capacity du, from the temperature of `site` to `to`. Without a table, it uses a
/// two-point Gauss rule on each interval between the temperatures at which the capacity may jump or peak.
double HeatBalance::heat_between(TermState& piece, EvaluationPoint site, double to) const {
  if (piece.table) {
    return piece.table->at(to).integral - piece.table->at(site.u).integral;
  }
  const double end = std::max(site.u, to);
  double heat = 0;
  double from = std::min(site.u, to);
  for (auto landmark = std::ranges::upper_bound(piece.landmarks, from); from < end;) {
    const double next = landmark != piece.landmarks.end() && *landmark < end ? *landmark++ : end;
    for (const double side : {-1.0, 1.0}) {
      heat += (next - from) / 2 *
              value_at(piece, {site.at, site.t, std::lerp(from, next, (1 + side * gauss_share(2)) / 2)});
    }
    from = next;
  }
  return to < site.u ? -heat : heat;
}

bool HeatBalance::restrain(const Vector& from, Vector& to, double time) {
  bool restrained = false;
  for (TermState& piece : terms_) {
    const bool varies = piece.term.kind == Kind::capacity && piece.term.value.in_u();
    for (std::size_t index = 0; varies && index < piece.values.size(); ++index) {
      const VertexIndex vertex = piece.patch.vertex_of(index);
      const EvaluationPoint site{piece.patch.places()[index], time, from[vertex]};
      const double implied =
          std::abs(to[vertex] - site.u) * (piece.table ? piece.table->at(site.u).value : value_at(piece, site));
      const double heat = std::abs(heat_between(piece, site, to[vertex]));
      if (!(heat > 2 * implied) || (piece.table && heat < piece.table->rounding_at(site.u))) {
        continue;
      }
      restrained = true;
      double near = site.u;
      for (int bisection = 0; bisection < 50; ++bisection) {
        const double middle = (near + to[vertex]) / 2;
        (std::abs(heat_between(piece, site, middle)) > implied ? to[vertex] : near) = middle;
      }
    }
  }
  return restrained;
}

/// Sets `density_` to the heat per volume, ∫ capacity du, that a capacity term stores between the temperatures
/// `before_` and `u_`, and `piece.values` to the capacity at `u_`.
void HeatBalance::find_stored_density(TermState& piece, double time) {
  if (!piece.term.value.in_u()) {
    evaluate(piece, time);
    view(density_) = view(piece.values).cwiseProduct(view(u_) - view(before_));
    return;
  }
  piece.fault.reset();
  for (std::size_t site = 0; site < u_.size(); ++site) {
    const Point& place = piece.patch.places()[site];
    piece.values[site] = piece.table ? piece.table->at(u_[site]).value : value_at(piece, {place, time, u_[site]});
    density_[site] = heat_between(piece, {place, time, before_[site]}, u_[site]);
  }
  if (piece.table) {
    find_table_fault(piece, time);
  }
}

void HeatBalance::add_stored(const Vector& from, const Vector& to, double time, Vector& sums, Vector& diagonal) {
  for (TermState& piece : terms_) {
    if (piece.term.kind == Kind::capacity) {
      piece.patch.interpolate(from, before_);
      piece.patch.interpolate(to, u_);
      density_.resize(u_.size());
      find_stored_density(piece, time);
      piece.patch.integrate(density_, 1, sums);
      piece.patch.add_diagonal(piece.values, 1, diagonal);
    }
  }
}

/// Sets `density_` to the heat inflow of a source or boundary term at the temperatures `u_`, and `piece.slopes` to how
/// fast that inflow falls as the temperature rises. The term's values must have been evaluated first.
void HeatBalance::find_inflow_density(TermState& piece, double time) {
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
  for (TermState& piece : terms_) {
    if (piece.term.kind == Kind::capacity) {
      continue;
    }
    piece.patch.interpolate(field, u_);
    if (piece.term.kind == Kind::conductivity) {
      average_conductivity(piece, field, time);
      (piece.patch.corners() == 4 ? conduct<4> : conduct<3>)(piece.patch, piece.edges, piece.means, field, duration,
                                                             sums, diagonal);
    } else {
      evaluate(piece, time);
      find_inflow_density(piece, time);
      piece.patch.integrate(density_, -duration, sums);
      piece.patch.add_diagonal(piece.slopes, duration, diagonal);
    }
  }
}

SparseMatrix HeatBalance::tangent(double duration) const {
  Assembler assembler(equation_);
  for (const TermState& piece : terms_) {
    const Kind kind = piece.term.kind;
    for (std::size_t index = 0; index < piece.patch.simplices().size(); ++index) {
      const Coefficient own = piece.patch.on(index, is_material(piece.term) ? piece.values : piece.slopes);
      assembler.add(piece.patch.simplices()[index], kind == Kind::capacity ? own : Coefficient{},
                    kind == Kind::conductivity && !piece.means.empty() ? piece.means[index] : 0,
                    is_material(piece.term) ? Coefficient{} : own);
    }
  }
  return assembler.mass + duration * assembler.stiffness;
}

std::string HeatBalance::complaint() const {
  const auto piece = std::ranges::find_if(terms_, [](const TermState& each) { return each.fault.has_value(); });
  return piece == terms_.end() ? "" : piece->term.value.complaint(*piece->fault);
}

} // namespace parareal
