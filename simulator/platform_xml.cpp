#include "simulator/platform_xml.hpp"

#include "numerics/io/markup.hpp"
#include "numerics/io/scanner.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "simulator/curve_properties.hpp"

#include <pugixml.hpp>

namespace parareal {
namespace {

/// Each row has the names that one SimGrid option has had, the newest first. Most other options only changed `_` to
/// `-`.
const std::vector<std::vector<std::string>> renamed_options{
    {"smpi/async-small-thresh", "smpi/async-small-thres"},
    {"smpi/send-is-detached-thresh", "smpi/send-is-detached-thres"},
    {"smpi/host-speed", "smpi/running-power"},
    {"smpi/privatization", "smpi/privatize-global-variables"},
    {"smpi/shared-malloc", "smpi/use-shared-malloc"},
    {"host/model", "workstation/model"},
    {"precision/timing", "surf/precision"},
    {"precision/work-amount", "maxmin/precision"},
    {"network/bandwidth-factor", "smpi/bw-factor"},
    {"network/latency-factor", "smpi/lat-factor"}};

/// Returns an option's name as it is given, followed by the names that other versions of SimGrid may have for it.
std::vector<std::string> spellings_of(const std::string& name) {
  std::vector<std::string> names{name};
  std::string dashed = name;
  std::ranges::replace(dashed, '_', '-');
  if (dashed != name) {
    names.push_back(dashed);
  }
  for (const std::vector<std::string>& row : renamed_options) {
    if (std::ranges::count(row, dashed) > 0) {
      std::ranges::remove_copy(row, std::back_inserter(names), dashed);
    }
  }
  return names;
}

/// Walks through a platform's XML once, checks each element, and writes the mended copy.
class PlatformReader {
public:
  PlatformReader(const LoadedFile& file, const HasOption& has_option)
      : file_(file), has_option_(has_option), in_(file.text, file.name) {}

  PlatformXml read() {
    pugi::xml_document document;
    const auto parsed =
        document.load_buffer(file_.text.data(), file_.text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      in_.fail_at(static_cast<std::size_t>(parsed.offset),
                  concat("the XML is malformed or truncated: ", parsed.description()));
    }
    const pugi::xml_node root = document.child("platform");
    if (!root) {
      in_.fail("this XML is not a SimGrid platform: it has no <platform> element");
    }
    if (const std::string_view version = root.attribute("version").value(); version != "4" && version != "4.1") {
      result_.refusal = concat(file_.name, ':', in_.line_of(place_of(root)), ": platform version ", shown(version),
                               " is old or unknown, and SimGrid reads only 4 and 4.1; convert the file with "
                               "simgrid_update_xml");
    }
    result_.text = R"(<?xml version="1.0"?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">)";
    copy(root, 0);
    if (result_.hosts == 0) {
      fail(root, "the platform has no hosts; add a <cluster> or a <host>");
    }
    return std::move(result_);
  }

private:
  /// The offset of an element in the file, in bytes.
  static std::size_t place_of(const pugi::xml_node& node) { return static_cast<std::size_t>(node.offset_debug()); }
  [[noreturn]] void fail(const pugi::xml_node& node, const std::string& cause) const {
    in_.fail_at(place_of(node), cause);
  }

  /// Appends an element and its children to the mended text. `depth` is 0 for <platform>.
  void copy(pugi::xml_node node, int depth) {
    const std::string_view name = node.name();
    if (depth > 100) {
      fail(node, "the elements are nested too deeply");
    }
    if (name == "prop" && node.parent().name() == std::string_view("config") && !take_setting(node)) {
      return;
    }
    if (name == "prop") {
      const std::string fault =
          read_curve_property(node.attribute("id").value(), node.attribute("value").value(), result_.curves);
      if (!fault.empty()) {
        fail(node, fault);
      }
    }
    count_hosts(node);
    const auto skipped = std::string_view(file_.text).substr(copied_, place_of(node) - copied_);
    result_.text.append(static_cast<std::size_t>(std::ranges::count(skipped, '\n')), '\n');
    copied_ = place_of(node);
    // SimGrid 4.0 crashes on some clusters that are in no zone.
    const bool needs_zone = name == "cluster" && depth == 1;
    result_.text += concat(needs_zone ? R"(<zone id="parareal-world" routing="Full">)" : "", '<', name);
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      result_.text += concat(' ', attribute.name(), "=\"", xml_text(checked(node, attribute)), '"');
    }
    result_.text += '>';
    for (const pugi::xml_node& child : node.children()) {
      if (child.type() == pugi::node_element) {
        copy(child, depth + 1);
      } else {
        result_.text += xml_text(child.value());
      }
    }
    result_.text += concat("</", name, '>', needs_zone ? "</zone>" : "");
  }

  /// Returns an attribute's value for the mended text, in which other files get new names. It fails for a negative
  /// latency or a decimal comma.
  std::string checked(const pugi::xml_node& node, const pugi::xml_attribute& attribute) {
    const std::string_view name = attribute.name();
    std::string value = attribute.value();
    if ((name.ends_with("_file") || name == "file") && !value.empty()) {
      result_.profiles.push_back(value);
      return concat("profile-", result_.profiles.size() - 1);
    }
    const bool latency = name == "latency" || name.ends_with("lat");
    if (latency && value.starts_with('-')) {
      fail(node, concat(name, " is negative: ", shown(value)));
    }
    if ((latency || name == "bandwidth" || name.ends_with("bw")) && value.find(',') != std::string::npos &&
        node.attribute("sharing_policy").value() != std::string_view("WIFI")) {
      fail(node, concat(name, " ", shown(value), " has a decimal comma; write a point"));
    }
    return value;
  }

  /// Notes one option of <config>, and renames it to what the installed SimGrid calls it. Returns false if it must be
  /// left out, because SimGrid has dropped it.
  bool take_setting(const pugi::xml_node& node) {
    const std::string old_name = node.attribute("id").value();
    const std::vector<std::string> names = spellings_of(old_name);
    if (names.back() == "network/sender-gap") {
      result_.warnings.push_back(
          concat(file_.name, ": SimGrid no longer has the option ", old_name, ", so it is left out"));
      return false;
    }
    if (old_name == "host/model" && node.attribute("value").value() == std::string_view("compound")) {
      return false; // SimGrid 3 chooses this model by itself, and SimGrid 4 no longer has the name.
    }
    if (names.size() > 1 && old_name.ends_with("-factor") && needs_old_factor_names(node)) {
      const std::string value = node.attribute("value").value();
      const std::string by_size = value.find(':') == std::string::npos ? "0:" + value : value;
      node.attribute("id").set_value(names.back().c_str());
      node.attribute("value").set_value(by_size.c_str());
      result_.config[names.back()] = by_size;
      return true;
    }
    const auto known = has_option_ && names.size() > 1 ? std::ranges::find_if(names, has_option_) : names.begin();
    if (known == names.end()) {
      fail(node, "SimGrid has no option " + shown(old_name));
    }
    const std::string& name = *known;
    if (name != old_name) {
      result_.warnings.push_back(concat(file_.name, ": the old option name ", old_name, " is read as ", name));
      node.attribute("id").set_value(name.c_str());
    }
    result_.config[name] = node.attribute("value").value();
    return true;
  }

  /// Whether a factor on the network must take its old name. Before 3.34, the models that have factors by message size
  /// accept the new names but ignore them. Those versions also lack the option precision/timing.
  [[nodiscard]] bool needs_old_factor_names(const pugi::xml_node& factor) const {
    const std::string_view model =
        factor.parent().find_child_by_attribute("id", "network/model").attribute("value").value();
    return std::string_view(factor.attribute("id").value()).starts_with("network/") &&
           (model == "SMPI" || model == "IB") && has_option_ && !has_option_("precision/timing");
  }

  /// Adds the hosts and the cores that an element declares to the totals, and fails if they are malformed or too many.
  void count_hosts(const pugi::xml_node& node) {
    const std::string_view name = node.name();
    std::size_t hosts = name == "host" || name == "peer" ? 1 : 0;
    if (name == "cluster" || name == "cabinet") {
      for (const std::string& range : split(node.attribute("radical").value(), ',')) {
        const std::vector<std::string> ends = split(range, '-');
        const auto first = to_integer(ends.front());
        const auto last = to_integer(ends.back());
        if (!first || !last || *last < *first || ends.size() > 2) {
          fail(node, concat("the radical ", shown(range), " is not a number or a range such as 0-63"));
        }
        hosts += std::min(static_cast<std::size_t>(*last - *first), limits::hosts) + 1;
      }
    }
    if (hosts == 0) {
      return;
    }
    const std::int64_t cores = to_integer(node.attribute("core").as_string("1")).value_or(0);
    if (cores < 1 || static_cast<std::size_t>(cores) > limits::ranks) {
      fail(node, concat("core must be a whole number from 1 to ", limits::ranks, ", not ",
                        shown(node.attribute("core").value())));
    }
    result_.hosts += hosts;
    result_.cores += hosts * static_cast<std::size_t>(cores);
    if (result_.hosts > limits::hosts) {
      fail(node, concat("more hosts than the limit of ", limits::hosts));
    }
  }

  const LoadedFile& file_;
  const HasOption& has_option_;
  Scanner in_;
  PlatformXml result_;
  std::size_t copied_ = 0; ///< The offset in the file of the element that was copied last.
};

} // namespace

PlatformXml parse_platform(const LoadedFile& file, const HasOption& has_option) {
  return PlatformReader(file, has_option).read();
}

} // namespace parareal
