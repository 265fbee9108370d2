#include "numerics/io/sheet.hpp"

#include "numerics/io/delimited.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <set>
#include <tuple>

namespace parareal {
namespace {

using Line = Sheet::Line;

/// What marks a line as a row of data: whether it is a time stamp rather than a leading number, and its column.
using RowKey = std::pair<bool, std::size_t>;

bool is_comment(const Fields& fields) { return fields[0].starts_with('#'); }
bool begins_with_digit(std::string_view field) { return !field.empty() && field[0] >= '0' && field[0] <= '9'; }
bool has_number(std::span<const std::string_view> fields) {
  return std::ranges::any_of(fields, [](auto field) { return field_number(field).has_value(); });
}

/// Finds the time stamp or leading number that marks a line as a row of data. Returns nothing for any other line.
std::optional<RowKey> key_of(const Fields& fields, std::string_view time_format) {
  if (const std::optional<std::size_t> column = time_column(fields, time_format)) {
    return RowKey{true, *column};
  }
  const auto first = std::ranges::find(fields, false, &std::string_view::empty);
  const RowKey plain(false, first - fields.begin());
  return time_format.empty() && field_number(*first) ? std::optional(plain) : std::nullopt;
}

/// A run of consecutive lines that look like rows of data, and all have the same kind of key in the same column.
struct RowBlock {
  RowKey key;              ///< The time stamp or leading number that marks the rows as data.
  std::size_t begin = 0;   ///< The index of the first row among the file's non-empty lines.
  std::size_t end = 0;     ///< The index after the last row among the file's non-empty lines.
  std::size_t width = 0;   ///< The number of fields in the widest row.
  bool has_values = false; ///< Whether any row holds a number besides its key.
};

/// Finds the blocks that hold the file's data: the longest one with values, and those with the same layout. Rows with
/// time stamps are favoured, so that they win over a list of plain numbers in a title.
std::vector<RowBlock> data_blocks(const std::vector<Line>& lines, std::string_view time_format) {
  std::vector<RowBlock> blocks;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const Fields& fields = lines[i].fields;
    if (const std::optional<RowKey> key = is_comment(fields) ? std::nullopt : key_of(fields, time_format)) {
      const bool goes_on = !blocks.empty() && blocks.back().end == i && blocks.back().key == *key;
      RowBlock& block = goes_on ? blocks.back() : blocks.emplace_back(RowBlock{*key, i});
      block.end = i + 1;
      block.width = std::max(block.width, fields.size());
      block.has_values = block.has_values || has_number(std::span(fields).subspan(key->first ? 0 : key->second + 1));
    }
  }
  std::erase_if(blocks, [](const RowBlock& block) { return !block.has_values; });
  const auto merit = [](const RowBlock& block) {
    return std::pair(block.end - block.begin + (block.key.first && block.end > block.begin + 1 ? 12 : 0), block.begin);
  };
  const RowBlock main = blocks.empty() ? RowBlock{} : std::ranges::max(blocks, {}, merit);
  std::erase_if(blocks,
                [&](auto each) { return each.key != main.key || (!main.key.first && each.width != main.width); });
  return blocks;
}

/// Returns whether the comma or point `mark` stands where it could be a separator of thousands, as in 1,234.
bool may_group(std::string_view field, char mark) {
  field.remove_prefix(std::min(field.find_first_not_of("+-"), field.size()));
  const std::size_t at = field.find(mark);
  return at >= 1 && at <= 3 && field[0] != '0' && field.size() == at + 4 && to_integer(field.substr(at + 1));
}

} // namespace

Sheet::Sheet(const LoadedFile& file, const std::string& expected, std::string_view time_format) : name_(file.name) {
  const auto breaks =
      std::ranges::count_if(file.text, [](char c) { return is_blank(c) || c == ',' || c == ';' || c == '|'; });
  require_memory(96 * static_cast<double>(breaks), file.name, "use fewer rows or columns");
  const std::vector<std::string_view> texts = lines_of(file.text);
  if (texts.size() > limits::table_lines) {
    throw InputError(concat(name_, ": its ", texts.size(), " lines are past the limit of ", limits::table_lines));
  }
  delimiter_ = delimiter_of(texts, time_format);
  std::vector<Line> lines;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (Fields fields = fields_of(texts[i], delimiter_); !fields.empty()) {
      lines.push_back({i + 1, std::move(fields)});
    }
  }
  const std::vector<RowBlock> blocks = data_blocks(lines, time_format);
  if (blocks.empty()) {
    refuse_kind(file, time_format.empty()
                          ? expected + "; if its times have an unusual form, give --time-format"
                          : "a table whose rows have values and the --time-format " + shown(time_format));
  }
  std::tie(stamped_, key_column_) = blocks[0].key;
  columns_ = std::ranges::max(blocks, {}, &RowBlock::width).width;
  if (columns_ > limits::table_columns) {
    throw InputError(concat(name_, ": its ", columns_, " columns are past the limit of ", limits::table_columns));
  }
  const auto above = std::span(lines).first(blocks[0].begin);
  const auto nearest = above.last(std::min<std::size_t>(above.size(), 64));
  std::ranges::transform(above, std::back_inserter(preamble), &Line::fields);
  std::erase_if(preamble, [](const Fields& fields) { return fields[0].starts_with("sep="); });
  for (std::size_t i = above.size(), block = 0; i < lines.size(); ++i) {
    if (block < blocks.size() && i >= blocks[block].begin) {
      rows_.push_back(std::move(lines[i]));
      block += i + 1 == blocks[block].end ? 1U : 0U;
    } else if (std::ranges::count(nearest, lines[i].fields, &Line::fields) == 0) {
      // A line that repeats a heading, as happens in concatenated files, is ignored and never gets here.
      skip_non_data_line(lines[i], block < blocks.size());
    }
  }
  for (std::size_t row = 1; row < rows() && delimiter_ == ' ' && !stamped_; ++row) {
    // With only blanks between fields, nothing tells which column is missing, or which number is split in two.
    if (rows_[row].fields.size() != rows_[0].fields.size()) {
      fail(row, concat("the row has ", cells(row).size(), " fields, and the first has ", cells(0).size()));
    }
  }
  find_headings(above);
  find_decimal_mark();
}

/// Titles and footers are skipped silently, but a line that may be a mistyped row is reported.
void Sheet::skip_non_data_line(const Line& line, bool amid_rows) {
  constexpr std::size_t most_warnings = 3;
  const Fields& fields = line.fields;
  const std::string_view key = key_column_ < fields.size() ? fields[key_column_] : "";
  const bool like_a_row = begins_with_digit(key) || (!stamped_ && fields.size() == columns_ && has_number(fields));
  if (is_comment(fields) || (!amid_rows && !like_a_row)) {
    return;
  }
  const std::string message =
      concat(name_, ':', line.number, ": ", shown(field_text(key)),
             stamped_ ? " is not a time stamp with values" : " does not begin a row like the others");
  if (amid_rows && !stamped_) {
    throw InputError(message);
  }
  if (warnings.size() < most_warnings) {
    warnings.push_back(message + ", so the line is not read");
  }
}

void Sheet::find_headings(std::span<const Line> above) {
  constexpr std::size_t most = 4;
  const bool two_stamps = stamped_ && to_stamp(cell(0, key_column_ + 1));
  for (const Line& line : above.last(std::min(above.size(), most))) {
    std::vector<std::string> names;
    std::ranges::transform(line.fields, std::back_inserter(names), field_text);
    if (is_comment(line.fields) && names[0].size() > 1) {
      names[0] = trimmed(names[0].substr(1));
    } else if (is_comment(line.fields) && delimiter_ == ' ') {
      names.erase(names.begin());
    }
    if (delimiter_ == ' ' && two_stamps && names.size() + 1 == columns_ && key_column_ < names.size()) {
      names.insert(names.begin() + static_cast<std::ptrdiff_t>(key_column_) + 1, "");
    }
    if (delimiter_ == ' ' ? names.size() == columns_ : names.size() >= rows_[0].fields.size()) {
      names.resize(std::max(names.size(), columns_));
      headings.push_back(std::move(names));
    }
  }
  // Prefer the line with the most distinct names, since a line of units may follow it and a title may precede it.
  std::ranges::stable_sort(headings, std::greater(), [&](const std::vector<std::string>& names) {
    std::set<std::string_view> different(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(columns_));
    std::erase_if(different, [](std::string_view name) { return name.empty() || field_number(name); });
    return std::pair(different.size(), names.size() == columns_);
  });
  if (preamble.empty() || is_comment(above.back().fields) || same_word(preamble[0][0], "location")) {
    return;
  }
  const Line& last = above.back();
  if (key_column_ < last.fields.size() && begins_with_digit(last.fields[key_column_])) {
    skip_non_data_line(last, false);
  } else if (!stamped_ && last.fields.size() == columns_ && field_number(last.fields.back())) {
    warnings.push_back(concat(name_, ':', last.number, ": ", shown(field_text(last.fields[key_column_])),
                              " is not a number, so the line is read as the heading"));
  } else if (delimiter_ == ',' && headings.empty() && last.fields.size() > 1 && !has_number(last.fields)) {
    warnings.push_back(concat(place(0), "the row has more fields than the heading; if its commas are decimal ones, ",
                              "save the file with semicolons"));
  }
}

void Sheet::find_decimal_mark() {
  has_hundreds_.resize(columns_);
  for (const Line& row : rows_) {
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      const std::string_view field = row.fields[column];
      const auto shows = [&](char mark) { return field.find(mark) != field.npos && !may_group(field, mark); };
      has_hundreds_[column] = has_hundreds_[column] || (field.size() == 3 && to_integer(field) >= 100);
      decimal_commas_ = decimal_commas_ || (shows(',') && field_number(field));
      decimal_points_ = decimal_points_ || (shows('.') && field_number(field));
    }
  }
}

std::optional<double> Sheet::number(std::size_t row, std::size_t column) const {
  const std::string_view field = cell(row, column);
  const auto doubtful = [&](char mark, bool shown, bool other_shown, bool usual) {
    return may_group(field, mark) && !shown && (other_shown || !usual || has_hundreds_[column]);
  };
  if (doubtful(',', decimal_commas_, decimal_points_, delimiter_ == ';') ||
      doubtful('.', decimal_points_ || (delimiter_ == ',' && !decimal_commas_), decimal_commas_, true)) {
    fail(row, shown(field) + " may have a separator of thousands; save the numbers without one");
  }
  return field_number(field);
}

std::string Sheet::place(std::size_t row) const { return concat(name_, ':', line_of(row), ": "); }

void Sheet::fail(std::size_t row, const std::string& cause) const { throw InputError(place(row) + cause); }

} // namespace parareal
