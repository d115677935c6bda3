// Tool libraries of FreeCAD (.fctl, .fctb) and Fusion (.json, .tools).
#pragma once

#include "planning/shop/shop.h"

namespace capp {

struct ImportedTools {
  std::vector<Tool> tools;
  std::vector<std::string> skipped;  ///< each with its reason
};

/// The format is told from the contents. `file` finds the bits that a FreeCAD library lists. Throws InputError.
ImportedTools importTools(std::string bytes, const Path& file);
/// `[[tools.own]]` tables for a shop file.
std::string toolsAsToml(const std::vector<Tool>& tools);

}  // namespace capp
