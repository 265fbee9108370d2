// Recognises mesh formats that parareal cannot read, in order to tell the user how to convert them.
#pragma once

#include "numerics/io/source.hpp"

namespace parareal {

/// Throws InputError if the file is a mesh in a recognised but unsupported format, such as Abaqus or VTK. The message
/// gives a command that converts it. For any other file, this does nothing.
void refuse_foreign_mesh(const LoadedFile& file);

} // namespace parareal
