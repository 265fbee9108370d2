#include "jobs/equations/programs/state_file.hpp"

#include "numerics/io/vector_file.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <charconv>

namespace parareal {

NpyArray read_state(const std::string& path) {
  if (const std::string bytes = read_file(path); is_npy(bytes)) {
    return parse_npy(bytes, path);
  }
  Vector numbers = parse_vector(load(path), [&](std::size_t count) {
    if (count == 0 || count > limits::unknowns) {
      throw InputError(concat(path, " has ", count, " values, and a state needs from 1 to ", limits::unknowns));
    }
  });
  return {{{numbers.size()}}, std::move(numbers)};
}

void StateFile::write(const std::string& path, const Vector& state) const {
  if (format_ == StateFormat::npy) {
    return write_file_unsynced(path, npy_bytes(form_, state));
  }
  constexpr std::size_t longest_line = 25;
  std::string text(longest_line * state.size(), '\0');
  char* end = text.data();
  for (const double value : state) {
    end = std::to_chars(end, end + longest_line, value).ptr;
    *end++ = '\n';
  }
  write_file_unsynced(path, {text.data(), end});
}

Vector StateFile::read(const std::string& path) const {
  NpyArray array = read_state(path);
  const ArrayForm& form = array.form;
  if (format_ == StateFormat::npy && form.complex != form_.complex) {
    throw InputError(concat(path, " is ", form.complex ? "complex" : "real", ", and the initial state is not"));
  }
  if (array.numbers.size() != size_) {
    throw InputError(concat(path, " has ", array.numbers.size(), " values, but the state has ", size_));
  }
  if (form.shape.size() > 1 && form_.shape.size() > 1 && form.shape != form_.shape) {
    throw InputError(concat(path, " has the shape ", form.shape_text(), ", but the state has ", form_.shape_text()));
  }
  return std::move(array.numbers);
}

} // namespace parareal
