#include "planning/toolpaths/floors.h"

#include "planning/stock/accuracy.h"

namespace capp {
namespace {

constexpr double floorSag = 0.01;
constexpr double rimInsetShare = 0.3;  ///< of the radius: how far inside an open edge the outermost pass runs
constexpr double coverShare = 0.97;
constexpr double floorSliver = 0.02;

class FloorFinisher {
 public:
  FloorFinisher(PassLinker& linker, double level)
      : linker_(linker),
        level_(level),
        radius_(linker.toolpath.end.radius),
        cover_(coverShare * radius_),
        held_(linker.toolpath.space.overHeldStock(level, 0)) {}

  void run(const Region& floor, const FloorWork& work) {
    const ToolpathBuilder& toolpath = linker_.toolpath;
    const Region& beside = toolpath.space.obstacles.shadow(level_ + paths::level, radius_ + work.standOff);
    const Region closest = toolpath.space.obstacles.keepOut(toolpath.tool, level_);
    const Region avoided = closest + beside + toolpath.space.overHeldStock(level_, radius_);
    const Region middle = floor.grown(-rimInsetShare * radius_, floorSag) - avoided;
    fill(middle);
    // Ledges and narrow lands: the axis runs over their edges, or as near as it may.
    const Region rim = toolpath.space.obstacles.shadow(level_ + paths::level, work.standOff + floorSliver);
    Region left = solid(floor - middle.grown(radius_, floorSag) - rim);
    const Region over = left.grown(floorSliver, floorSag) - avoided;
    cutNear(over, left);
    left = solid(left - over.grown(radius_, floorSag));
    const Region open = Region::rectangle(left.bounds().widened(2 * radius_));
    const Region free = open - avoided;
    cutNear(free, left);
    // Only what lies in a corner beside the held stock is worth cutting into that.
    if (!held_.empty()) cutNear(open - closest - beside, solid(left - free.grown(radius_, floorSag)));
    if (!work.toTheWall) return;
    const Region near = floor.grown(radius_ + floorSliver, floorSag);
    linker_.cutLoops((Region::rectangle(near.bounds().widened(radius_)) - closest).loops(), level_,
                     [&](Vec2 point) { return work.toTheWall(point) && near.holds(point) && !held_.holds(point); });
  }

 private:
  static Region solid(const Region& region) {
    return region.grown(-floorSliver, floorSag).grown(floorSliver, floorSag);
  }

  void cutNear(const Region& path, const Region& wanted) {
    if (wanted.empty()) return;
    const Region near = wanted.grown(radius_, floorSag);
    linker_.cutLoops(path.loops(), level_, [&](Vec2 point) { return near.holds(point) && !held_.holds(point); });
  }

  void fill(const Region& region) {
    std::vector<Region> pieces = region.pieces();
    while (!pieces.empty()) {
      const auto next = std::ranges::min_element(pieces, {}, [&](const Region& piece) {
        return length(flat(piece.bounds().middle() - linker_.toolpath.position()));
      });
      const Region piece = std::move(*next);
      pieces.erase(next);
      const Region inner = piece.grown(-std::min(stepover(), 2 * cover_), floorSag);
      fill(inner);
      // A stepover wider than the radius misses the corners between two passes.
      linker_.cutLoops((piece.grown(-cover_, floorSag) - inner.grown(radius_, floorSag)).loops(), level_);
      linker_.cutLoops(piece.loops(), level_);
    }
  }

  double stepover() const { return linker_.toolpath.feeds.finishWidth; }

  PassLinker& linker_;
  double level_, radius_, cover_;
  Region held_;
};

}  // namespace

Region planOf(const std::vector<Patch>& patches, bool lookingUp) {
  std::vector<std::array<Vec2, 2>> edges;
  for (const Patch& patch : patches)
    for (const auto& corners : patch.triangles) {
      std::array<Vec2, 3> plan{};
      for (size_t at = 0; at < 3; at++) plan[lookingUp ? at : 2 - at] = flat(patch.nodes[corners[at]].point);
      if (cross(plan[1] - plan[0], plan[2] - plan[0]) <= 0) continue;
      for (size_t at = 0; at < 3; at++) edges.push_back({plan[at], plan[(at + 1) % 3]});
    }
  return Region::woundBy(edges);
}

void finishFloors(PassLinker& linker, const FloorWork& work) {
  std::vector<Patch> patches = linker.toolpath.space.patchesOf(work.faces);
  const auto heightOf = [](const Patch& patch) {
    return std::ranges::max(patch.nodes, {}, [](const Patch::Node& node) { return node.point.z; }).point.z;
  };
  std::erase_if(patches, [](const Patch& patch) { return patch.nodes.empty(); });
  std::ranges::stable_sort(patches, std::greater(), heightOf);
  for (auto first = patches.begin(); first != patches.end();) {
    const double level = heightOf(*first);
    const auto last =
        std::find_if(first, patches.end(), [&](const Patch& patch) { return heightOf(patch) < level - paths::level; });
    const Region floor = planOf({first, last});
    FloorFinisher(linker, level).run(work.zone ? floor & *work.zone : floor, work);
    first = last;
  }
}

}  // namespace capp
