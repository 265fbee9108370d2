#include "numerics/io/sheet.hpp"

#include "numerics/io/delimited.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <set>

namespace parareal {
namespace {

using Line = Sheet::Line;

/// What makes a line a row of data: a time stamp in this column, or a number in its first.
struct Key {
  bool stamped = false;
  std::size_t column = 0;
  bool operator==(const Key&) const = default;
};

bool is_comment(const Fields& fields) { return fields[0].starts_with('#'); }
bool begins_with_digit(std::string_view field) { return !field.empty() && field[0] >= '0' && field[0] <= '9'; }
bool has_number(const Fields& fields) {
  return std::ranges::any_of(fields, [](auto field) { return field_number(field).has_value(); });
}

std::optional<Key> key_of(const Fields& fields) {
  if (is_comment(fields)) {
    return std::nullopt;
  }
  for (std::size_t column = 0; column < fields.size(); ++column) {
    const std::optional<Stamp> stamp = to_stamp(fields[column]);
    const auto date_follows = [&] { return column + 1 < fields.size() && to_stamp(fields[column + 1]); };
    if (stamp && (stamp->date != Stamp::Date::none || column < 3 || date_follows())) {
      return Key{true, column};
    }
  }
  const auto first = std::ranges::find(fields, false, &std::string_view::empty);
  return field_number(*first) ? std::optional(Key{false, static_cast<std::size_t>(first - fields.begin())})
                              : std::nullopt;
}

/// Consecutive rows with one key.
struct Block {
  Key key;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t width = 0;
  std::size_t values = 0; ///< the fields of its rows that hold a number besides the key
};

std::vector<Block> blocks_of(const std::vector<Line>& lines) {
  std::vector<Block> blocks;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const Fields& fields = lines[i].fields;
    const std::optional<Key> key = key_of(fields);
    if (!key) {
      continue;
    }
    if (blocks.empty() || blocks.back().end != i || blocks.back().key != *key) {
      blocks.push_back({*key, i});
    }
    Block& block = blocks.back();
    block.end = i + 1;
    block.width = std::max(block.width, fields.size());
    const auto after_key = std::span(fields).subspan(key->stamped ? 0 : key->column + 1);
    block.values += static_cast<std::size_t>(
        std::ranges::count_if(after_key, [](auto field) { return field_number(field).has_value(); }));
  }
  std::erase_if(blocks, [](const Block& block) { return block.values == 0; });
  return blocks;
}

/// The longest block, and those like it. Rows with time stamps win over a title's list of plain numbers.
std::vector<Block> data_among(std::vector<Block> blocks) {
  const Block main = std::ranges::max(blocks, {}, [](const Block& block) {
    const std::size_t rows = block.end - block.begin;
    return std::pair(rows + (block.key.stamped && rows > 1 ? 12 : 0), block.begin);
  });
  std::erase_if(blocks, [&](const Block& block) {
    return block.key != main.key || (!main.key.stamped && block.width != main.width);
  });
  return blocks;
}

/// Whether the mark stands where it could group thousands, as in 1,234.
bool may_group(std::string_view field, char mark) {
  field.remove_prefix(std::min(field.find_first_not_of("+-"), field.size()));
  const std::size_t at = field.find(mark);
  return at >= 1 && at <= 3 && field[0] != '0' && field.size() == at + 4 && to_integer(field.substr(at + 1));
}

} // namespace

Sheet::Sheet(const Source& file, const std::string& expected) : name_(file.name) {
  const auto breaks =
      std::ranges::count_if(file.text, [](char c) { return is_blank(c) || c == ',' || c == ';' || c == '|'; });
  require_memory(96 * static_cast<double>(breaks), file.name, "use fewer rows or columns");
  const std::vector<std::string_view> texts = lines_of(file.text);
  if (texts.size() > limits::table_lines) {
    throw InputError(concat(name_, ": its ", texts.size(), " lines are past the limit of ", limits::table_lines));
  }
  delimiter_ = delimiter_of(texts);
  std::vector<Line> lines;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (Fields fields = fields_of(texts[i], delimiter_); !fields.empty()) {
      lines.push_back({i + 1, std::move(fields)});
    }
  }
  const std::vector<Block> found = blocks_of(lines);
  if (found.empty()) {
    refuse_kind(file, expected);
  }
  const std::vector<Block> blocks = data_among(found);
  title_ = lines[lines[0].fields[0].starts_with("sep=") ? 1 : 0].fields[0];
  key_column_ = blocks[0].key.column;
  stamped_ = blocks[0].key.stamped;
  columns_ = std::ranges::max(blocks, {}, &Block::width).width;
  if (columns_ > limits::table_columns) {
    throw InputError(concat(name_, ": its ", columns_, " columns are past the limit of ", limits::table_columns));
  }
  std::size_t next = blocks[0].begin;
  const auto above = std::span(lines).first(next);
  for (const Block& block : blocks) {
    for (; next < block.begin; ++next) {
      if (std::ranges::count(above.last(std::min<std::size_t>(above.size(), 64)), lines[next].fields, &Line::fields) ==
          0) {
        pass_over(lines[next], true); // unless it repeats a heading, as joined files do
      }
    }
    for (; next < block.end; ++next) {
      rows_.push_back(std::move(lines[next]));
    }
  }
  for (const Line& line : std::span(lines).subspan(next)) {
    pass_over(line, false);
  }
  for (std::size_t row = 1; row < rows() && delimiter_ == ' ' && !stamped_; ++row) {
    if (rows_[row].fields.size() !=
        rows_[0].fields.size()) { // nothing tells which column is missing, or which number is split
      fail(row,
           concat("the row has ", rows_[row].fields.size(), " fields, and the first has ", rows_[0].fields.size()));
    }
  }
  find_headings(above);
  find_decimal_mark();
}

/// Titles and footers are passed over in silence, but not what may be a mistyped row.
void Sheet::pass_over(const Line& line, bool amid_rows) {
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
  // A line of units may follow the names, and a title's numbers may precede them.
  std::ranges::stable_sort(headings, std::greater(), [&](const std::vector<std::string>& names) {
    std::set<std::string_view> different(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(columns_));
    std::erase_if(different, [](std::string_view name) { return name.empty() || field_number(name); });
    return std::pair(different.size(), names.size() == columns_);
  });
  if (above.empty() || is_comment(above.back().fields) || same_word(title_, "location")) {
    return;
  }
  const Line& last = above.back();
  if (key_column_ < last.fields.size() && begins_with_digit(last.fields[key_column_])) {
    pass_over(last, false);
  } else if (!stamped_ && last.fields.size() == columns_ && field_number(last.fields.back())) {
    warnings.push_back(concat(name_, ':', last.number, ": ", shown(field_text(last.fields[key_column_])),
                              " is not a number, so the line is read as the heading"));
  } else if (delimiter_ == ',' && headings.empty() && last.fields.size() > 1 && !has_number(last.fields)) {
    warnings.push_back(concat(place(0), "the row has more fields than the heading; if its commas are decimal ones, ",
                              "save the file with semicolons"));
  }
}

void Sheet::find_decimal_mark() {
  hundreds_.resize(columns_);
  for (const Line& row : rows_) {
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      const std::string_view field = row.fields[column];
      hundreds_[column] = hundreds_[column] || (field.size() == 3 && to_integer(field) >= 100);
      const auto shows = [&](char mark) {
        return field.find(mark) != field.npos && !may_group(field, mark) && field_number(field);
      };
      decimal_commas_ = decimal_commas_ || shows(',');
      decimal_points_ = decimal_points_ || shows('.');
    }
  }
}

std::optional<double> Sheet::number(std::size_t row, std::size_t column) const {
  const std::string_view field = cell(row, column);
  const auto doubtful = [&](char mark, bool shown, bool other_shown, bool usual) {
    return may_group(field, mark) && !shown && (other_shown || !usual || hundreds_[column]);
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
