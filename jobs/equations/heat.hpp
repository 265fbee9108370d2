// Loads the heat equation, on the built-in apartment or on a user's mesh.
#pragma once

#include "jobs/equations/load_context.hpp"

namespace parareal {

/// Gives a request for the apartment its default size, and holds the air conditioner at 23 degrees unless the user gave
/// that boundary another condition.
void add_apartment_defaults(ProblemRequest& problem);

/// Meshes the built-in apartment, and assembles the heat equation in it.
[[nodiscard]] std::unique_ptr<Equations> load_apartment(LoadContext& context);
/// Reads the file of --mesh, and assembles the heat equation on it.
[[nodiscard]] std::unique_ptr<Equations> load_mesh(LoadContext& context);

} // namespace parareal
