#include "planning/shop/tool_import.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "recognition/base/diagnostics.h"
#include "recognition/base/limits.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Json = nlohmann::json;
constexpr double inch = 25.4, smallestTool = 0.01, largestTool = 1e4;
constexpr int deepestJson = 64;

const Json& member(const Json& object, const char* key) {
  static const Json none;
  return object.is_object() && object.contains(key) ? object[key] : none;
}

std::string textOf(const Json& value) {
  return value.is_string() ? std::string(trimmed(printable(value.get<std::string>()))) : "";
}

/// A number, or text such as "6,35 mm", "1/4\"" or "118 °". Without a unit it is `unitMm` millimetres. 0 if unreadable.
double quantityOf(const Json& value, double unitMm) {
  if (value.is_number()) return value.get<double>() * unitMm;
  const std::string text = lowercase(textOf(value));
  const size_t end = std::min(text.find_first_not_of("0123456789.,/ +"), text.size());
  const std::string_view unit = trimmed(std::string_view(text).substr(end)),
                         digits = trimmed(std::string_view(text).substr(0, end));
  const std::map<std::string_view, double> units{{"", unitMm},          {"mm", 1},       {"cm", 10},   {"m", 1000},
                                                 {"\xC2\xB5m", 1e-3},   {"um", 1e-3},    {"in", inch}, {"\"", inch},
                                                 {"thou", inch / 1000}, {"\xC2\xB0", 1}, {"deg", 1}};
  if (!units.contains(unit)) return 0;
  const size_t slash = digits.find('/');
  if (slash == std::string_view::npos) return parseNumber(digits).value_or(0) * units.at(unit);
  const size_t split = digits.find_last_of(" +", slash);
  const double whole = split == std::string_view::npos ? 0 : parseNumber(digits.substr(0, split)).value_or(0);
  return (whole + parseNumber(digits.substr(split + 1, slash - split - 1)).value_or(0) /
                      parseNumber(digits.substr(slash + 1)).value_or(infinity)) *
         units.at(unit);
}

std::optional<ToolType> typeCalled(const std::string& name) {
  // The first word that occurs decides: "ball end mill" is no end mill.
  constexpr std::pair<std::string_view, ToolType> words[] = {{"thread", ToolType::threadMill},
                                                             {"ball", ToolType::ballMill},
                                                             {"lollipop", ToolType::lollipopCutter},
                                                             {"face", ToolType::faceMill},
                                                             {"chamfer", ToolType::chamferMill},
                                                             {"v-bit", ToolType::chamferMill},
                                                             {"vbit", ToolType::chamferMill},
                                                             {"sink", ToolType::countersink},
                                                             {"dovetail", ToolType::dovetailCutter},
                                                             {"slitting", ToolType::tSlotCutter},
                                                             {"slot mill", ToolType::tSlotCutter},
                                                             {"spot", ToolType::spotDrill},
                                                             {"center", ToolType::spotDrill},
                                                             {"drill", ToolType::drill},
                                                             {"reamer", ToolType::reamer},
                                                             {"tapered", ToolType::none},
                                                             {"tap", ToolType::tap},
                                                             {"bull", ToolType::endMill},
                                                             {"endmill", ToolType::endMill},
                                                             {"end mill", ToolType::endMill}};
  for (const auto& [word, type] : words)
    if (lowercase(name).find(word) != std::string::npos)
      return type == ToolType::none ? std::nullopt : std::optional(type);
  return std::nullopt;
}

double firstPositive(std::initializer_list<double> values) {
  const auto* const found = std::ranges::find_if(values, [](double value) { return value > 0; });
  return found == values.end() ? 0 : *found;
}

void keep(Tool tool, const std::string& kind, double flutes, double angle, ImportedTools& imported) {
  const auto type = typeCalled(kind);
  const Interval sizes{smallestTool, largestTool};
  if (!type) return imported.skipped.push_back(fmt::format("{}: capp does not plan with a '{}'", tool.name, kind));
  if (!sizes.holds(tool.diameter) || !sizes.holds(tool.reach))
    return imported.skipped.push_back(tool.name + ": it has no usable diameter and length");
  const bool isCone = type == ToolType::spotDrill || type == ToolType::chamferMill || type == ToolType::countersink;
  const bool hasCorner =
      type == ToolType::endMill && tool.cornerRadius >= smallestTool && tool.cornerRadius <= tool.diameter / 2;
  if (hasCorner) {  // it also serves as an end mill, and leaves its radius at the foot of a wall
    Tool twin = tool;
    twin.cornerRadius = 0;
    keep(twin, kind, flutes, angle, imported);
  }
  tool.type = hasCorner ? ToolType::bullNoseMill : *type;
  tool.flutes = flutes >= 1 && flutes <= 200 ? static_cast<int>(flutes) : 2;
  tool.angle = !isCone && type != ToolType::drill ? 180 : angle >= 1 && angle <= 180 ? angle : isCone ? 90 : 118;
  tool.owned = true;
  imported.tools.push_back(tool);
}

std::string numbered(const Json& number, const std::string& name) {
  return quantityOf(number, 1) > 0 ? fmt::format("T{} {}", shortNumber(quantityOf(number, 1), 0), name) : name;
}

void addFreeCadBit(const Json& bit, const Json& number, ImportedTools& imported) {
  constexpr double heldShare = 0.4;  ///< of a bit's length, inside the holder
  const auto size = [&](const char* key) { return quantityOf(member(member(bit, "parameter"), key), 1); };
  const std::string shape = textOf(member(bit, "shape-type")).empty()
                                ? Path(textOf(member(bit, "shape"))).stem().string()
                                : textOf(member(bit, "shape-type"));
  const Tool tool{
      .name = numbered(number, textOf(member(bit, "name"))),
      .diameter = size("Diameter"),
      .reach = std::max({size("CuttingEdgeHeight"), size("CuttingEdgeLength"), size("Length") * (1 - heldShare)}),
      .cornerRadius = firstPositive(
          {size("CornerRadius"), size("FlatRadius") > 0 ? size("Diameter") / 2 - size("FlatRadius") : 0})};
  keep(tool, shape, size("Flutes"), firstPositive({size("TipAngle"), size("CuttingEdgeAngle")}), imported);
}

void addFusionTool(const Json& entry, ImportedTools& imported) {
  const std::string kind = textOf(member(entry, "type"));
  if (kind == "holder") return;
  const Json& geometry = member(entry, "geometry");
  const double unit = lowercase(textOf(member(entry, "unit"))).starts_with("in") ? inch : 1;
  const auto size = [&](const char* key) { return quantityOf(member(geometry, key), unit); };
  const auto plain = [&](const char* key) { return quantityOf(member(geometry, key), 1); };
  const double diameter = firstPositive({size("DC"), size("SFDM")});
  const std::string description = textOf(member(entry, "description"));
  const Tool tool{.name = numbered(member(member(entry, "post-process"), "number"),
                                   description.empty() ? shortNumber(diameter) + " mm " + kind : description),
                  .diameter = diameter,
                  .reach = firstPositive({size("LB"), size("shoulder-length"), size("LCF")}),
                  .cornerRadius = size("RE")};
  keep(tool, kind, plain("NOF"), firstPositive({plain("SIG"), 2 * plain("TA")}), imported);
}

Json parsed(std::string bytes) {
  if (isZip(bytes))
    bytes = unzipped(
        bytes, [](const std::string& name) { return lowercase(name).ends_with(".json"); }, "JSON",
        limits::settingsBytes);
  try {
    return Json::parse(asUtf8(std::move(bytes)), [](int depth, Json::parse_event_t, Json&) {
      if (depth > deepestJson) throw InputError("bad_tools", "not a tool library: it is nested too deeply");
      return true;
    });
  } catch (const Json::exception& error) {
    throw InputError("bad_tools", "not a tool library: " + printable(error.what()));
  }
}

/// A library names its bits by paths of the machine that saved it; they lie beside it or in ../Bit.
void addListedBit(const Json& entry, const Path& library, ImportedTools& imported) {
  std::string path = textOf(member(entry, "path"));
  std::ranges::replace(path, '\\', '/');
  const Path name = Path(path).filename(), folder = library.parent_path();
  for (const Path& guess : {folder / ".." / "Bit" / name, folder / "Bit" / name, folder / name}) {
    if (std::error_code unknown; !is_regular_file(guess, unknown)) continue;
    try {
      return addFreeCadBit(parsed(readFile(guess, limits::settingsBytes)), member(entry, "nr"), imported);
    } catch (const InputError& error) {
      return imported.skipped.push_back(fmt::format("{}: {}", name.string(), error.what()));
    }
  }
  imported.skipped.push_back(name.string() + ": not found beside the library or in ../Bit");
}

}  // namespace

ImportedTools importTools(std::string bytes, const Path& file) {
  const Json json = parsed(std::move(bytes));
  ImportedTools imported;
  if (member(json, "data").is_array())
    for (const Json& entry : json["data"]) addFusionTool(entry, imported);
  else if (member(json, "tools").is_array())
    for (const Json& entry : json["tools"]) addListedBit(entry, file, imported);
  else if (member(json, "parameter").is_object())
    addFreeCadBit(json, {}, imported);
  else
    throw InputError("bad_tools", "neither a FreeCAD (.fctl, .fctb) nor a Fusion (.json, .tools) tool library");
  return imported;
}

std::string toolsAsToml(const std::vector<Tool>& tools) {
  std::string text;
  for (const Tool& tool : tools) {
    text += fmt::format("\n[[tools.own]]\nname = {}\ntype = \"{}\"\ndiameter_mm = {}\nreach_mm = {}\nflutes = {}\n",
                        Json(tool.name).dump(-1, ' ', false, Json::error_handler_t::replace), nameOf(tool.type),
                        shortNumber(tool.diameter, 4), shortNumber(tool.reach), tool.flutes);
    if (tool.type == ToolType::bullNoseMill)
      text += fmt::format("corner_radius_mm = {}\n", shortNumber(std::floor(tool.cornerRadius * 1e3 + 1e-6) / 1e3));
    if (tool.angle < 180) text += fmt::format("angle_deg = {}\n", shortNumber(tool.angle));
  }
  return text;
}

}  // namespace capp
