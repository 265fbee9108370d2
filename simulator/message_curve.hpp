// The measured time of a message by its size, which a platform may have beside its links.
// docs/reference/platforms.md explains it.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>

namespace parareal {

/// One-way times between two ranks on an idle network. The links of a platform give a straight line, and this says how
/// far the truth is from that. If it has no points, the line holds.
struct MessageCurve {
  /// Below this size, a step in the curve may be a change of protocol, which says nothing of larger messages.
  static constexpr double steady_bytes = 1'048'576;

  std::map<double, double> points{}; ///< Maps the bytes of a message to its seconds.
  double bandwidth = 0;              ///< The bytes per second of the link on which the points were measured.

  /// The seconds of the smallest message. There must be a point.
  [[nodiscard]] double latency() const { return points.begin()->second; }
  /// The seconds that a message takes beyond `latency` and its size over `bandwidth`. It is interpolated between the
  /// points. Past the last one, each further byte takes as long as those before it if the curve is steady there.
  [[nodiscard]] double extra_seconds(double bytes) const {
    if (points.size() < 2) {
      return 0;
    }
    const auto extra_at = [&](auto point) { return point->second - latency() - point->first / bandwidth; };
    const auto above = bytes < points.rbegin()->first ? points.upper_bound(bytes) : std::prev(points.end());
    if (above == points.begin()) {
      return extra_at(above);
    }
    const auto below = std::prev(above);
    const double share = (bytes - below->first) / (above->first - below->first);
    const double extra = std::lerp(extra_at(below), extra_at(above), share);
    return share <= 1 ? extra : above->first < steady_bytes ? extra_at(above) : std::max(extra, extra_at(above));
  }
};

/// The curves of one platform.
struct MessageCurves {
  MessageCurve between_nodes{};
  MessageCurve within_node{};

  /// Whether either curve has been measured.
  [[nodiscard]] bool has_points() const { return !between_nodes.points.empty() || !within_node.points.empty(); }
};

// Each `fields` function lists a type's fields for `encode` and `decode`.
template <class Archive> void fields(Archive& archive, MessageCurve& c) { archive(c.points, c.bandwidth); }
template <class Archive> void fields(Archive& archive, MessageCurves& c) { archive(c.between_nodes, c.within_node); }

} // namespace parareal
