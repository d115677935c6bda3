#include "cli/mesh_record.h"

#include <nlohmann/json.hpp>

#include "recognition/base/limits.h"
#include "recognition/base/text.h"
#include "recognition/views/stl.h"
#include "recognition/views/views.h"

namespace capp {
namespace {

constexpr double mostStretch = 2;

Json corner(const Vec3& point) { return {rounded(point.x, 3), rounded(point.y, 3), rounded(point.z, 3)}; }

Json recordOf(const Path& file, const std::string& name, const std::vector<Triangle>& triangles, const Path& model) {
  Json features = Json::array(), warnings = Json::array();
  for (const Detection& found : detectInMesh(loadWeights(RecognizerKind::views, model), triangles))
    features.push_back({{"id", features.size() + 1},
                        {"class", nameOf(found.featureClass)},
                        {"confidence", rounded(found.confidence, 3)},
                        {"box", Json::array({corner(found.box.low()), corner(found.box.high())})}});
  const Vec3 size = boxOf(triangles).size();
  if (std::max({size.x, size.y, size.z}) > mostStretch * std::min({size.x, size.y, size.z}))
    warnings.push_back(
        {{"code", "not_a_block"},
         {"message",
          "The views recogniser learnt on cubes, and this part is far from one. Check its classes, or use STEP."},
         {"faces", Json::array()}});
  return {{"file", printable(file.string())},
          {"name", name},
          {"instances", 1},
          {"volume_mm3", rounded(enclosedVolume(triangles), 3)},
          {"stock", {{"min", corner(size)}, {"max", corner(size)}}},
          {"faces", Json::array()},
          {"features", features},
          {"patterns", Json::array()},
          {"warnings", warnings}};
}

}  // namespace

bool isMeshFile(const Path& file) { return lowercase(file.extension().string()) == ".stl"; }

Json meshRecord(const Path& file, const Path& model, double unitMm) {
  std::vector<Triangle> triangles = readStl(readFile(file, limits::stepBytes));
  for (Triangle& triangle : triangles)
    for (Vec3& point : triangle.corners) point = point * unitMm;
  return recordOf(file, printable(file.stem().string()), triangles, model);
}

Json meshRecord(const Path& file, const Part& part, const Path& model) {
  Json record = recordOf(file, part.name, part.triangles, model);
  record["instances"] = part.instances;
  return record;
}

}  // namespace capp
