// A user's platform XML, checked and made fit for SimGrid.
#pragma once

#include "numerics/io/source.hpp"
#include "simulator/exchange.hpp"
#include "system/process.hpp"

namespace parareal {

class Platform {
public:
  /// A file, or the name of a platform that ships with parareal. Throws InputError with the cause and the remedy.
  explicit Platform(const std::string& file_or_name) : Platform(locate(file_or_name)) {}
  explicit Platform(const LoadedFile& xml);

  [[nodiscard]] static LoadedFile locate(const std::string& file_or_name);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// In natural order: node-2 comes before node-10.
  [[nodiscard]] const std::vector<exchange::Host>& hosts() const { return hosts_; }
  /// Of the usable hosts. Costs hold at this speed.
  [[nodiscard]] double fastest_speed() const;
  /// Between hosts 0 and 1 of the list, 2 and 3, and so on.
  [[nodiscard]] std::vector<exchange::Route> routes(const std::vector<std::string>& ends) const;

  /// The cleaned copy that SimGrid reads.
  [[nodiscard]] std::string file() const { return directory_.path() / "platform.xml"; }
  /// The platform's own <config>, and the neutral network model unless that names another.
  [[nodiscard]] const std::map<std::string, std::string>& settings() const { return settings_; }
  [[nodiscard]] bool neutral() const { return neutral_; }
  /// About the file, and about ranks on these hosts, where a host is listed once for each of its ranks.
  [[nodiscard]] std::vector<std::string> warnings_for(const std::vector<std::string>& hosts) const;

private:
  [[nodiscard]] std::string ask_probe(const std::vector<std::string>& arguments) const;

  std::string name_;
  ScratchDirectory directory_;
  std::vector<exchange::Host> hosts_;
  std::map<std::string, std::string> settings_;
  bool neutral_ = true;
  std::vector<std::string> warnings_;
};

} // namespace parareal
