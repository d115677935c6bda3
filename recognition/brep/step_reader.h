#pragma once

#include "recognition/base/files.h"
#include "recognition/brep/part.h"

namespace capp {

struct ReadOptions {
  /// Millimetres in the unit that the file's numbers are really in, when its declared unit is wrong.
  std::optional<double> unitMm;
  /// If set, hears of each solid that cannot be used while others of the file can. Otherwise such a solid throws.
  std::function<void(const InputError&)> onBadSolid;
  /// If set, the file itself. Its path is then only a name, and nothing is read from the disk.
  const std::string* upload = nullptr;
};

/// Each distinct solid of a STEP file once, in millimetres. Throws InputError.
/// The kernel's reader keeps its units in globals: read from one thread at a time.
std::vector<Part> readStep(const Path& file, const ReadOptions& options = {});

}  // namespace capp
