// Converts values to bytes and back, for messages and checkpoints. It handles plain values, strings, vectors, maps, and
// any struct that has an overload of `fields`. Numbers keep the machine's byte order.
#pragma once

#include "parareal/assessment.hpp"
#include "parareal/errors.hpp"
#include "parareal/report.hpp"

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

namespace parareal {

/// A type that is encoded by copying its bytes.
template <class T>
concept Plain = std::is_trivially_copyable_v<T>;

/// Builds a string of bytes from values. A Decoder reads them back, given the same types in the same order.
class Encoder {
public:
  /// Appends the values, in order.
  template <class... T> void operator()(const T&... values) { (put(values), ...); }
  /// Moves the bytes out of the encoder.
  [[nodiscard]] std::string take() { return std::move(bytes_); }

private:
  /// Appends one value. A container is written as a 64-bit count and then its elements.
  template <class T> void put(const T& value) {
    if constexpr (Plain<T>) {
      append(&value, sizeof value);
    } else if constexpr (requires { typename T::value_type; }) {
      put(static_cast<std::uint64_t>(value.size()));
      if constexpr (requires {
                      requires Plain<typename T::value_type>;
                      value.data();
                    }) {
        append(value.data(), value.size() * sizeof(typename T::value_type));
      } else {
        for (const auto& element : value) {
          if constexpr (requires { typename T::mapped_type; }) {
            (*this)(element.first, element.second);
          } else {
            put(element);
          }
        }
      }
    } else {
      fields(*this, const_cast<T&>(value)); // One list of fields serves both encoding and decoding.
    }
  }
  void append(const void* data, std::size_t size) { bytes_.append(static_cast<const char*>(data), size); }

  std::string bytes_;
};

/// Reads values back from the bytes that an Encoder made. The bytes must outlive it. Throws RunError if they end too
/// early.
class Decoder {
public:
  explicit Decoder(std::string_view bytes) : bytes_(bytes) {}
  /// Reads the next values, in order.
  template <class... T> void operator()(T&... values) { (get(values), ...); }

private:
  /// Reads one value. A map keeps the entries that it already has.
  template <class T> void get(T& value) {
    if constexpr (Plain<T>) {
      extract(&value, sizeof value);
    } else if constexpr (requires { typename T::mapped_type; }) {
      for (std::size_t left = count(1); left > 0; --left) {
        typename T::key_type key{};
        get(key);
        get(value[key]);
      }
    } else if constexpr (requires { requires Plain<typename T::value_type>; }) {
      value.resize(count(sizeof(typename T::value_type)));
      extract(value.data(), value.size() * sizeof(typename T::value_type));
    } else if constexpr (requires { typename T::value_type; }) {
      value.resize(count(1));
      for (auto& element : value) {
        get(element);
      }
    } else {
      fields(*this, value);
    }
  }
  /// Reads a container's count, and checks that enough bytes remain for so many elements of `element_size` bytes.
  std::size_t count(std::size_t element_size) {
    std::uint64_t elements = 0;
    get(elements);
    require(elements <= bytes_.size() / element_size);
    return elements;
  }
  /// Copies the next `size` bytes to `data`.
  void extract(void* data, std::size_t size) {
    require(size <= bytes_.size());
    bytes_.copy(static_cast<char*>(data), size);
    bytes_.remove_prefix(size);
  }
  static void require(bool enough) {
    if (!enough) {
      throw RunError("truncated binary data");
    }
  }

  std::string_view bytes_; ///< The bytes that have yet to be read.
};

/// Converts the values to one string of bytes.
template <class... T> [[nodiscard]] std::string encode(const T&... values) {
  Encoder encoder;
  encoder(values...);
  return encoder.take();
}

/// Reads the values back from bytes that `encode` made. Throws RunError if the bytes end too early.
template <class... T> void decode(std::string_view bytes, T&... values) {
  Decoder decoder(bytes);
  decoder(values...);
}

/// Passes each field of the costs to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, Costs& c) {
  archive(c.fine, c.coarse, c.batch, c.profile, c.step, c.rungs);
}

/// Passes each field of a perturbation to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, Perturbation& p) {
  archive(p.jitter, p.slow_ranks, p.stall_probability, p.stall_seconds, p.seed);
}

/// Passes each field of a rank's report to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, RankReport& r) {
  archive(r.events, r.totals, r.fine_solves, r.coarse_solves, r.messages_sent, r.messages_received, r.finished);
}

/// Passes each field of a ladder's report to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, LadderReport& r) {
  archive(r.fine_steps, r.coarse_steps, r.middle_steps, r.middle_weights, r.order, r.middle_rounds, r.window,
          r.sequential_slices, r.fine_error, r.notes, r.mean_fine_rounds, r.mean_middle_rounds, r.fine_tolerance,
          r.middle_tolerance, r.coarse_tolerance);
}

/// Passes each field of a stage's log to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, StageLog& s) {
  archive(s.pass, s.fine_solves, s.opening, s.updates);
}

/// Passes each field of a slice's log to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, SliceLog& s) {
  archive(s.fine_seconds, s.middle_seconds, s.first_coarse_seconds, s.coarse_seconds, s.gain, s.tolerance, s.slack,
          s.stages);
}

/// Passes each field of a window's log to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, WindowLog& w) { archive(w.slices, w.lost_seconds, w.passes); }

/// Passes each field of a run's log to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, RunLog& log) {
  archive(log.slices, log.windows, log.setup_seconds, log.polls);
}

/// Passes each field of a run's report to an Encoder or a Decoder, except for the emitted rows.
template <class Archive> void fields(Archive& archive, Report& r) {
  archive(r.schedule, r.ranks, r.slices, r.unknowns, r.converged, r.stopped, r.iterations, r.fine_solves, r.updates,
          r.seconds, r.detection_seconds, r.fine_cost, r.coarse_cost, r.warnings, r.timelines, r.tolerance, r.extent,
          r.levels, r.cycles, r.error_estimate, r.ladder, r.resumed, r.times, r.by_component, r.log);
}

/// Passes each field of an assessment to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, Assessment& a) {
  archive(a.verdict, a.text, a.speedup, a.iterations, a.fine_cost, a.middle_cost, a.coarse_cost, a.imposed_costs,
          a.slices, a.unknowns, a.tolerance, a.budget, a.work, a.seconds, a.ranks, a.ladder, a.warnings, a.log);
}

/// A 64-bit hash that detects accidental damage to the bytes. It is no proof against forgery. Checkpoints store it, so
/// its formula must not change.
[[nodiscard]] inline std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t sum = bytes.size();
  for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data() + at, std::min(sizeof word, bytes.size() - at));
    sum = (sum ^ word) * 0x9e3779b97f4a7c15ULL;
    sum ^= sum >> 32U;
  }
  return sum;
}

/// The checksum of the encoded values, as decimal text. It stands for large data in a checkpoint's identity.
template <class... T> [[nodiscard]] std::string fingerprint(const T&... values) {
  return std::to_string(checksum(encode(values...)));
}

} // namespace parareal
