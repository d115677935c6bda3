#pragma once

#include <string_view>

#include "recognition/brep/mesh.h"

namespace capp {

/// Reads an ASCII or binary STL file. Throws InputError for one that is broken or does not close round a volume.
std::vector<Triangle> readStl(std::string bytes);
double enclosedVolume(const std::vector<Triangle>& triangles);

}  // namespace capp
