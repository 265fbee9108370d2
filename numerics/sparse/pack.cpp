#include "numerics/sparse/pack.hpp"

#include <algorithm>
#include <tuple>
#include <unistd.h>

namespace parareal {
namespace {

/// Owns the arrays that a PanelStep views, and collects them while the Cholesky factor is being repacked.
struct PanelStepArrays {
  std::vector<std::uint32_t> ordering;  ///< Element i is the unknown that comes i-th in the factor.
  std::vector<Panel> panels;            ///< The factor's groups of columns, in order.
  Pages<double> values;                 ///< The factor's entries, one panel after another.
  Pages<std::uint32_t> rows;            ///< The indices of the rows below each panel's diagonal triangle.
  std::size_t value_count = 0;          ///< The number of elements of `values` that are filled so far.
  std::size_t row_count = 0;            ///< The number of elements of `rows` that are filled so far.
  std::vector<PanelSweep> sweeps;       ///< The order in which backward and forward solves visit the panels.
  std::vector<std::uint32_t> b_starts;  ///< The offset of each row of the right-hand matrix [B D], and the end.
  std::vector<std::uint32_t> b_columns; ///< The column of each entry of the right-hand matrix [B D].
  std::vector<double> b_values;         ///< The entries of the right-hand matrix [B D], row by row.
  std::vector<double> c;                ///< The constant load of the step, in the factor's ordering.
};

/// Computes where the arrays of `step` lie when they are put one after another in one block of memory, and returns the
/// block's size in bytes. It calls `visit(array, element_count, byte_offset)` for each. `sizes` gives the element
/// counts; if it is empty, the arrays' present sizes are used.
template <class Visitor> std::size_t lay_out(PanelStep& step, const std::vector<std::size_t>& sizes, Visitor visit) {
  constexpr std::size_t line = 64;
  auto& [ordering, panels, values, rows, sweeps, b_starts, b_columns, b_values, c, storage] = step;
  std::size_t offset = 0;
  std::size_t place = 0;
  const auto next = [&]<class T>(std::span<const T>& array) {
    const std::size_t size = sizes.empty() ? array.size() : sizes[place++];
    visit(array, size, offset);
    offset += (size * sizeof(T) / line + 1) * line;
  };
  std::apply([&](auto&... arrays) { (next(arrays), ...); },
             std::tie(ordering, panels, values, rows, sweeps, b_starts, b_columns, b_values, c));
  return offset;
}

/// Copies bytes, and gives each large page-aligned piece of the source back to the operating system once it is copied,
/// so that the factor is never held twice. The source must not be read afterwards.
void move_bytes(std::span<const std::byte> from, std::byte* to) {
  constexpr std::size_t piece = std::size_t{8} << 20U;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const bool aligned = reinterpret_cast<std::uintptr_t>(from.data()) % page == 0;
  for (std::size_t at = 0; at < from.size(); at += piece) {
    const auto part = from.subspan(at, std::min(piece, from.size() - at));
    std::ranges::copy(part, to + at);
    if (aligned && part.size() == piece) {
      madvise(const_cast<std::byte*>(part.data()), piece, MADV_DONTNEED);
    }
  }
}

/// Appends one panel to `step`, made of `columns` columns of the supernode from its column number `begin` on. Rows that
/// are all zero in these columns are left out.
void pack_panel(const Cholesky::Supernode& node, std::size_t begin, std::size_t columns, PanelStepArrays& step) {
  const auto entry = [&](std::size_t row, std::size_t column) {
    return node.values[(begin + column) * node.rows.size() + row];
  };
  Panel panel{static_cast<std::uint32_t>(node.first + begin), static_cast<std::uint32_t>(columns), 0, step.row_count,
              step.value_count};
  double* out = step.values.data() + step.value_count;
  for (std::size_t row = 0; row < columns; ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      *out++ = entry(begin + row, column);
    }
    *out++ = 1 / entry(begin + row, row);
  }
  for (std::size_t row = begin + columns; row < node.rows.size(); ++row) {
    bool needed = false; // CHOLMOD pads supernodes with zeros in order to merge them.
    for (std::size_t column = 0; column < columns; ++column) {
      out[column] = entry(row, column);
      needed = needed || out[column] != 0;
    }
    if (needed) {
      out += columns;
      step.rows.data()[panel.row_offset + panel.rows++] = static_cast<std::uint32_t>(node.rows[row]);
    }
  }
  step.value_count = static_cast<std::size_t>(out - step.values.data());
  step.row_count += panel.rows;
  step.panels.push_back(panel);
}

/// Returns, for each supernode, the lowest-numbered supernode in its subtree of the elimination tree. Supernodes are in
/// postorder, so a subtree is the range from that first descendant to its root.
std::vector<std::size_t> first_descendants(const Cholesky& factor) {
  const std::size_t count = factor.supernodes();
  std::vector<std::size_t> firsts(count);
  std::vector<std::size_t> descendant(count);
  for (std::size_t index = 0; index < count; ++index) {
    firsts[index] = factor.supernode(index).first;
    descendant[index] = index;
  }
  for (std::size_t index = 0; index < count; ++index) {
    const Cholesky::Supernode node = factor.supernode(index);
    if (node.rows.size() > node.columns) {
      const auto parent_column = static_cast<std::size_t>(node.rows[node.columns]);
      const auto parent =
          static_cast<std::size_t>(std::ranges::upper_bound(firsts, parent_column) - firsts.begin()) - 1;
      descendant[parent] = std::min(descendant[parent], descendant[index]);
    }
  }
  return descendant;
}

/// Plans the order in which one step's backward solve and the next step's forward solve visit the panels: depth first
/// through the elimination tree, so that each subtree is still in cache for its second reading. `panel_of` holds the
/// index of each supernode's first panel, followed by the number of panels.
std::vector<PanelSweep> plan_sweeps(const Cholesky& factor, const std::vector<std::size_t>& panel_of,
                                    const PanelStepArrays& step) {
  constexpr std::size_t cached_values = 16384; // A subtree with fewer values is not worth splitting.
  const std::vector<std::size_t> descendant = first_descendants(factor);
  std::vector<PanelSweep> sweeps;
  // For each unfinished subtree, this holds its first supernode and the forward sweep that finishes it.
  std::vector<std::pair<std::size_t, PanelSweep>> open;
  for (std::size_t end = factor.supernodes(); end > 0;) {
    const std::size_t root = end - 1;
    const std::size_t values =
        step.panels[panel_of[end] - 1].value_offset - step.panels[panel_of[descendant[root]]].value_offset;
    const std::size_t begin = values < cached_values ? descendant[root] : root;
    sweeps.push_back({true, panel_of[begin], panel_of[end]});
    open.emplace_back(descendant[root], PanelSweep{false, panel_of[begin], panel_of[end]});
    for (end = begin; !open.empty() && open.back().first == end; open.pop_back()) {
      sweeps.push_back(open.back().second);
    }
  }
  return sweeps;
}

/// Stores the right-hand side B u + c + D w in `step`, row by row in the factor's ordering. The columns of D follow
/// those of B, as the weights w follow the unknowns u in a batch.
void pack_right_side(const ImplicitStep& implicit, PanelStepArrays& step) {
  const SparseMatrix& b = implicit.b;
  const SparseMatrix d_by_row = implicit.d.cols() == 0 ? SparseMatrix(0, b.rows()) : implicit.d.transpose();
  std::vector<std::uint32_t> place(step.ordering.size());
  for (std::size_t i = 0; i < place.size(); ++i) {
    place[step.ordering[i]] = static_cast<std::uint32_t>(i);
  }
  step.b_columns.reserve(static_cast<std::size_t>(b.nonZeros() + d_by_row.nonZeros()));
  step.b_values.reserve(step.b_columns.capacity());
  step.b_starts.push_back(0);
  for (const std::uint32_t unknown : step.ordering) {
    for (SparseMatrix::InnerIterator entry(b, unknown); entry; ++entry) {
      if (entry.value() != 0) {
        step.b_columns.push_back(place[static_cast<std::size_t>(entry.row())]);
        step.b_values.push_back(entry.value());
      }
    }
    for (SparseMatrix::InnerIterator entry(d_by_row, unknown); entry; ++entry) {
      step.b_columns.push_back(static_cast<std::uint32_t>(b.rows() + entry.row()));
      step.b_values.push_back(entry.value());
    }
    step.b_starts.push_back(static_cast<std::uint32_t>(step.b_columns.size()));
    step.c.push_back(implicit.c[unknown]);
  }
}

} // namespace

std::shared_ptr<PanelFactor> pack(Cholesky& factor, const ImplicitStep& implicit) {
  const auto storage = std::make_shared<PanelStepArrays>();
  PanelStepArrays& step = *storage;
  step.ordering.assign(factor.ordering().begin(), factor.ordering().end());
  step.values = Pages<double>(factor.stored_values());
  step.rows = Pages<std::uint32_t>(factor.stored_values());
  std::vector<std::size_t> panel_of;
  for (std::size_t index = 0; index < factor.supernodes(); ++index) {
    const Cholesky::Supernode node = factor.supernode(index);
    panel_of.push_back(step.panels.size());
    for (std::size_t begin = 0; begin < node.columns; begin += panel_columns) {
      pack_panel(node, begin, std::min(panel_columns, node.columns - begin), step);
    }
    factor.discard_before(index + 1); // The factor is then never held twice.
  }
  panel_of.push_back(step.panels.size());
  step.sweeps = plan_sweeps(factor, panel_of, step);
  pack_right_side(implicit, step);
  return std::make_shared<PanelFactor>(PanelStep{step.ordering,
                                                 step.panels,
                                                 {step.values.data(), step.value_count},
                                                 {step.rows.data(), step.row_count},
                                                 step.sweeps,
                                                 step.b_starts,
                                                 step.b_columns,
                                                 step.b_values,
                                                 step.c,
                                                 storage});
}

void share(const Transfer& transfer, std::shared_ptr<PanelFactor>& factor) {
  bool exists = factor != nullptr;
  transfer(exists);
  if (!exists) {
    return;
  }
  factor = transfer.receiving ? std::make_shared<PanelFactor>(PanelStep{}) : factor;
  PanelStep& step = factor->panels;
  std::vector<std::size_t> sizes;
  std::size_t bytes = lay_out(step, {}, [&](const auto&, std::size_t size, std::size_t) { sizes.push_back(size); });
  transfer(sizes, bytes);
  const std::shared_ptr<const std::byte> block = transfer.place(bytes, [&](std::byte* memory) {
    lay_out(step, sizes, [&](const auto& array, std::size_t, std::size_t offset) {
      move_bytes(std::as_bytes(array), memory + offset);
    });
  });
  lay_out(step, sizes, [&]<class T>(std::span<const T>& array, std::size_t size, std::size_t offset) {
    array = {reinterpret_cast<const T*>(block.get() + offset), size};
  });
  step.storage = block;
}

} // namespace parareal
