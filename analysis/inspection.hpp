// Summarises a mesh, a matrix, a platform or a data table, for `parareal inspect`.
#pragma once

#include "numerics/io/table_file.hpp"
#include "numerics/mesh/parts.hpp"
#include "simulator/ping_pong.hpp"
#include "system/json.hpp"

namespace parareal {

/// What a mesh file holds. A facet is a face of a tetrahedron, or an edge of a triangle.
struct MeshSummary {
  /// A tagged boundary or region of the mesh, which options can refer to by its tag or its name.
  struct Group {
    std::int64_t tag = 0;         ///< The number that marks the group in the file.
    std::string name;             ///< The group's name in the file, or an empty string.
    const char* member_kind = ""; ///< What the group consists of: "facets" for a boundary, or "cells" for a region.
    std::size_t members = 0;      ///< The number of facets or cells in the group.
  };
  std::string file_format;  ///< The file's format in words.
  int dimension = 0;        ///< It is 3 if the cells are tetrahedra, and 2 if they are triangles.
  std::size_t vertices = 0; ///< The number of nodes that are a corner of some cell.
  std::size_t cells = 0;    ///< The number of tetrahedra or triangles.
  double volume = 0;        ///< The total volume of the cells, or the area of triangles, in the file's unit of length.
  std::size_t unused_nodes = 0;          ///< The number of nodes in the file that are no cell's corner.
  std::size_t outer_facets = 0;          ///< The number of facets on the mesh's surface, which belong to one cell only.
  std::size_t untagged_outer_facets = 0; ///< The number of facets on the surface that are in no boundary.
  std::size_t untagged_facets = 0;       ///< The number of facets that the file lists with no tag.
  std::vector<Group> boundaries;         ///< The tagged groups of facets, in the order of their tags.
  std::vector<Group> regions;            ///< The tagged groups of cells, in the order of their tags.
  MeshLayout layout; ///< The bounding box, the connected parts, and defects such as overlapping cells.
};

/// The facts about a Matrix Market file that `parareal inspect` shows, such as its size. It holds no entries.
struct MatrixSummary {
  std::string file_format; ///< The file's format in words, such as "Matrix Market coordinate real general".
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t nonzeros = 0; ///< The number of non-zero entries, counting both triangles of a symmetric matrix.
  double frobenius = 0;     ///< The Frobenius norm, which is the square root of the sum of all squared entries.
};

/// What a SimGrid platform file holds: the hosts of a cluster to simulate.
struct PlatformSummary {
  /// The hosts that have the same cores and speed, and are all usable or all unusable for the same reason.
  struct Group {
    std::string first;     ///< The name of the group's first host.
    std::size_t hosts = 0; ///< The number of hosts in the group.
    std::size_t cores = 0; ///< The number of cores of each host.
    double speed = 0;      ///< The speed of each core, in floating-point operations per second.
    std::string unusable;  ///< Why no rank can run on these hosts. It is empty if they are usable.
    std::string last;      ///< The name of the group's last host.
  };
  std::size_t hosts = 0; ///< The number of all hosts.
  std::size_t cores = 0; ///< The number of cores of all hosts together.
  /// The hosts, grouped by kind. It is empty unless SimGrid could load the platform.
  std::optional<std::vector<Group>> groups{};
  /// The name of the SimGrid network model that the file chooses, or "neutral" for the default, in which a message
  /// takes latency + size / bandwidth, or "measured" if the file has curves. It is empty unless SimGrid could load the
  /// platform.
  std::optional<std::string> network_model{};
  std::optional<std::vector<SimulatedMessage>> messages{}; ///< It is empty without --message-bytes.
};

/// Writes what a simulated benchmark has found for one size of message.
void describe(const JsonNode& json, SimulatedMessage& message);

/// What a file of tabulated data holds, such as a weather file. Each row has an argument, which is its time in seconds
/// since the first row if it has a time stamp, and otherwise its first number.
struct TableSummary {
  /// One column of values. `first`, `min` and `max` are empty if it holds text, or only missing values.
  struct Column {
    std::size_t number = 0;        ///< The column's position in the file, counted from 1.
    std::string name;              ///< The column's heading.
    std::optional<double> first{}; ///< The first value that is not missing.
    std::optional<double> min{};   ///< The smallest value.
    std::optional<double> max{};   ///< The largest value.
    std::size_t missing = 0;       ///< The number of rows in which the value is missing.
  };
  /// A stretch of time between two rows that is more than one and a half times their usual spacing.
  struct Gap {
    std::size_t line = 0; ///< The line of the file that holds the row after the gap.
    double from = 0;      ///< The time of the row before the gap, in seconds since the first row.
    double seconds = 0;   ///< The length of the gap.
  };
  std::string file_format;            ///< "EPW" for an EnergyPlus weather file, "time-stamped" or "plain".
  std::size_t rows = 0;               ///< The number of rows of data.
  std::optional<std::string> start{}; ///< The first row's date and time, if it has a date.
  /// Whether the table is a typical meteorological year, whose months come from different years and are read as one.
  bool typical_year = false;
  double first = 0; ///< The argument of the first row.
  double last = 0;  ///< The last argument that the table covers, which is normally that of its last row.
  double step = 0;  ///< The median spacing of the rows' arguments.
  /// The column that is read if the user names none, counted from 1. It is empty if there is no clear choice.
  std::optional<std::size_t> default_column{};
  std::vector<Column> columns{}; ///< The columns that hold values, and not the rows' arguments.
  std::vector<Gap> gaps{};       ///< The gaps in the order of time. A table without time stamps has none.
};

/// The result of `parareal inspect` for one file.
struct Inspection {
  /// The summary, whose type depends on the kind of file.
  std::variant<MeshSummary, MatrixSummary, PlatformSummary, TableSummary> content;
  std::vector<std::string> warnings{};  ///< What looked doubtful in the file.
  std::optional<std::string> command{}; ///< The command line that asked for this result.
};
/// Writes a bounding box as JSON, by its corners `min` and `max`.
void describe(const JsonNode& json, Box& box);
/// Writes a mesh's boundary or region as JSON.
void describe(const JsonNode& json, MeshSummary::Group& group);
/// Writes a group of like hosts as JSON.
void describe(const JsonNode& json, PlatformSummary::Group& group);
/// Writes the summary of a table's column as JSON.
void describe(const JsonNode& json, TableSummary::Column& column);
/// Writes a gap between a table's rows as JSON.
void describe(const JsonNode& json, TableSummary::Gap& gap);
/// Writes an inspection as the JSON of `parareal inspect`.
void describe(const JsonNode& json, Inspection& inspection);

/// Reads a mesh, matrix, platform or table file, whose kind it recognises by the content, and summarises it. `path` may
/// also be the name of a platform that ships with parareal. Throws InputError if the file cannot be read.
/// `hints` say how a table is written, and have no effect on other files.
[[nodiscard]] Inspection inspect(const std::string& path, const TableHints& hints = {});
/// Returns the inspection as lines and tables for the terminal.
[[nodiscard]] std::string inspection_text(const Inspection& inspection);

} // namespace parareal
