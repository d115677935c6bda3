// From a file as it was saved to a STEP text that is safe to hand to the kernel.
#pragma once

#include <string>
#include <vector>

#include "recognition/brep/step_index.h"

namespace capp {

/// Unpacks and decodes. Throws InputError, saying what the file is, when it is not a whole STEP file.
std::string stepTextOf(std::string bytes);

/// Throws InputError for a file past the limits, or with no faces and no files that it refers to.
void checkContents(const StepIndex& index);

struct ExternalFile {
  std::string name;
  int instances;
};
std::vector<ExternalFile> externalFiles(const StepIndex& index);

}  // namespace capp
