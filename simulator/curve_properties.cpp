#include "simulator/curve_properties.hpp"

#include "numerics/io/words.hpp"

#include <array>
#include <fmt/format.h>

namespace parareal {
namespace {

constexpr const char* curve_format_id = "parareal/format";
constexpr const char* curve_format = "1";
constexpr std::array<std::pair<const char*, MessageCurve MessageCurves::*>, 2> curve_ids{
    {{"parareal/between-nodes", &MessageCurves::between_nodes}, {"parareal/within-node", &MessageCurves::within_node}}};

} // namespace

std::string curve_properties(const MessageCurves& curves) {
  std::string xml;
  for (const auto& [id, member] : curve_ids) {
    std::string points;
    for (const auto& [bytes, seconds] : (curves.*member).points) {
      points += fmt::format(";{:.0f}:{:.6g}", bytes, seconds);
    }
    xml += points.empty()
               ? ""
               : fmt::format("  <prop id=\"{}\" value=\"{:.6g}{}\"/>\n", id, (curves.*member).bandwidth, points);
  }
  return xml.empty() ? "" : fmt::format("  <prop id=\"{}\" value=\"{}\"/>\n{}", curve_format_id, curve_format, xml);
}

std::string read_curve_property(const std::string& id, const std::string& value, MessageCurves& curves) {
  if (!id.starts_with("parareal/")) {
    return "";
  }
  if (id == curve_format_id) {
    return value == curve_format
               ? ""
               : "its message times have the format " + shown(value) + ", which needs a newer parareal";
  }
  const auto* known = std::ranges::find_if(curve_ids, [&](const auto& each) { return id == each.first; });
  if (known == curve_ids.end()) {
    return "parareal has no property " + shown(id);
  }
  MessageCurve& curve = curves.*known->second;
  if (!curve.points.empty()) {
    return id + " is given twice, and a platform can have only one such curve";
  }
  const std::vector<std::string> parts = split(value, ';');
  curve.bandwidth = to_real(parts[0]).value_or(0);
  bool is_valid = curve.bandwidth > 0 && parts.size() > 1;
  for (std::size_t i = 1; i < parts.size() && is_valid; ++i) {
    const std::vector<std::string> point = split(parts[i], ':');
    const double bytes = to_real(point.front()).value_or(-1);
    const double seconds = to_real(point.back()).value_or(0);
    is_valid = point.size() == 2 && bytes >= 0 && seconds > 0 && curve.points.try_emplace(bytes, seconds).second;
  }
  return is_valid ? "" : id + " must be a bandwidth and then positive times, as in 1e10;0:1e-6;1048576:1.1e-4";
}

} // namespace parareal
