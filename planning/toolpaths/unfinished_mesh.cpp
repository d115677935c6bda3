#include "planning/toolpaths/unfinished_mesh.h"
#include <map>

namespace capp {
namespace {

using Node = Patch::Node;

void addFan(Patch& patch, const std::vector<unsigned>& corners) {
  for (size_t at = 2; at < corners.size(); at++) patch.triangles.push_back({corners[0], corners[at - 1], corners[at]});
}

Node between(const Node& a, const Node& b, double share) {
  return {a.point + (b.point - a.point) * share, unit(a.normal + (b.normal - a.normal) * share),
          a.parameters + (b.parameters - a.parameters) * share};
}

void split(const Patch& whole, const Vec3& up, double height, Patch& below, Patch& lid) {
  const auto over = [&](unsigned node) { return dot(below.nodes[node].point, up) - height; };
  std::map<std::pair<unsigned, unsigned>, unsigned> crossings;
  for (const auto& triangle : whole.triangles) {
    std::vector<unsigned> kept, pressed;
    const auto press = [&](unsigned node) {
      pressed.push_back(static_cast<unsigned>(lid.nodes.size()));
      lid.nodes.push_back({below.nodes[node].point - up * over(node), up, {}});
    };
    for (size_t side = 0; side < 3; side++) {
      const unsigned a = triangle[side], b = triangle[(side + 1) % 3];
      if (over(a) > 0)
        press(a);
      else
        kept.push_back(a);
      if ((over(a) > 0) == (over(b) > 0)) continue;
      const auto [entry, isNew] = crossings.try_emplace(std::minmax(a, b), static_cast<unsigned>(below.nodes.size()));
      if (isNew) below.nodes.push_back(between(whole.nodes[a], whole.nodes[b], over(a) / (over(a) - over(b))));
      kept.push_back(entry->second);
      press(entry->second);
    }
    addFan(below, kept);
    addFan(lid, pressed);
  }
}

}  // namespace

FineMesh meshUpTo(const FineMesh& mesh, const Vec3& up, double height) {
  FineMesh built;
  Patch lid;
  for (const Patch& whole : mesh.patches) {
    Patch below{whole.face, whole.nodes, {}};
    split(whole, up, height, below, lid);
    for (Node& node : below.nodes) node.point = node.point - up * std::max(0.0, dot(node.point, up) - height);
    if (!below.triangles.empty()) built.patches.push_back(std::move(below));
  }
  built.patches.push_back(std::move(lid));
  std::ranges::copy_if(mesh.skin, std::back_inserter(built.skin),
                       [&](const SkinPoint& point) { return dot(point.point, up) <= height; });
  return built;
}

}  // namespace capp
