#include "simulator/clusters/slurm_files.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "simulator/clusters/host_list.hpp"
#include "simulator/clusters/lines.hpp"

#include <algorithm>
#include <filesystem>

namespace parareal {
namespace {

/// The settings of one node, partition or switch, or one row of sinfo. The keys are in lower case.
struct SlurmEntry {
  std::string place; ///< The file and the line, as the start of a message.
  std::map<std::string, std::string> values{};

  [[nodiscard]] std::string text(const char* key) const { return values.contains(key) ? values.at(key) : ""; }
  /// Returns the count under the first of these keys that the entry has, or 0 if it has none.
  [[nodiscard]] std::size_t count(std::initializer_list<const char*> keys) const {
    const auto* key = std::ranges::find_if(keys, [&](const char* each) { return values.contains(each); });
    if (key == keys.end()) {
      return 0;
    }
    const std::int64_t number = to_integer(text(*key)).value_or(-1);
    if (number < 0 || static_cast<std::size_t>(number) > limits::ranks) {
      throw InputError(
          concat(place, *key, " must be a whole number up to ", limits::ranks, ", not ", shown(text(*key))));
    }
    return static_cast<std::size_t>(number);
  }
  [[nodiscard]] std::vector<std::string> names(const char* key) const { return expand_host_list(text(key), place); }

  /// Adds the words of the form KEY=VALUE. The first value of a key holds.
  void add(const std::vector<std::string>& words) {
    for (const std::string& word : words) {
      if (const std::size_t equals = word.find('='); equals != std::string::npos) {
        values.try_emplace(lowered(word.substr(0, equals)), word.substr(equals + 1));
      }
    }
  }
};

/// Counts a node's cores, without their hardware threads and without those that are reserved for the system.
SlurmCluster::Node node_of(const SlurmEntry& entry, const std::string& file, std::vector<std::string>& warnings) {
  const std::size_t cpus = entry.count({"cputot", "cpus", "procs"});
  const std::size_t threads = entry.count({"threadspercore", "threads"});
  const std::size_t per_socket = entry.count({"corespersocket", "cores"});
  const std::size_t sockets = entry.values.contains("socketsperboard")
                                  ? entry.count({"socketsperboard"}) * std::max<std::size_t>(entry.count({"boards"}), 1)
                                  : entry.count({"sockets"});
  const std::size_t by_sockets = std::max<std::size_t>(sockets, 1) * std::max<std::size_t>(per_socket, 1);
  // Slurm infers sockets from the CPUs if they are not given, and it shows a node that has only CPUs as one core on
  // each.
  const bool has_layout = (sockets > 0 && per_socket > 0) || cpus == 0;
  const std::size_t cores = has_layout ? by_sockets : cpus / std::max<std::size_t>(threads, 1);
  if (cores > limits::ranks) {
    throw InputError(concat(entry.place, "more cores than the limit of ", limits::ranks));
  }
  if (has_layout && cpus > cores * std::max<std::size_t>(threads, 1) && warnings.size() < 10) {
    warnings.push_back(concat(entry.place, "the sockets and their cores do not make up the ", cpus,
                              " CPUs, so the node is taken to have ", cores, " cores"));
  }
  using enum SlurmCluster::Known;
  const bool is_plain = per_socket <= 1 && threads <= 1 && cores > 2 && (threads == 0 || sockets == cores);
  return {std::max<std::size_t>(cores - std::min(entry.count({"corespeccount"}), cores), 1),
          cpus + sockets + per_socket + threads == 0  ? not_at_all
          : is_plain || (!has_layout && threads == 0) ? as_cpus
                                                      : as_cores,
          file};
}

/// Adds the nodes that an entry lists under `key`, and puts them into the partitions that it lists under `partitions`.
void add_nodes(const SlurmEntry& entry, const char* key, const char* partitions, const std::string& file,
               SlurmCluster& cluster) {
  if (lowered(entry.text("state")).starts_with("fut")) { // Such nodes do not exist yet.
    return;
  }
  const SlurmCluster::Node node = node_of(entry, file, cluster.warnings);
  for (const std::string& name : entry.names(key)) {
    cluster.add(name, node);
    for (std::string partition : split(entry.text(partitions), ',')) {
      std::erase(partition, '*'); // It marks the default partition.
      cluster.partitions[partition].insert(name);
    }
    for (const std::string& feature : split(entry.text("feature") + ',' + entry.text("features"), ',')) {
      if (!feature.empty()) {
        cluster.features["Feature=" + feature].insert(name);
      }
    }
  }
}

/// Reads the output of `scontrol show nodes`, in which a node has one line or several.
void read_scontrol(const LoadedFile& file, const std::vector<std::string>& lines, SlurmCluster& cluster) {
  std::vector<SlurmEntry> entries;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lowered(lines[i]).starts_with("nodename=")) {
      entries.push_back({concat(file.name, ':', i + 1, ": ")});
    }
    if (!entries.empty()) {
      entries.back().add(blank_separated(lines[i]));
    }
  }
  for (const SlurmEntry& entry : entries) {
    if (entry.text("threadspercore").empty() || entry.text("cputot").empty()) {
      throw InputError(entry.place + "this node lacks CPUTot or ThreadsPerCore, so the output seems to be cut short");
    }
    add_nodes(entry, "nodename", "partitions", file.name, cluster);
  }
}

/// Returns the cells of a line of sinfo, which blanks or bars separate.
std::vector<std::string> sinfo_cells(const std::string& line) {
  return line.find('|') == std::string::npos ? blank_separated(line) : split(line, '|');
}

/// Returns the cells of a row of sinfo that has these columns. The column of reservations, which newer versions of
/// Slurm print, is blank for nodes that are in none.
std::vector<std::string> sinfo_row(const std::string& line, const std::vector<std::string>& columns) {
  std::vector<std::string> cells = sinfo_cells(line);
  const auto reservation = std::ranges::find(columns, "reservation");
  if (reservation != columns.end() && !cells.empty() && cells.size() + 1 == columns.size()) {
    cells.insert(cells.begin() + (reservation - columns.begin()), "");
  }
  return cells;
}

/// Whether a cell of this column of sinfo could have lost its end unnoticed, and would then give a wrong cluster.
bool could_hide_a_cut(const std::string& column, const std::string& cell) {
  const bool has_names = column == "nodelist" || column == "hostnames";
  return has_names ? !cell.ends_with(']') : column == "cpus" || column == "cores";
}

/// Reads the output of sinfo, in any format that lists the nodes. Line `heading` has the names of its columns.
void read_sinfo(const LoadedFile& file, const std::vector<std::string>& lines, std::size_t heading,
                SlurmCluster& cluster) {
  const std::vector<std::string> columns = sinfo_cells(lowered(lines[heading]));
  for (std::size_t i = heading + 1; i < lines.size(); ++i) {
    const std::vector<std::string> cells = sinfo_row(lines[i], columns);
    SlurmEntry entry{concat(file.name, ':', i + 1, ": ")};
    for (std::size_t column = 0; column < std::min(cells.size(), columns.size()); ++column) {
      entry.values.try_emplace(columns[column], cells[column]);
    }
    if (cells.empty() || entry.text("nodes") == "0" || lowered(lines[i]) == lowered(lines[heading])) {
      continue;
    }
    const std::vector<std::string> parts = split(entry.text("s:c:t"), ':');
    if (cells.size() < columns.size() || (entry.values.contains("s:c:t") && parts.size() != 3)) {
      throw InputError(entry.place + "this row has fewer columns than the heading, so it seems to be cut short");
    }
    if (parts.size() == 3) {
      entry.values.insert({{"sockets", parts[0]}, {"cores", parts[1]}, {"threads", parts[2]}});
    }
    for (const char* key : {"cpus", "sockets", "cores", "threads"}) {
      if (entry.text(key).find_first_of("+-") != std::string::npos) {
        throw InputError(entry.place + "the nodes of this row differ in their CPUs; use 'sinfo --Node --long'");
      }
    }
    if (i + 1 == lines.size() && could_hide_a_cut(columns.back(), cells.back())) {
      cluster.warnings.push_back(entry.place + "this row has no line end, so its last column may be cut short");
    }
    const char* key = entry.values.contains("nodelist") ? "nodelist" : "hostnames";
    if (const std::size_t count = entry.count({"nodes"}); count > 0 && count != entry.names(key).size()) {
      throw InputError(
          concat(entry.place, "the list does not have its ", count, " nodes, so it seems to be cut short"));
    }
    add_nodes(entry, key, "partition", file.name, cluster);
  }
}

/// Reads slurm.conf or topology.conf, with the files that they include.
class ConfigurationReader {
public:
  explicit ConfigurationReader(SlurmCluster& cluster) : cluster_(cluster) {}

  void read(const LoadedFile& file, int depth = 0) {
    const std::vector<std::string> lines = trimmed_lines(file.text);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      SlurmEntry entry{concat(file.name, ':', i + 1, ": ")};
      const auto content = [&] { return std::string(trimmed(lines[i].substr(0, lines[i].find('#')))); };
      std::string line = content();
      while (line.ends_with('\\') && i + 1 < lines.size()) {
        line.pop_back();
        line += line.ends_with(',') || line.ends_with('=') ? "" : " ";
        ++i;
        line += content();
      }
      const std::vector<std::string> words = blank_separated(without_blanks_at_equals(line));
      if (words.size() == 2 && same_word(words[0], "include")) {
        include(std::filesystem::path(file.name).parent_path(), words[1], entry.place, depth);
      } else if (!words.empty()) {
        entry.add(words);
        take(lowered(words[0].substr(0, words[0].find('='))), entry, file.name);
      }
    }
  }

private:
  static std::string without_blanks_at_equals(const std::string& line) {
    std::string joined;
    for (const std::string& part : split(line, '=')) {
      joined += part + '=';
    }
    joined.pop_back();
    return joined;
  }

  /// Reads an included file. A copy of slurm.conf may have that beside it, whatever path it names.
  void include(const std::filesystem::path& folder, const std::filesystem::path& path, const std::string& place,
               int depth) {
    if (constexpr int deepest = 10; depth == deepest) {
      throw InputError(place + "the files include each other without end");
    }
    for (const std::filesystem::path& candidate : {folder / path.filename(), folder / path}) {
      if (std::error_code error; std::filesystem::is_regular_file(candidate, error)) {
        return read(load(candidate), depth + 1);
      }
    }
    cluster_.warnings.push_back(place + "the included file " + shown(path.string()) +
                                " is not here; if it lists nodes, give it with --from");
  }

  /// Takes a line that begins with the key `kind`.
  void take(const std::string& kind, SlurmEntry& entry, const std::string& file) {
    const std::string name = entry.text(kind.c_str());
    if (name.find('=') != std::string::npos && (kind == "nodename" || kind == "switchname")) {
      throw InputError(entry.place + shown(name) + " is no name; a quotation mark or a value seems to be misplaced");
    }
    if (kind == "nodename" || kind == "partitionname") {
      entry.values.insert(defaults_[kind].begin(), defaults_[kind].end());
    }
    if (same_word(name, "default")) {
      defaults_[kind] = entry.values;
    } else if (kind == "nodename") {
      add_nodes(entry, "nodename", "partitions", file, cluster_);
    } else if (kind == "partitionname" || kind == "nodeset") {
      std::vector<std::string> members = entry.names("nodes");
      members.push_back("Feature=" + entry.text("feature"));
      (kind == "nodeset" ? cluster_.node_sets : cluster_.partitions)[name].insert(members.begin(), members.end());
    } else if (kind == "switchname") {
      // `scontrol show topology` lists all nodes below a higher switch, which are not wired to it.
      const std::vector<std::string> switches = entry.names("switches");
      cluster_.switches[name] = {switches.empty() ? entry.names("nodes") : std::vector<std::string>{}, switches};
      cluster_.topology_file = file;
    } else if (kind == "blockname") {
      throw InputError(entry.place + "a topology of blocks does not say how the nodes are wired; leave this file out");
    }
  }

  SlurmCluster& cluster_;
  std::map<std::string, std::map<std::string, std::string>> defaults_; ///< The values of the DEFAULT lines, by kind.
};

} // namespace

void SlurmCluster::add(const std::string& name, const Node& node) {
  if (Node& known = nodes.try_emplace(name, node).first->second; node.known > known.known) {
    known = node;
  }
  if (nodes.size() > limits::hosts) {
    throw InputError(concat(node.file, ": more nodes than the limit of ", limits::hosts));
  }
}

bool read_slurm_file(const LoadedFile& file, SlurmCluster& cluster) {
  const std::vector<std::string> lines = trimmed_lines(file.text);
  const auto begins_with_any = [&](std::initializer_list<const char*> keys) {
    return std::ranges::any_of(lines, [&](const std::string& line) {
      const std::string key = lowered(trimmed(line.substr(0, line.find('='))));
      return line.find('=') != std::string::npos && std::ranges::count(keys, key) > 0;
    });
  };
  const auto heading = std::ranges::find_if(lines, [](const std::string& line) {
    const std::vector<std::string> cells = sinfo_cells(lowered(line));
    return !line.starts_with('#') && std::ranges::count(cells, "jobid") == 0 &&
           std::ranges::count(cells, "nodelist") + std::ranges::count(cells, "hostnames") > 0;
  });
  const bool has_scontrol_keys = std::ranges::any_of(lines, [](const std::string& line) {
    const std::string text = lowered(line.substr(0, line.find('#')));
    return text.find("cputot=") != std::string::npos || text.find(" arch=") != std::string::npos;
  });
  if (begins_with_any({"nodename"}) && has_scontrol_keys) {
    read_scontrol(file, lines, cluster);
  } else if (begins_with_any(
                 {"nodename", "switchname", "blockname", "partitionname", "clustername", "slurmctldhost"})) {
    ConfigurationReader(cluster).read(file);
  } else if (heading != lines.end()) {
    read_sinfo(file, lines, static_cast<std::size_t>(heading - lines.begin()), cluster);
  } else {
    return false;
  }
  return true;
}

} // namespace parareal
