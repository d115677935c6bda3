#include "cli/output.h"

#include <cstring>
#include <nlohmann/json.hpp>

#include "recognition/base/text.h"

namespace capp {

std::string publicJson(const Json& value) {
  if (!value.is_object() || !value.contains(privateKey))
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
  std::string text;
  for (const auto& [key, member] : value.items())
    if (key != privateKey) text += (text.empty() ? "{" : ",") + Json(key).dump() + ":" + publicJson(member);
  return text + "}";
}

void printOut(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    throw InputError("unwritable", std::string("cannot write the results: ") + std::strerror(errno));
}

void JsonDocument::addPart(const Json& record) {
  write_((parts_ == 0 ? opening() : ",\n") + publicJson(record));
  parts_++;
}

void JsonDocument::addError(const std::string& file, const std::string& code, const std::string& message) {
  errors_ +=
      (errors_.empty() ? "" : ",") + publicJson({{"file", printable(file)}, {"code", code}, {"message", message}});
}

void JsonDocument::addAssembly(const Json& assembly) {
  assemblies_ += (assemblies_.empty() ? "" : ",") + publicJson(assembly);
}

void JsonDocument::finish() {
  const std::string totals = assemblies_.empty() ? "" : ",\"assemblies\":[" + assemblies_ + "]";
  write_(opening() + "\n],\"errors\":[" + errors_ + "]" + totals + "}\n");
}

}  // namespace capp
