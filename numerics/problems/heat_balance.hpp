// The heat equation in general, as a balance at each vertex: the heat that it stores against the heat that flows in.
#pragma once

#include "numerics/problems/material_table.hpp"
#include "numerics/problems/patch.hpp"

namespace parareal {

/// Fields and sums have a value for every vertex. `diagonal` gets that of the derivative of what is stored, less
/// what flows in.
class HeatBalance {
public:
  /// The equation must outlive the balance. Its materials must be valid for the start's field.
  HeatBalance(const HeatEquation& equation, const Vector& field, double time);

  /// Adds the heat that is stored between two fields, with capacities taken at `time`.
  void add_stored(const Vector& from, const Vector& to, double time, Vector& sums, Vector& diagonal);
  /// Subtracts `duration` × the rate at which heat flows in.
  void subtract_inflow(const Vector& field, double time, double duration, Vector& sums, Vector& diagonal);
  /// Where a vertex's move passes into latent heat, shortens it to the heat that its capacity at `from` implies.
  /// Returns whether there was such a move.
  bool restrain(const Vector& from, Vector& to, double time);
  /// A symmetric definite matrix near that derivative, on the unknowns, for the fields of the last two calls.
  [[nodiscard]] SparseMatrix tangent(double duration) const;
  /// Names a value in those calls that is not allowed, and had a stand-in; empty if there was none.
  [[nodiscard]] std::string complaint() const;

private:
  struct Piece {
    const Term& term;
    Patch patch;
    double usual = 0;                           ///< a material's value at the start
    std::optional<MaterialTable> table{};       ///< for a material that depends on u alone
    std::vector<double> landmarks{};            ///< for another capacity that depends on u
    std::vector<std::array<double, 6>> edges{}; ///< each cell's conductances for k = 1
    Vector values{};                            ///< these three at the sites
    Vector ambient{};
    Vector slopes{};
    Vector means{};    ///< of a conductivity, by cell
    double time = NAN; ///< of `values` and `ambient`
    std::optional<Site> fault{};
  };

  double value_at(Piece& piece, const Site& site) const;
  void evaluate(Piece& piece, double time);
  double heat_between(Piece& piece, Site site, double to) const;
  void average(Piece& piece, const Vector& field, double time);
  void find_table_fault(Piece& piece, double time);
  void store(Piece& piece, double time);
  void supply(Piece& piece, double time);

  const HeatEquation& equation_;
  std::vector<Piece> pieces_;
  Vector before_; ///< these three at one patch's sites
  Vector u_;
  Vector density_;
};

} // namespace parareal
