// Stores a platform's curves of message times in its XML, as properties that SimGrid itself passes over.
#pragma once

#include "simulator/message_curve.hpp"

#include <string>

namespace parareal {

/// Returns the <prop> elements for the curves, or an empty string if they have no points.
[[nodiscard]] std::string curve_properties(const MessageCurves& curves);

/// Reads one property into the curves, if it is one of theirs. Returns why it is faulty, or an empty string.
[[nodiscard]] std::string read_curve_property(const std::string& id, const std::string& value, MessageCurves& curves);

} // namespace parareal
