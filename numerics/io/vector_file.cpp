#include "numerics/io/vector_file.hpp"

#include "numerics/io/matrix_market.hpp"
#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

constexpr std::string_view separators = ",;";

/// Returns whether the word, without any separators at its end, is a number with a decimal comma, such as "1,5".
bool has_decimal_comma(std::string_view word) {
  while (!word.empty() && separators.find(word.back()) != std::string_view::npos) {
    word.remove_suffix(1);
  }
  std::string pointed(word);
  std::ranges::replace(pointed, ',', '.');
  return pointed != word && to_real(pointed);
}

/// One line of a vector file, split into fields.
struct Row {
  std::vector<std::string_view> fields; ///< The fields, without their quotes.
  bool separated = false;               ///< Whether commas or semicolons separate the fields, and not only blanks.
};

/// Splits a line at blanks, commas and semicolons outside quotes. In a line with semicolons between its fields, a comma
/// belongs to its field. Throws InputError through `in` for an empty field or an unclosed quote.
Row row_of(std::string_view line, const Scanner& in) {
  const bool semicolons = line.substr(0, line.find_last_not_of("; \t") + 1).find(';') != std::string_view::npos;
  const auto separates = [&](std::size_t at) { return line[at] == ';' || (line[at] == ',' && !semicolons); };
  Row row;
  std::size_t pending = 0; // The number of separators since the last field.
  for (std::size_t at = 0; at < line.size() && line[at] != '#';) {
    if (blank_at(line, at) > 0 || separates(at)) {
      pending += separates(at) ? 1U : 0U;
      at += std::max<std::size_t>(blank_at(line, at), 1);
      continue;
    }
    if (pending > (row.fields.empty() ? 0U : 1U)) {
      in.fail(concat("expected a value, but field ", row.fields.size() + 1, " is empty"));
    }
    row.separated = row.separated || pending > 0;
    pending = 0;
    const std::size_t begin = at;
    if (line[at] == '"' || line[at] == '\'') {
      at = line.find(line[at], at + 1) + 1;
      if (at == 0) {
        in.fail("a quoted value must end with its quote");
      }
      row.fields.push_back(trimmed(line.substr(begin + 1, at - begin - 2)));
      continue;
    }
    while (at < line.size() && blank_at(line, at) == 0 && !separates(at) && line[at] != '#') {
      ++at;
    }
    row.fields.push_back(line.substr(begin, at - begin));
  }
  return row;
}

/// Returns whether every field looks like a column's name, rather than a number or a missing value.
bool is_heading(const Row& row) {
  return std::ranges::all_of(row.fields, [](std::string_view field) {
    const std::string name = lowered(field);
    return !name.empty() && !to_real(name) && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
           name.find_first_of("+-.") != 0 && name != "na" && name != "nan" && name != "inf" && name != "infinity";
  });
}

bool is_time_heading(std::string_view field) { return same_word(field, "time") || same_word(field, "t"); }

/// Throws InputError through `in` if any word of the line looks like a number with a decimal comma.
void refuse_decimal_commas(std::string_view line, const Scanner& in) {
  for (Scanner words(line, "", '#'); line.find(',') != std::string_view::npos && !words.at_end();) {
    if (const std::string_view word = words.word(""); has_decimal_comma(word)) {
      in.fail(concat(shown(word), " has a decimal comma; write a point, or a blank after a comma between two values"));
    }
  }
}

/// Appends the row's fields from `first` on to `values`. Throws InputError through `in` unless all are finite numbers.
void append_values(const Row& row, std::size_t first, const Scanner& in, std::vector<double>& values) {
  for (std::size_t i = first; i < row.fields.size(); ++i) {
    const std::optional<double> value = to_stored_real(row.fields[i]);
    if (!value) {
      in.fail("expected a value, but " + why_not_real(row.fields[i]));
    }
    values.push_back(*value);
  }
}

/// Parses a vector from plain numbers or from one row of CSV. Throws InputError for a CSV table of several rows and
/// columns.
std::vector<double> parse_plain(const LoadedFile& file) {
  std::vector<double> values;
  Scanner in(file.text, file.name, '#');
  std::size_t rows = 0;
  bool timed = false;
  bool separated = false;
  for (bool first = true; !in.at_end(); first = false) {
    const std::string_view line = in.line();
    const Row row = row_of(line, in);
    if (first && is_heading(row) && !in.at_end()) {
      timed = row.separated && is_time_heading(row.fields[0]);
      continue;
    }
    refuse_decimal_commas(line, in);
    separated = separated || row.separated;
    rows += row.fields.empty() ? 0U : 1U;
    if (rows > 1 && (separated || timed)) {
      in.fail("this is a table of several rows and columns; keep the one row or column that you want");
    }
    append_values(row, timed ? 1 : 0, in, values);
  }
  return values;
}

} // namespace

std::vector<double> parse_vector(const LoadedFile& file, const std::function<void(std::size_t)>& check_size) {
  if (kind_of(file.text) != FileKind::matrix_market) {
    std::vector<double> values = parse_plain(file);
    check_size(values.size());
    return values;
  }
  const MatrixEntries matrix = parse_matrix_market(file);
  if (matrix.rows != 1 && matrix.columns != 1) {
    throw InputError(concat(file.name, ':', matrix.size_line, ": mismatched sizes: expected one row or column, not ",
                            matrix.rows, " by ", matrix.columns));
  }
  check_size(matrix.rows * matrix.columns);
  std::vector<double> values(matrix.rows * matrix.columns);
  for (const MatrixEntries::Entry& entry : matrix.entries) {
    values[entry.row + entry.column] = entry.value;
  }
  return values;
}

void parse_rows(const LoadedFile& file, const std::function<void(const std::vector<double>&)>& on_row) {
  Scanner in(file.text, file.name, '#');
  std::vector<double> values;
  for (std::size_t width = 0; !in.at_end();) {
    const std::string_view line = in.line();
    const Row row = row_of(line, in);
    if (row.fields.empty() || (width == 0 && is_heading(row))) {
      // A later column that is headed by a capital T is more likely a temperature.
      const auto names_time = [](std::string_view name) { return is_time_heading(name) && name != "T"; };
      if (std::ranges::any_of(row.fields, names_time) && !is_time_heading(row.fields[0])) {
        in.fail("the time must be the first column");
      }
      continue;
    }
    if (line.find_first_of(" \t") != std::string_view::npos && row.fields.size() > 2) {
      refuse_decimal_commas(line, in); // Without blanks, "1,5" is a row of two numbers.
    }
    if (width != 0 && row.fields.size() != width) {
      in.fail(concat("this row has ", row.fields.size(), " numbers, but those before it have ", width));
    }
    width = row.fields.size();
    values.clear();
    append_values(row, 0, in, values);
    on_row(values);
  }
}

bool is_bare_row(const LoadedFile& file) {
  Scanner in(file.text, file.name, '#');
  return !in.at_end() && row_of(in.line(), in).separated && in.at_end();
}

} // namespace parareal
