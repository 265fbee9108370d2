// Loads a platform, which is SimGrid's XML description of the hosts and the network to simulate.
#pragma once

#include "numerics/io/source.hpp"
#include "simulator/exchange.hpp"
#include "system/process.hpp"

namespace parareal {

/// A platform that has been checked, and mended so that SimGrid can read it. It owns a temporary copy of the XML.
class Platform {
public:
  /// Loads a platform file, or one that ships with parareal by its name. Throws InputError with the cause and the
  /// remedy.
  explicit Platform(const std::string& file_or_name) : Platform(locate(file_or_name)) {}
  /// Loads a platform from XML that is already in memory. Throws InputError with the cause and the remedy.
  explicit Platform(const LoadedFile& xml);

  /// Returns the XML in a file, or else of the shipped platform with this name. Throws InputError if there is neither.
  [[nodiscard]] static LoadedFile locate(const std::string& file_or_name);

  /// The file's path or the shipped platform's name, as messages and records show it.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// All hosts, usable or not, in the natural order of their names: node-2 comes before node-10.
  [[nodiscard]] const std::vector<exchange::Host>& hosts() const { return hosts_; }
  /// The flops per second of the fastest usable host. A solve takes exactly its cost on a host of this speed.
  [[nodiscard]] double fastest_speed() const;
  /// Returns a route for each pair of host names in `ends`: from element 0 to 1, from 2 to 3, and so on.
  [[nodiscard]] std::vector<exchange::Route> routes(const std::vector<std::string>& ends) const;

  /// The path of the mended copy of the XML, which SimGrid reads.
  [[nodiscard]] std::string file() const { return directory_.path() / "platform.xml"; }
  /// SimGrid's options for this platform: those of its own <config>, and those that select the network model.
  [[nodiscard]] const std::map<std::string, std::string>& settings() const { return settings_; }
  /// Whether the network model is the neutral one, in which a message takes only its latency and its size over the
  /// bandwidth. It is false if the platform's <config> names a model or correction factors.
  [[nodiscard]] bool neutral() const { return neutral_; }
  /// The measured times of messages, which correct the neutral model. They have no points unless the file gives them.
  [[nodiscard]] const MessageCurves& curves() const { return curves_; }
  /// Returns the warnings about the file, and one more if ranks that share a host must talk over its network link.
  /// `hosts` has the host of each rank.
  [[nodiscard]] std::vector<std::string> warnings_for(const std::vector<std::string>& hosts) const;

private:
  /// Runs the helper program `probe` on this platform, and returns its output. Throws InputError if SimGrid cannot load
  /// the platform.
  [[nodiscard]] std::string ask_probe(const std::vector<std::string>& arguments) const;

  std::string name_;
  ScratchDirectory directory_;
  std::vector<exchange::Host> hosts_;
  std::map<std::string, std::string> settings_;
  bool neutral_ = true;
  MessageCurves curves_;
  std::vector<std::string> warnings_;
};

} // namespace parareal
