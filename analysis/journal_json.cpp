#include "analysis/journal.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"

#include <fstream>

namespace parareal {
namespace {

/// The version of a journal's lines. Lines of another version are ignored.
constexpr int journal_format = 1;

/// One line of a journal.
struct Entry {
  std::string key;
  const Described* value = nullptr; ///< The value to read or write. It is null if only the key is wanted.
  int format = journal_format;
};

void describe(const JsonNode& json, Entry& entry) {
  json("format", entry.format);
  json("key", entry.key);
  if (entry.value != nullptr) {
    (*entry.value)(json.member("value"));
  }
}

} // namespace

Journal::Journal(std::string path) : path_(std::move(path)) {
  for (const std::string& line : split(std::filesystem::exists(path_) ? read_file(path_) : "", '\n')) {
    if (Entry entry; read_json_line(line, entry) && entry.format == journal_format) {
      lines_[entry.key] = line;
    }
  }
}

bool Journal::recall(const std::string& key, const Described& value) const {
  Entry entry{key, &value};
  return lines_.contains(key) && read_json_line(lines_.at(key), entry);
}

void Journal::note(const std::string& key, const Described& value) {
  const std::string line = json_line(Entry{key, &value});
  const std::scoped_lock lock(mutex_);
  if (!(std::ofstream(path_, std::ios::app) << '\n' << line).flush()) {
    throw RunError("cannot write " + path_);
  }
}

} // namespace parareal
