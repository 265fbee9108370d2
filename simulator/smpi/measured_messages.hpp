// Makes SimGrid's messages take the times that were measured for their sizes.
#pragma once

#include "simulator/exchange.hpp"

#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Link.hpp>
#include <simgrid/s4u/NetZone.hpp>
#include <unordered_set>
#include <utility>
#if __has_include(<simgrid/kernel/resource/NetworkModelIntf.hpp>)
#include <simgrid/kernel/resource/NetworkModelIntf.hpp>
#endif

namespace parareal::backend {

/// Has SimGrid ask `factor` for each message's factor on its latency. SimGrid 3.32 and 4 offer this in different
/// places. It is called while SimGrid loads the first rank's module.
template <class Zone, class Factor> void set_latency_factor(Zone& zone, const Factor& factor) {
  if constexpr (requires { zone.set_latency_factor_cb(factor); }) {
    // Called by a rank, this function lets the next rank run, which would wait for ever for the dynamic loader's lock.
    // So SimGrid itself calls it when its clock first advances. Only messages that start at time 0 go without a factor.
    simgrid::s4u::Engine::on_time_advance_cb([&zone, factor, is_set = false](double /*seconds*/) mutable {
      if (!std::exchange(is_set, true)) {
        zone.set_latency_factor_cb(factor);
      }
    });
  } else {
    zone.get_network_model()->set_lat_factor_cb(factor);
  }
}

/// Adds to each message's latency what its curve has beyond the straight line. The bandwidth stays the link's own, so
/// messages that are under way at once share all of it, as on a real network.
inline void follow_curves(const MessageCurves& curves) {
  namespace s4u = simgrid::s4u;
  if (!curves.has_points()) {
    return;
  }
  set_latency_factor(*s4u::Engine::get_instance()->get_netzone_root(),
                     [curves](double size, const s4u::Host* from, const s4u::Host* to,
                              const std::vector<s4u::Link*>& links,
                              const std::unordered_set<s4u::NetZone*>& /*zones*/) {
                       double latency = 0;
                       std::ranges::for_each(links, [&](const s4u::Link* link) { latency += link->get_latency(); });
                       const MessageCurve& curve = from == to ? curves.within_node : curves.between_nodes;
                       const double extra = curve.extra_seconds(size - exchange::envelope_bytes);
                       return latency > 0 ? std::max(1 + extra / latency, 1e-6) : 1;
                     });
}

} // namespace parareal::backend
