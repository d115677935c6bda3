#include "cli/task.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "recognition/base/text.h"

namespace capp {
namespace {

Json failure(const std::string& code, const std::string& message) { return {{"code", code}, {"message", message}}; }

Json failed(const std::string& code, const std::string& message) {
  return {{"errors", Json::array({failure(code, message)})}};
}

}  // namespace

Json guarded(const std::function<Json()>& work) {
  try {
    return work();
  } catch (const InputError& error) {
    return failed(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return failed("too_large", "the file needs more memory than a worker may use");
  } catch (const std::exception& error) {
    return failed("internal", fmt::format("capp failed on this file ({}); please report it", error.what()));
  }
}

Json answerTo(const Pipeline& pipeline, const Path& file, const std::string& job) {
  PassedOver passedOver;
  const std::vector<Answer> found = pipeline.run(file, &passedOver);
  Json answer{{"parts", recordsOf(file, found, passedOver.failures.empty() ? job : "")}};
  for (const BoughtPart& part : passedOver.bought)
    answer["bought"].push_back({{"name", part.name}, {"instances", part.instances}, {"kind", nameOf(part.kind)}});
  for (const InputError& error : passedOver.failures) answer["errors"].push_back(failure(error.code(), error.what()));
  return answer;
}

Json answerIn(const TaskResult& result, double timeoutSeconds) {
  if (result.end == TaskResult::End::timedOut)
    return failed("timeout",
                  fmt::format("no answer within {} s; --timeout allows longer", shortNumber(timeoutSeconds)));
  if (result.end == TaskResult::End::crashed)
    return failed(
        "crashed",
        fmt::format("the worker crashed on this file ({}), most likely in the geometry kernel; export it again",
                    result.bytes));
  return Json::from_msgpack(result.bytes);
}

std::string packed(const Json& value) {
  std::string bytes;
  Json::to_msgpack(value, bytes);
  return bytes;
}

}  // namespace capp
