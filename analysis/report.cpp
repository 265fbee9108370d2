#include "analysis/report.hpp"

#include "analysis/report_content.hpp"
#include "numerics/io/markup.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "system/process.hpp"

#include <fmt/format.h>
#include <regex>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// Debian ships Vega as separate AMD modules. These are the ones that draw charts, each after those it needs.
constexpr std::array vega_modules{
    "util",       "time",       "format",     "loader",          "dataflow",  "canvas",  "scale",
    "scenegraph", "expression", "statistics", "selection",       "functions", "runtime", "event-selector",
    "parser",     "transforms", "encode",     "view-transforms", "view"};

/// JavaScript that stands in for an AMD loader, so that Vega's modules can be pasted into the page one after another.
constexpr const char* module_loader = R"(const modules = {};
function define(names, build) { build(...names.map((name) => modules[name])); }
define.amd = true;)";

/// Returns an HTML heading and a list of the entries that are not empty, each inside an element named `tag`. If there
/// are none, it returns an empty string.
std::string list_of(const char* heading, const char* tag, const std::vector<std::string>& entries) {
  std::string html;
  for (const std::string& entry : entries) {
    html += entry.empty() ? "" : fmt::format("<li><{0}>{1}</{0}></li>\n", tag, xml_text(entry));
  }
  return html.empty() ? "" : fmt::format("<h2>{}</h2>\n<ul>\n{}</ul>\n", heading, html);
}

/// Returns the page's script elements: the charts' data as JSON, then Vega and the code that draws them.
std::string scripts_for(const Charts& charts) {
  std::string html = "<script type=\"application/json\" id=\"data\">";
  for (const char c : json_line(charts)) {
    html += c == '<' ? "\\u003c" : std::string(1, c); // With "<" escaped, no text can end the element.
  }
  html += fmt::format(
      "</script>\n<script>\n/* Vega: BSD 3-clause licence, University of Washington Interactive Data Lab */\n{}\n",
      module_loader);
  for (const char* name : vega_modules) {
    const std::string code = read_file(fs::path(PARAREAL_VEGA_DIR) / fmt::format("vega-{}.min.js", name));
    html += fmt::format("modules.exports = modules['vega-{0}'] = modules['vega-{0}s'] = {{}};\n",
                        name); // The modules refer to each other both with and without a final "s".
    html += code.substr(0, code.rfind("//# sourceMappingURL"));
  }
  return html + read_file(installed(PARAREAL_SHARE "/page/report.js")) + "</script>\n";
}

} // namespace

void require_charts() {
  if (!fs::exists(fs::path(PARAREAL_VEGA_DIR) / "vega-view.min.js")) {
    throw InputError("reports need Vega: install it (on Debian, libjs-vega) and build again");
  }
}

bool is_table_of_report(const fs::path& path, const fs::path& file) {
  static const std::regex table(
      R"(-(runs|ranks|assessment|ladder|bounds|sweep|validation|errors|messages|resembling|table-\d)(-\d+)?\.csv)");
  const std::string stem = fs::path(path).replace_extension().string();
  return file.string().starts_with(stem) && std::regex_match(file.string().substr(stem.size()), table);
}

void write_report(const std::vector<Document>& documents, const std::string& path) {
  ReportContent content = content_of(documents);
  std::string html =
      fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
                  "content=\"width=device-width\">\n<title>parareal report</title>\n<style>\n{}</style>\n</head>\n"
                  "<body>\n<h1>parareal report</h1>\n",
                  read_file(installed(PARAREAL_SHARE "/page/report.css")));
  for (const std::string& verdict : content.verdicts) {
    html += fmt::format("<p class=\"verdict\">{}</p>\n", xml_text(verdict));
  }
  html += "<div id=\"solution\"></div>\n";
  std::string theory;
  std::map<std::string, int> uses;
  for (const Table& table : content.tables) {
    (table.name == "bounds" ? theory : html) += html_of(table);
    const int use = ++uses[table.name];
    const std::string file = fmt::format("{}-{}{}.csv", fs::path(path).replace_extension().string(), table.name,
                                         use > 1 ? fmt::format("-{}", use) : "");
    if (!is_table_of_report(path, file)) {
      throw std::logic_error("is_table_of_report does not know the table " + table.name);
    }
    // The user has not named this file, so it is replaced only if its first headings show it to be an earlier report's.
    const std::string headings = table.csv.substr(0, table.csv.find(',', table.csv.find(',') + 1));
    if (std::error_code error; fs::exists(file, error) && !begins_with(file, headings)) {
      content.warnings.push_back(file + " is not a table of an earlier report, so it was left as it is");
    } else {
      write_file(file, table.csv);
    }
  }
  html += "<div id=\"charts\"></div>\n" + theory + list_of("Warnings", "span", content.warnings) +
          list_of("Machine", "span", content.machines) + list_of("Commands", "code", content.commands);
  write_file(path, html + scripts_for(content.charts) + "</body>\n</html>\n");
}

} // namespace parareal
