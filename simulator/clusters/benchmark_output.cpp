#include "simulator/clusters/benchmark_output.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "simulator/clusters/lines.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// A benchmark that says something about a link.
struct KnownBenchmark {
  const char* title; ///< Its heading in lower case, without "# OSU MPI" or "# Benchmarking", and up to any "Test".
  BenchmarkTable::Kind kind;
  std::size_t column; ///< Where its value is in a row, counted from 0.
  double unit;        ///< What a value of 1 is, in seconds or in bytes per second in one direction.
};
constexpr std::array<KnownBenchmark, 8> known_benchmarks{
    {{"latency", BenchmarkTable::Kind::seconds, 1, 1e-6},
     {"bandwidth", BenchmarkTable::Kind::bandwidth, 1, 1e6},
     {"multiple bandwidth / message rate", BenchmarkTable::Kind::bandwidth, 1, 1e6},
     {"bi-directional bandwidth", BenchmarkTable::Kind::bandwidth, 1, 0.5e6},
     {"bidirectional bandwidth", BenchmarkTable::Kind::bandwidth, 1, 0.5e6},
     {"pingpong", BenchmarkTable::Kind::seconds, 2, 1e-6},
     {"pingpongspecificsource", BenchmarkTable::Kind::seconds, 2, 1e-6},
     {"pingponganysource", BenchmarkTable::Kind::seconds, 2, 1e-6}}};

/// Returns a line's words, without the rank that `srun` or `mpirun` may have put before it.
std::vector<std::string> unlabelled_words(std::string_view line) {
  if (const std::size_t end = line.find(']');
      line.starts_with('[') && end != std::string_view::npos && to_integer(line.substr(1, end - 1))) {
    line.remove_prefix(end + 1);
  }
  const std::size_t colon = line.find(':');
  if (colon != std::string_view::npos &&
      (to_integer(line.substr(0, colon)) || (line.starts_with('[') && line.substr(0, colon).ends_with("<stdout>")))) {
    line.remove_prefix(colon + 1);
  }
  return blank_separated(line);
}

/// Returns the title of the benchmark that a line opens, as `KnownBenchmark::title` has it, or an empty string.
std::string title_in(const std::vector<std::string>& words) {
  if (words.size() < 3 || words[0] != "#" || !(same_word(words[1], "osu") || same_word(words[1], "benchmarking"))) {
    return "";
  }
  std::string title;
  for (std::size_t i = same_word(words[2], "mpi") ? 3 : 2; i < words.size() && !same_word(words[i], "test"); ++i) {
    title += (title.empty() ? "" : " ") + lowered(words[i]);
  }
  return title;
}

/// Whether a line is a row of results. A message of MPI may begin with a number too, but it goes on with a word.
bool is_row(const std::vector<std::string>& words) {
  const std::string second = words.size() > 1 ? lowered(words[1]) : "0";
  return !words.empty() && to_integer(words[0]) &&
         (second[0] < 'a' || second[0] > 'z' || second == "nan" || second == "inf");
}

/// Goes through a file line by line, and collects its tables.
class BenchmarkReader {
public:
  BenchmarkReader(const LoadedFile& file, std::vector<std::string>& warnings) : file_(file), warnings_(warnings) {}

  std::vector<BenchmarkTable> read() {
    const std::vector<std::string> lines = trimmed_lines(file_.text);
    for (line_ = 1; line_ <= lines.size(); ++line_) {
      const std::vector<std::string> words = unlabelled_words(lines[line_ - 1]);
      if (const std::string title = title_in(words); !title.empty()) {
        // A title such as "MPI-CUDA Latency" is of use too, if the next line says that no GPU took part.
        const bool is_on_hosts =
            line_ < lines.size() && lowered(lines[line_]).ends_with("on host (h) and receive buffer on host (h)");
        begin_benchmark(is_on_hosts && title.starts_with("mpi-") ? title.substr(title.find(' ') + 1) : title);
      } else if (benchmark_ != nullptr && is_row(words)) {
        read_row(words, line_ == lines.size());
      } else if (benchmark_ != nullptr && words.size() > 2 && words[0] == "#") {
        read_comment(words, lowered(lines[line_ - 1]));
      }
    }
    std::erase_if(tables_, [](const BenchmarkTable& table) { return table.values.empty(); });
    if (tables_.empty()) {
      throw InputError(file_.name +
                       (has_known_
                            ? " has the heading of a benchmark but no results; it was cut short, or the run failed"
                            : concat(" has only the benchmark ", others_,
                                     "; a platform needs osu_latency, osu_bw, osu_mbw_mr or IMB's PingPong, "
                                     "with buffers in the hosts' memory")));
    }
    if (!others_.empty()) {
      warnings_.push_back(concat(file_.name, ": its benchmark ", others_, " is not used"));
    }
    return std::move(tables_);
  }

private:
  [[nodiscard]] std::string place() const { return concat(file_.name, ':', line_, ": "); }

  void begin_benchmark(const std::string& title) {
    const auto* found = std::ranges::find(known_benchmarks, title, &KnownBenchmark::title);
    benchmark_ = found == known_benchmarks.end() ? nullptr : found;
    if (benchmark_ != nullptr) {
      has_known_ = true;
      tables_.push_back({benchmark_->kind, file_.name});
    } else if (others_.size() < 200 && others_.find(shown(title)) == std::string::npos) {
      others_ += (others_.empty() ? "" : ", ") + shown(title);
    }
  }

  /// Takes the number of pairs from a comment, and checks that the columns are those of the present benchmark.
  void read_comment(const std::vector<std::string>& words, const std::string& line) {
    if (words.size() > 3 && same_word(words[2], "pairs:")) {
      tables_.back().pairs = std::max(to_real(words[3]).value_or(1), 1.0);
    }
    const char* foreign_unit = benchmark_->kind == BenchmarkTable::Kind::seconds ? "mb/s" : "(us)";
    if (same_word(words[1], "size") && line.find(foreign_unit) != std::string::npos) {
      throw InputError(concat(place(), "these columns are not those of the benchmark '", benchmark_->title,
                              "' above them, so their own title is missing"));
    }
  }

  /// Adds a row to the present table. If the line `is_unfinished`, the file ends before its line end.
  void read_row(const std::vector<std::string>& words, bool is_unfinished) {
    const std::string value = benchmark_->column < words.size() ? words[benchmark_->column] : "";
    const std::size_t point = value.find('.');
    const std::size_t decimals = point == std::string::npos ? 0 : value.size() - point - 1;
    // Both suites print each value with the same decimals, so one with fewer has lost its end.
    if (is_unfinished && (value.empty() || (benchmark_->column + 1 == words.size() && decimals < decimals_))) {
      warnings_.push_back(place() + "the last row was cut short, and is not used");
      return;
    }
    if (value.find_first_of("0123456789") != 0) {
      throw InputError(concat(place(), "the row for ", words[0], " bytes has no valid result: ", shown(value)));
    }
    const double bytes = to_real(words[0]).value_or(-1);
    const std::optional<double> number = to_real(value);
    if (!number || bytes < 0 || bytes > static_cast<double>(limits::payload) || *number > 1e12) {
      throw InputError(concat(place(), "the row for ", shown(words[0]), " bytes ",
                              number ? "is out of range" : "has a result that " + why_not_real(value)));
    }
    if (const auto& values = tables_.back().values; !values.empty() && bytes <= values.rbegin()->first) {
      // The sizes begin again for another data type or another run.
      tables_.push_back({.kind = benchmark_->kind, .file = file_.name, .pairs = tables_.back().pairs});
    }
    if (*number > 0) { // A bandwidth is rounded to zero for the smallest messages on a slow link.
      tables_.back().values[bytes] = *number * benchmark_->unit;
    }
    decimals_ = decimals;
  }

  const LoadedFile& file_;
  std::vector<std::string>& warnings_;
  std::vector<BenchmarkTable> tables_;
  const KnownBenchmark* benchmark_ = nullptr; ///< The benchmark of the present lines, or null if it is of no use.
  bool has_known_ = false;                    ///< Whether the file has the heading of any benchmark that is of use.
  std::string others_;                        ///< The titles of the benchmarks that are of no use.
  std::size_t line_ = 0;                      ///< The number of the present line, from 1.
  std::size_t decimals_ = 1;                  ///< The decimals of the last row's value.
};

} // namespace

bool is_benchmark_output(const LoadedFile& file) {
  return std::ranges::any_of(trimmed_lines(file.text),
                             [](const std::string& line) { return !title_in(unlabelled_words(line)).empty(); });
}

std::vector<BenchmarkTable> read_benchmark_output(const LoadedFile& file, std::vector<std::string>& warnings) {
  return BenchmarkReader(file, warnings).read();
}

} // namespace parareal
