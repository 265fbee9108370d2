#include "numerics/io/matrix_market.hpp"

#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <cmath>

namespace parareal {
namespace {

using Entry = MatrixEntries::Entry;

/// What the first line of a Matrix Market file says about how the matrix is stored.
struct Banner {
  bool dense = false;   ///< Whether the file lists all values column by column, without indices.
  bool pattern = false; ///< Whether the file lists only positions, each of which has the value 1.
  /// The factor on an entry's image across the diagonal: 1 if symmetric, −1 if skew-symmetric, and 0 if general.
  double mirror = 0;
  std::string text; ///< The format in words, for reports.
};

/// Parses the first line of a Matrix Market file. Throws InputError if it is missing or names an unsupported form.
Banner read_banner(const LoadedFile& file) {
  Scanner in(file.text, file.name);
  const std::string start = lowered(in.peek().substr(0, 32));
  if (start != "%%matrixmarket" && start != "%matrixmarket") {
    in.fail("this is not a Matrix Market file: it should begin with %%MatrixMarket");
  }
  in.word("the banner");
  const auto one_of = [&](const char* what, std::initializer_list<std::string_view> known) {
    std::string word = in.at_line_end() ? "general" : lowered(in.word(what));
    if (std::ranges::find(known, word) == known.end()) {
      in.fail(concat("the banner's ", what, " ", shown(word), " is not supported"));
    }
    return word;
  };
  one_of("object", {"matrix"});
  const std::string layout = one_of("format", {"coordinate", "array"});
  const std::string field = one_of("field", {"real", "double", "integer", "pattern"});
  const std::string symmetry = one_of("symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (layout == "array" && field == "pattern") {
    in.fail("an array cannot be a pattern");
  }
  return {layout == "array", field == "pattern",
          symmetry == "general"          ? 0.0
          : symmetry == "skew-symmetric" ? -1.0
                                         : 1.0,
          concat("Matrix Market ", layout, ' ', field, ' ', symmetry)};
}

/// Reads an integer, and throws InputError unless it is from `least` to `most`. `what` names it in the message.
std::uint32_t read_index(Scanner& in, const char* what, std::int64_t least, std::size_t most) {
  const std::int64_t value = in.integer(what);
  if (value < least || static_cast<std::size_t>(value) > most) {
    in.fail(concat(what, " is ", value, ", out of the range ", least, " to ", most));
  }
  return static_cast<std::uint32_t>(value);
}

/// Sorts the entries by column and then by row, sums those at the same position, and removes zeros.
void sum_repeats(std::vector<Entry>& entries) {
  const auto key = [](const Entry& entry) { return std::pair(entry.column, entry.row); };
  std::ranges::stable_sort(entries, {}, key);
  std::size_t kept = 0;
  for (const Entry& entry : entries) {
    if (kept > 0 && key(entries[kept - 1]) == key(entry)) {
      entries[kept - 1].value += entry.value;
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
  std::erase_if(entries, [](const Entry& entry) { return entry.value == 0; });
}

} // namespace

MatrixEntries parse_matrix_market(const LoadedFile& file) {
  const Banner banner = read_banner(file);
  Scanner in(file.text, file.name, '%');
  const std::uint32_t rows = read_index(in, "the number of rows", 0, limits::unknowns);
  const std::uint32_t columns = read_index(in, "the number of columns", 0, limits::unknowns);
  if (banner.mirror != 0 && rows != columns) {
    in.fail(concat("a symmetric matrix must be square, not ", rows, " by ", columns));
  }
  const std::int64_t diagonal = banner.mirror < 0 ? 0 : 1;
  const std::int64_t dense_count =
      banner.mirror == 0 ? std::int64_t{rows} * columns : std::int64_t{rows} * (rows - 1 + 2 * diagonal) / 2;
  const std::size_t count =
      banner.dense ? in.checked(dense_count, 2, "the number of entries") : in.count(4, "the number of entries");
  if (count > limits::entries) {
    in.fail(concat("more entries than the limit of ", limits::entries));
  }
  in.end_line("the sizes");

  MatrixEntries matrix{rows, columns, {}, banner.text, in.line_of(in.place())};
  std::array<bool, 2> triangles_seen{};
  std::uint32_t row = diagonal == 0 ? 1 : 0;
  std::uint32_t column = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (!banner.dense) {
      row = read_index(in, "a row index", 1, rows) - 1;
      column = read_index(in, "a column index", 1, columns) - 1;
      if (!banner.pattern && in.at_line_end()) {
        in.fail("the line is truncated: the entry has no value");
      }
    }
    const double value = banner.pattern ? 1 : in.real("a value");
    matrix.entries.push_back({column, row, value});
    if (banner.mirror != 0 && row != column) {
      matrix.entries.push_back({row, column, banner.mirror * value});
      triangles_seen.at(row < column ? 1 : 0) = true;
    }
    if (!banner.dense) {
      in.end_line("an entry");
    } else if (++row == rows) {
      ++column;
      row = banner.mirror == 0 ? 0 : column + (diagonal == 0 ? 1 : 0);
    }
  }
  if (!in.at_end()) {
    in.word("");
    in.fail(concat("the file has more than the ", count, " entries that its header counts"));
  }
  const std::size_t nonzeros =
      matrix.entries.size() - static_cast<std::size_t>(std::ranges::count(matrix.entries, 0, &Entry::value));
  sum_repeats(matrix.entries);
  if (triangles_seen[0] && triangles_seen[1] && matrix.entries.size() < nonzeros) {
    in.fail("a symmetric file lists entries on both sides of the diagonal; keep one triangle, or write 'general'");
  }
  if (std::ranges::any_of(matrix.entries, [](const Entry& entry) { return !std::isfinite(entry.value); })) {
    in.fail("repeated entries add up to infinity");
  }
  return matrix;
}

} // namespace parareal
