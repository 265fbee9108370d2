// Tests that stored files of a released format lose nothing when they are read into typed values and written again.
#include "analysis/document.hpp"
#include "runtime/support/files.hpp"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

namespace parareal {
namespace {

const std::string stored = PARAREAL_FORMATS "/1/"; ///< The folder with the stored files of format version 1.

/// Expects that `value`, written as JSON, holds all that the stored file `name` does. It may only add fields.
void expect_whole(const std::string& name, const Described& value) {
  const auto again = nlohmann::json::parse(json_text(value));
  for (const auto& change : nlohmann::json::diff(nlohmann::json::parse(read_file(stored + name)), again)) {
    EXPECT_EQ(change.at("op"), "add") << name << ": " << change;
  }
}

TEST(Formats, OfVersion1OpenWhole) {
  for (const char* name :
       {"record.json", "simulated.json", "program.json", "sweep.json", "validation.json", "paper.json"}) {
    std::visit([&](const auto& result) { expect_whole(name, result); }, read_document(stored + name));
  }
  expect_whole("calibration.json", read_calibration(stored + "calibration.json"));
}

} // namespace
} // namespace parareal
