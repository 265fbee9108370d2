#pragma once

#include "numerics/mesh/parts.hpp"
#include "system/json.hpp"

namespace parareal {

struct MeshSummary {
  struct Group {
    std::int64_t tag = 0;
    std::string name;
    const char* member_kind = ""; ///< "facets" or "cells"
    std::size_t members = 0;
  };
  std::string file_format;
  int dimension = 0;
  std::size_t vertices = 0;
  std::size_t cells = 0;
  double volume = 0;
  std::size_t unused_nodes = 0;
  std::size_t outer_facets = 0;
  std::size_t untagged_outer_facets = 0;
  std::size_t untagged_facets = 0;
  std::vector<Group> boundaries;
  std::vector<Group> regions;
  MeshLayout layout;
};

struct MatrixSummary {
  std::string file_format;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t nonzeros = 0;
  double frobenius = 0;
};

struct PlatformSummary {
  /// Hosts that are alike.
  struct Group {
    std::string first;
    std::size_t hosts = 0;
    std::size_t cores = 0;
    double speed = 0;
    std::string unusable;
    std::string last;
  };
  std::size_t hosts = 0;
  std::size_t cores = 0;
  std::optional<std::vector<Group>> groups{}; ///< these two if SimGrid could load it
  std::optional<std::string> network_model{};
};

struct TableSummary {
  struct Column {
    std::size_t number = 0; ///< from 1
    std::string name;
    std::optional<double> first{}; ///< these three unless it holds text, or only missing values
    std::optional<double> min{};
    std::optional<double> max{};
    std::size_t missing = 0;
  };
  struct Gap {
    std::size_t line = 0; ///< of the row after it
    double from = 0;
    double seconds = 0;
  };
  std::string file_format;
  std::size_t rows = 0;
  std::optional<std::string> start{}; ///< the first row's date and time
  bool typical_year = false;
  double first = 0; ///< these three are of the argument
  double last = 0;
  double step = 0;
  std::optional<std::size_t> default_column{};
  std::vector<Column> columns{};
  std::vector<Gap> gaps{};
};

struct Inspection {
  std::variant<MeshSummary, MatrixSummary, PlatformSummary, TableSummary> content;
  std::vector<std::string> warnings{};
  std::optional<std::string> command{};
};
void describe(const JsonNode& json, Box& box);
void describe(const JsonNode& json, MeshSummary::Group& group);
void describe(const JsonNode& json, PlatformSummary::Group& group);
void describe(const JsonNode& json, TableSummary::Column& column);
void describe(const JsonNode& json, TableSummary::Gap& gap);
void describe(const JsonNode& json, Inspection& inspection);

/// What a mesh, matrix, platform or table file holds. A shipped platform's name will do too.
[[nodiscard]] Inspection inspect(const std::string& path);
[[nodiscard]] std::string inspection_text(const Inspection& inspection);

} // namespace parareal
