// Lists the JSON fields of a calibration's measurements.
#include "jobs/planning/measurements.hpp"
#include "system/json.hpp"

namespace parareal {

void describe(const JsonNode& json, MeasuredCost& cost) {
  json("fine", cost.fine);
  json("coarse", cost.coarse);
  // `imposed` is written further down, but reading needs it first, to know which fields there are.
  if (json.reading()) {
    json("imposed", cost.imposed);
  }
  if (!cost.imposed) {
    json("batch", cost.batch);
    json("fine_noise", cost.fine_noise);
    json.if_stored("coarse_noise", cost.coarse_noise);
  }
  json("imposed", cost.imposed);
  json.if_stored("basis", cost.basis);
  json.if_stored("coarse_solves", cost.coarse_solves);
  json.if_stored("space_ranks", cost.space_ranks);
  json.if_stored("solver", cost.solver);
  json.if_stored("profile", cost.profile);
  json.if_stored("rungs", cost.rungs);
  json.if_stored("drift", cost.drift);
  json.if_stored("contention", cost.contention);
}

void describe(const JsonNode& json, MessageTime& time) {
  json("bytes", time.bytes);
  json("seconds", time.seconds);
}

void describe(const JsonNode& json, Measurements& measurements) {
  json("ranks", measurements.ranks);
  json("nodes", measurements.nodes);
  json("ranks_per_node", measurements.ranks_per_node);
  json("unknowns", measurements.unknowns);
  json("state_bytes", measurements.state_bytes);
  json("cost", measurements.cost);
  json.member("messages")("within_node", measurements.within_node);
  json.member("messages")("between_nodes", measurements.between_nodes);
  json("host", measurements.host);
  json.if_stored("fingerprint", measurements.fingerprint);
}

} // namespace parareal
