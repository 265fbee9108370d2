#include "run_summary.hpp"

#include "table.hpp"

#include <fmt/format.h>

namespace parareal {

std::string basis_of(const Json& record) {
  return record.at("backend") == "smpi"    ? "simulated"
         : record.at("cost").at("imposed") ? "real with imposed costs"
                                           : "real";
}

double speedup_of(const Json& record) {
  return record.at("sequential").at("seconds").get<double>() / record.at("seconds").get<double>();
}

Json row_of(const Json& record) {
  Json row{{"basis", basis_of(record)},
           {"where", record.at(record.contains("platform") ? "platform" : "host").at("name")}};
  for (const char* key : {"schedule", "ranks", "slices", "converged", "iterations", "fine_solves", "seconds"}) {
    row[key] = record.at(key);
  }
  row["sequential_seconds"] = record["sequential"]["seconds"];
  row["speedup"] = record["converged"] ? Json(speedup_of(record)) : Json();
  row["cost_fine"] = record["cost"].at("fine");
  row["cost_coarse"] = record["cost"].at("coarse");
  return row;
}

std::string summary_of(const Json& record) {
  std::string text;
  const auto line = [&](const char* label, const std::string& content) { text += labelled(label, content); };
  const auto number = [&](const char* path) { return record.at(Json::json_pointer(path)).get<double>(); };
  const auto word = [&](const char* path) { return record.at(Json::json_pointer(path)).get<std::string>(); };
  const bool simulated = record["backend"] == "smpi";
  line("problem",
       fmt::format("{}, {} unknowns, {} slices", word("/options/problem"), number("/unknowns"), number("/slices")));
  line("run", fmt::format("{} on {} {} rank{}{}", word("/schedule"), number("/ranks"), simulated ? "simulated" : "real",
                          record["ranks"] == 1 ? "" : "s",
                          simulated ? fmt::format(" of {}, {} numerics", word("/platform/name"), word("/numerics"))
                          : record.value("batched", false) ? ", batched with " + word("/host/simd")
                                                           : ""));
  line("iterations", fmt::format("{} ({} fine solves), {}", number("/iterations"), number("/fine_solves"),
                                 record["stopped"]     ? "STOPPED; continue with --resume"
                                 : record["converged"] ? "converged"
                                                       : "NOT CONVERGED within --max-iterations"));
  line("time", fmt::format("{:.4g} s ({}), after {:.2g} s of set-up", number("/seconds"), basis_of(record),
                           number("/setup_seconds")));
  if (record["stopped"]) {
    return text;
  }
  line("per slice", fmt::format("F {:.3g} s, G {:.3g} s ({})", number("/cost/fine"), number("/cost/coarse"),
                                record["cost"]["imposed"] ? "imposed" : "measured"));
  if (record["schedule"] != "sequential" && record["converged"] && record["options"]["resume"] == false) {
    line("speedup", fmt::format("{:.2f} over sequential stepping, which takes {:.4g} s ({}){}", speedup_of(record),
                                number("/sequential/seconds"), word("/sequential/basis"),
                                speedup_of(record) < 1 ? ": this run is SLOWER" : ""));
  }
  line("end state", fmt::format("min {:.8g}, max {:.8g}, mean {:.8g}", number("/final/min"), number("/final/max"),
                                number("/final/mean")));
  if (record.contains("error_vs_sequential")) {
    line("error", fmt::format("{:.2g} against the sequential solution", number("/error_vs_sequential")));
  }
  for (const Json& path : record.value("results", Json::array())) {
    line("results", path);
  }
  return text;
}

} // namespace parareal
