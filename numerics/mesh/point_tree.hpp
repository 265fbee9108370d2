// Bounding boxes, and a k-d tree that finds the points inside one.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace parareal {

/// An axis-aligned bounding box in space. It is empty until a point is included.
struct Box {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};     ///< The corner with the smallest coordinates.
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}; ///< The corner with the largest coordinates.

  /// Grows the box until it holds the point, with `margin` to spare in each direction.
  void include(const Point& point, double margin = 0) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis] - margin);
      high[axis] = std::max(high[axis], point[axis] + margin);
    }
  }
  /// Returns whether the point lies in the box or on its surface.
  [[nodiscard]] bool holds(const Point& point) const {
    return std::ranges::equal(low, point, std::less_equal{}) && std::ranges::equal(point, high, std::less_equal{});
  }
  /// Returns the lengths of the box along x, y and z.
  [[nodiscard]] Point sides() const { return {high[0] - low[0], high[1] - low[1], high[2] - low[2]}; }
};

/// A k-d tree over a fixed list of points, which quickly finds those that lie in a box.
class PointTree {
public:
  /// Builds the tree. It keeps a reference to the points, which must outlive it.
  explicit PointTree(const std::vector<Point>& points) : points_(points), order_(points.size()), axes_(points.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    arrange(0, order_.size());
  }

  /// Returns whether `wanted(index)` is true for any point in the box, where `index` is the point's index in the list
  /// from which the tree was built.
  template <class Wanted> [[nodiscard]] bool any_in(const Box& box, const Wanted& wanted) const {
    return search(0, order_.size(), box, wanted);
  }

private:
  /// Builds the subtree for the entries of `order_` from `begin` up to `end`, by splitting their points at the median
  /// along the longest side of their bounding box.
  void arrange(std::size_t begin, std::size_t end) {
    if (end - begin < 2) {
      return;
    }
    const std::span range = std::span(order_).subspan(begin, end - begin);
    Box box;
    std::ranges::for_each(range, [&](std::size_t index) { box.include(points_[index]); });
    const Point sides = box.sides();
    const std::size_t middle = std::midpoint(begin, end);
    const std::uint8_t axis = axes_[middle] =
        static_cast<std::uint8_t>(std::ranges::max_element(sides) - sides.begin());
    std::ranges::nth_element(range, range.begin() + std::ssize(range) / 2, {},
                             [&](std::size_t index) { return points_[index][axis]; });
    arrange(begin, middle);
    arrange(middle + 1, end);
  }

  /// Returns whether the subtree for the entries of `order_` from `begin` up to `end` has a point in the box for which
  /// `wanted(index)` is true.
  template <class Wanted> bool search(std::size_t begin, std::size_t end, const Box& box, const Wanted& wanted) const {
    if (begin == end) {
      return false;
    }
    const std::size_t middle = std::midpoint(begin, end);
    const Point& point = points_[order_[middle]];
    const std::size_t axis = axes_[middle];
    return (box.holds(point) && wanted(order_[middle])) ||
           (box.low[axis] <= point[axis] && search(begin, middle, box, wanted)) ||
           (box.high[axis] >= point[axis] && search(middle + 1, end, box, wanted));
  }

  const std::vector<Point>& points_; ///< The points that are searched, which the caller owns.
  /// The indices of the points in tree order: the middle entry of each subtree's range splits that range.
  std::vector<std::size_t> order_;
  /// For each entry of `order_`, the axis along which its point splits its subtree.
  std::vector<std::uint8_t> axes_;
};

} // namespace parareal
