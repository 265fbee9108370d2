// The general heat equation, which may be nonlinear, as a balance at each vertex between the heat that is stored there
// and the heat that flows in.
#pragma once

#include "numerics/problems/material_table.hpp"
#include "numerics/problems/patch.hpp"

namespace parareal {

/// Evaluates the residual of an implicit time step of a general heat equation, and approximations of its derivative.
/// The residual at a vertex is the heat stored there minus the heat that has flowed in. A field is a temperature for
/// every vertex of the mesh; the `sums` and `diagonal` arguments also have one value per vertex.
class HeatBalance {
public:
  /// Prepares the equation's terms for evaluation, given the temperature `field` at the starting `time`, for which the
  /// materials must have valid values. The equation must outlive the balance.
  HeatBalance(const HeatEquation& equation, const Vector& field, double time);

  /// Adds to each vertex's element of `sums` the heat that it stores when the temperature field changes from `from` to
  /// `to`, with the capacities taken at `time`. Adds the approximate derivative by the vertex's own temperature to
  /// `diagonal`.
  void add_stored(const Vector& from, const Vector& to, double time, Vector& sums, Vector& diagonal);
  /// Subtracts from each vertex's element of `sums` the heat that flows in by conduction, sources and boundaries over
  /// `duration`, at the rate for the temperature `field` at `time`. Adds the approximate derivative of that change by
  /// the vertex's own temperature to `diagonal`.
  void subtract_inflow(const Vector& field, double time, double duration, Vector& sums, Vector& diagonal);
  /// Limits an iteration's change of the temperature field from `from` to `to`, so that it cannot jump over a peak of
  /// latent heat. Where a vertex's change would store over twice the heat that its capacity at `from` implies, `to` is
  /// pulled back until it stores just that implied heat. Returns whether any vertex was limited.
  bool restrain(const Vector& from, Vector& to, double time);
  /// Returns M + `duration` × K on the unknowns: a symmetric positive definite approximation of the residual's
  /// derivative, at the fields last given to `add_stored` and `subtract_inflow`.
  [[nodiscard]] SparseMatrix tangent(double duration) const;
  /// Returns a message about a formula whose value was not allowed in the last `add_stored` or `subtract_inflow`, and
  /// was replaced so that the iteration could go on. It is empty if all values were allowed.
  [[nodiscard]] std::string complaint() const;

private:
  /// One term of the heat equation, with its values as last evaluated. Its sites are the points at which its formulas
  /// are evaluated, and a material is a capacity or a conductivity.
  struct TermState {
    const Term& term; ///< The term's kind, formulas, and cells or facets.
    Patch patch;      ///< The term's simplices, and the points at which its formulas are evaluated.
    double usual = 0; ///< A material's value at the start of the run, which scales the substitute for invalid values.
    std::optional<MaterialTable> table{}; ///< Set only for a material that depends on temperature alone.
    /// The temperatures at which a capacity may jump or peak, in rising order. It is filled only for a capacity that
    /// depends on temperature and has no table.
    std::vector<double> landmarks{};
    /// For a conductivity term, the conductance along each edge of each cell if the conductivity were 1.
    std::vector<std::array<double, 6>> edges{};
    Vector values{};  ///< The value of the term's main formula at each evaluation point.
    Vector ambient{}; ///< The ambient temperature at each evaluation point, for convection and radiation.
    Vector slopes{}; ///< How fast the heat inflow falls as the temperature rises, at each evaluation point; at least 0.
    Vector means{};  ///< For a conductivity term, the mean conductivity of each cell.
    double time = NAN; ///< The time for which `values` and `ambient` were evaluated; NaN before the first evaluation.
    std::optional<EvaluationPoint> fault{}; ///< Where the last evaluation met a value that is not allowed, if it did.
  };

  /// Evaluates a term's formula at one place, time and temperature. If it depends on temperature and its value is not
  /// allowed, this notes the fault in `piece` and returns a usable substitute. Other formulas throw DataError then.
  double value_at(TermState& piece, const EvaluationPoint& site) const;
  /// Updates a term's `values` and `ambient` for `time` and the temperatures in `u_`.
  void evaluate(TermState& piece, double time);
  /// Returns the heat per volume, ∫ capacity du, that it takes to go from the temperature of `site` to `to`.
  double heat_between(TermState& piece, EvaluationPoint site, double to) const;
  /// Updates `piece.means`, the conductivity of each cell, for the temperature `field` at `time`.
  void average_conductivity(TermState& piece, const Vector& field, double time);
  /// Sets `piece.fault` if the term's tabulated material has a value that is not allowed anywhere between the table's
  /// centre and the temperatures in `u_`, and otherwise clears it.
  void find_table_fault(TermState& piece, double time);
  /// Sets `density_` to the heat per volume that a capacity term stores between the temperatures `before_` and `u_`.
  void find_stored_density(TermState& piece, double time);
  /// Sets `density_` to the heat inflow of a source or boundary term at the temperatures `u_`, and updates its
  /// `slopes`.
  void find_inflow_density(TermState& piece, double time);

  const HeatEquation& equation_;
  std::vector<TermState> terms_; ///< The evaluated values of each term of the equation, in the equation's order.
  Vector before_;  ///< Scratch space: the temperature at the step's start, at the current term's evaluation points.
  Vector u_;       ///< Scratch space: the temperature at the current term's evaluation points.
  Vector density_; ///< Scratch space: the stored heat or inflow density at the current term's evaluation points.
};

} // namespace parareal
