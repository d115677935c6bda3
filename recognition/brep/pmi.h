// Product and manufacturing information: the tolerances that an AP242 file attaches to faces.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "recognition/base/ids.h"

namespace capp {

class StepIndex;

struct Tolerance {
  enum class Group { dimension, geometric, datum };
  Group group = Group::dimension;
  std::string kind;  ///< `diameter`, `distance`, `position`, `flatness`, ...; a datum's letter
  std::optional<double> nominal;
  std::optional<double> lower, upper;  ///< a dimension's deviations from nominal
  std::optional<double> zone;          ///< the whole width allowed; none for a basic dimension or a fit
  std::string fit;                     ///< such as `H7`
  std::vector<std::string> datums;
  std::vector<EntityId> entities;
};

/// Reads the semantic dimensions, geometric tolerances and datums of a STEP text. Lengths come in millimetres.
std::vector<Tolerance> readTolerances(const StepIndex& index);

}  // namespace capp
