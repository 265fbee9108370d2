#include "numerics/io/npy.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace parareal {
namespace {

/// The magic string with which every .npy file begins.
constexpr std::string_view mark = "\x93NUMPY";
/// NumPy's character for this machine's byte order.
constexpr char native_order = std::endian::native == std::endian::little ? '<' : '>';

/// Converts the number of type T that is stored at `bytes` to a double, first reversing its bytes if `swapped` is set.
template <class T> double number_at(const char* bytes, bool swapped) {
  std::array<char, sizeof(T)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (swapped) {
    std::reverse(copy.begin(), copy.end());
  }
  return static_cast<double>(std::bit_cast<T>(copy));
}

/// A NumPy element type that can be read.
struct NpyElementType {
  std::string_view code;             ///< NumPy's code for the type, without the byte order.
  std::size_t bytes;                 ///< The size of one real number, which is half of a complex element.
  double (*read)(const char*, bool); ///< Converts one stored number, and reverses its bytes if the flag is set.
};
/// Converts a number in IEEE half precision, which has 5 bits of exponent and 10 of fraction.
double half_at(const char* bytes, bool swapped) {
  const auto bits = static_cast<int>(number_at<std::uint16_t>(bytes, swapped));
  const int exponent = bits / 1024 % 32;
  const double size =
      exponent == 31 ? HUGE_VAL : std::ldexp(bits % 1024 + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits < 32768 ? size : -size;
}

constexpr auto types = std::to_array<NpyElementType>({{"f8", 8, number_at<double>},
                                                      {"f4", 4, number_at<float>},
                                                      {"f2", 2, half_at},
                                                      {"c16", 8, number_at<double>},
                                                      {"c8", 4, number_at<float>},
                                                      {"i8", 8, number_at<std::int64_t>},
                                                      {"i4", 4, number_at<std::int32_t>},
                                                      {"i2", 2, number_at<std::int16_t>},
                                                      {"i1", 1, number_at<std::int8_t>},
                                                      {"u8", 8, number_at<std::uint64_t>},
                                                      {"u4", 4, number_at<std::uint32_t>},
                                                      {"u2", 2, number_at<std::uint16_t>},
                                                      {"u1", 1, number_at<std::uint8_t>},
                                                      {"b1", 1, number_at<std::uint8_t>}});

/// Returns all the text after a key's colon in a .npy header, which is a Python dictionary. The result is empty if the
/// key is absent.
std::string_view text_after_key(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string_view::npos ? "" : trimmed(header.substr(colon + 1));
}

/// Converts an element's flat index in C order to its flat index in Fortran order, where the first index runs fastest.
std::size_t place_in_fortran_order(std::size_t element, const std::vector<std::size_t>& shape) {
  std::size_t place = 0;
  for (auto extent = shape.rbegin(); extent != shape.rend(); element /= *extent++) {
    place = place * *extent + element % *extent;
  }
  return place;
}

} // namespace

std::string ArrayForm::shape_text() const {
  std::string text = "(";
  for (const std::size_t extent : shape) {
    text += concat(text.size() > 1 ? ", " : "", extent);
  }
  return text + (shape.size() == 1 ? ",)" : ")");
}

bool is_npy(std::string_view bytes) { return bytes.starts_with(mark); }

NpyArray parse_npy(std::string_view bytes, const std::string& name) {
  const auto require = [&](bool holds, const std::string& cause) {
    if (!holds) {
      throw InputError(concat(name, ": ", cause));
    }
  };
  require(is_npy(bytes), "this is no .npy file");
  require(bytes.size() >= mark.size() + 6, "its header is cut short");
  const std::size_t begin = mark.size() + (bytes[mark.size()] == 1 ? 4 : 6);
  std::size_t length = 0;
  for (std::size_t at = begin; at-- > mark.size() + 2;) {
    length = 256 * length + static_cast<unsigned char>(bytes[at]);
  }
  require(length <= bytes.size() - begin, "its header is cut short");
  const std::string_view header = bytes.substr(begin, length);
  const std::string_view data = bytes.substr(begin + length);

  const std::string_view quoted = text_after_key(header, "descr");
  const std::string_view descr = quoted.empty() ? "" : quoted.substr(1, quoted.find(quoted[0], 1) - 1);
  const auto* type = std::ranges::find(types, descr.empty() ? "" : descr.substr(1), &NpyElementType::code);
  require(type != types.end(), concat("its type ", shown(descr), " is not supported; save float64 or complex128"));
  NpyArray array{{{}, type->code[0] == 'c'}, {}};
  const std::size_t parts = array.form.complex ? 2 : 1;
  const std::string_view shape = text_after_key(header, "shape");
  require(shape.starts_with('(') && shape.find(')') != std::string_view::npos, "its header has no shape");
  std::size_t elements = 1;
  for (const std::string& word : split(shape.substr(1, shape.find(')') - 1), ',')) {
    if (!trimmed(word).empty()) {
      const std::int64_t extent = to_integer(trimmed(word)).value_or(0);
      require(extent > 0 && static_cast<std::size_t>(extent) <= limits::unknowns / elements,
              concat("its shape must hold from 1 to ", limits::unknowns, " elements"));
      elements *= array.form.shape.emplace_back(static_cast<std::size_t>(extent));
    }
  }
  require(data.size() == elements * parts * type->bytes,
          concat("its shape ", array.form.shape_text(), " needs ", elements * parts * type->bytes,
                 " bytes, but it has ", data.size()));

  const bool transposed = text_after_key(header, "fortran_order").starts_with("True");
  const bool swapped = (descr[0] == '<' || descr[0] == '>') && descr[0] != native_order;
  array.numbers.resize(elements * parts);
  for (std::size_t i = 0; i < array.numbers.size(); ++i) {
    const std::size_t place = transposed ? place_in_fortran_order(i / parts, array.form.shape) * parts + i % parts : i;
    array.numbers[i] = type->read(&data[place * type->bytes], swapped);
    if (!std::isfinite(array.numbers[i])) {
      require(false, concat("element ", i / parts, " is NaN or infinite"));
    }
  }
  return array;
}

std::string npy_bytes(const ArrayForm& form, std::span<const double> numbers) {
  constexpr std::size_t alignment = 64;
  std::string header = concat("{'descr': '", native_order, form.complex ? "c16" : "f8",
                              "', 'fortran_order': False, 'shape': ", form.shape_text(), ", }");
  header.append(alignment - 1 - (mark.size() + 4 + header.size()) % alignment, ' ') += '\n';
  std::string bytes =
      concat(mark, '\1', '\0', static_cast<char>(header.size() % 256), static_cast<char>(header.size() / 256), header);
  return bytes.append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
}

} // namespace parareal
