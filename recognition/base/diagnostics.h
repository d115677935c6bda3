#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "recognition/base/ids.h"

namespace capp {

/// Something the user gave cannot be used. Every other exception is a fault of the program.
class InputError : public std::runtime_error {
 public:
  InputError(std::string code, const std::string& message) : std::runtime_error(message), code_(std::move(code)) {}
  const std::string& code() const { return code_; }

 private:
  std::string code_;
};

struct Warning {
  std::string code, message;
  FaceList faces;
};

}  // namespace capp
