#pragma once

#include "numerics/io/source.hpp"

namespace parareal {

/// If the file is a mesh in a known format that is not read, throws InputError with a command that converts it.
void refuse_foreign_mesh(const Source& file);

} // namespace parareal
