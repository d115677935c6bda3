#include "planning/evaluate/tip_heights.h"

#include <fmt/format.h>

#include "planning/stock/accuracy.h"
#include "planning/stock/cutter_maps.h"
#include "planning/toolpaths/allowance.h"

namespace capp {
namespace {

class TipFinder {
 public:
  TipFinder(const ProblemWithReach& problem, const Operation& operation, const std::vector<Box>& inTheWay)
      : part_(problem.part),
        model_(problem.model),
        operation_(operation),
        inTheWay_(inTheWay),
        path_(*operation.as<MillPath>()),
        tool_(operation.tool),
        view_(problem.reach.view(problem.reach.viewFrom(operation.direction, operation.strategy->ceiling))),
        allowance_(operation.isRoughing() ? roughingAllowanceOf(problem, operation) : 0),
        margin_(tracedRadius(tool_, mapCell(part_)) + 2 * mapCell(part_) + allowance_) {}

  Box stockBoxOf(const Dexels& work) const {
    Box box = view_.box;
    box.add(boxAround(work.bounds, work.frame, view_.frame));
    return box;
  }

  /// How low the tip can go anywhere over a box, whatever its holder.
  HeightMap freeOver(const Box& box) const {
    HeightMap surface = view_.surface().window(box.widened(margin_), HeightMap::nothing);
    for (const FeatureId hole : path_.drilledHoles) fill(model_.features[hole], surface);
    return tipHeights(surface, tool_, allowance_);
  }

  HeightMap overStock(HeightMap free) const {
    const auto lowest = static_cast<float>(path_.lowest);
    std::vector<bool> isAir;
    for (const float height : free.heights) isAir.push_back(height < lowest);
    const bool staysOutside = path_.area != MillPath::Area::wholeBlank;
    const std::vector<int> regions = staysOutside ? regionsOf(free, isAir) : std::vector<int>();
    for (size_t at = 0; at < free.heights.size(); at++) {
      const bool isLeftOut = staysOutside && (!isAir[at] || regions[at] != regions[0]);
      free.heights[at] = isLeftOut ? HeightMap::never : std::max(free.heights[at], lowest);
    }
    return withinReach(std::move(free));
  }

  HeightMap nearFaces() const {
    Box window;
    std::vector<Box> boxes;
    for (const FaceId face : operation_.near) {
      boxes.push_back(workedBox(face).widened(margin_));
      window.add(boxes.back());
    }
    const HeightMap free = freeOver(window);
    HeightMap tips = free.filled(HeightMap::never);
    const double below = tool_.type == ToolType::endMill ? paths::breakthrough : tool_.diameter / 2;
    for (const Box& box : boxes) {
      const auto lowest = static_cast<float>(box.along[2].low + margin_ - below);
      tips.forCells(box, [&](int column, int row) {
        tips.at(column, row) = std::min(tips.at(column, row), std::max(lowest, free.at(column, row)));
      });
    }
    return withinReach(std::move(tips));
  }

 private:
  /// The whole face, or only the places that the tool is there for.
  Box workedBox(FaceId face) const {
    const auto portion = operation_.strategy->portions.find(face);
    if (portion == operation_.strategy->portions.end() || portion->second.points.empty())
      return boxIn(part_, face, view_.frame);
    Box box;
    for (const SurfacePoint& point : portion->second.points) box.add(view_.frame.local(point.point));
    return box;
  }

  void fill(const Feature& hole, HeightMap& surface) const {
    const Vec2 center = flat(view_.frame.local(hole.position));
    for (const BoreStep& step : hole.bore) {
      const Box box = boxIn(part_, step.face, view_.frame);
      const auto top = static_cast<float>(std::min(box.along[2].high, view_.ceiling));
      surface.forCells(box, [&](int column, int row) {
        if (length(surface.centreOf(column, row) - center) <= step.radii.high)
          surface.at(column, row) = std::max(surface.at(column, row), top);
      });
    }
  }

  /// Raised to where the holder lets the tip go.
  HeightMap withinReach(HeightMap tips) const {
    const double lowestFree = view_.box.along[2].high - tool_.reach;
    tips.forCells(tips.bounds(), [&](int column, int row) {
      float& tip = tips.at(column, row);
      if (tip >= lowestFree) return;
      const double underHolder = view_.holderFloor(tips.centreOf(column, row), tool_.body.holderRadius);
      tip = std::max(tip, static_cast<float>(underHolder - tool_.reach));
    });
    for (const Box& box : inTheWay_) {
      keepOff(box, {0, tool_.diameter / 2}, tips);
      for (const ProfilePoint shoulder : guardedShouldersOf(tool_)) keepOff(box, shoulder, tips);
    }
    return tips;
  }

  static void keepOff(const Box& box, ProfilePoint shoulder, HeightMap& tips) {
    const auto lowest = static_cast<float>(box.along[2].high - shoulder.height);
    tips.forCells(box.widened(shoulder.radius - tips.cell),
                  [&](int column, int row) { tips.at(column, row) = std::max(tips.at(column, row), lowest); });
  }

  const Part& part_;
  const FeatureModel& model_;
  const Operation& operation_;
  const std::vector<Box>& inTheWay_;
  const MillPath& path_;
  const Tool& tool_;
  const View& view_;
  double allowance_, margin_;
};

/// The dexels lie on another grid. So that a finishing pass leaves none beside a wall, it gets the lowest of every four
/// cells.
std::shared_ptr<const HeightMap> leftBy(const Operation& operation, const HeightMap& tips) {
  const HeightMap swept = sweptBy(tips, operation.tool);
  HeightMap left = swept;
  if (operation.isRoughing()) return std::make_shared<HeightMap>(std::move(left));
  left.origin = left.origin + Vec2{1, 1} * (left.cell / 2);
  left.forCells(left.bounds(), [&](int column, int row) {
    left.at(column, row) = swept.lowestAround(left.centreOf(column, row), HeightMap::never);
  });
  return std::make_shared<HeightMap>(std::move(left));
}

}  // namespace

std::shared_ptr<const HeightMap> SweptMaps::of(const ProblemWithReach& problem, const Operation& operation,
                                               const Dexels& work, const std::vector<Box>& inTheWay) {
  const MillPath& path = *operation.as<MillPath>();
  const TipFinder finder(problem, operation, inTheWay);
  const ViewId view = problem.reach.viewFrom(operation.direction, operation.strategy->ceiling);
  const bool isNearFaces = path.area == MillPath::Area::nearFaces;
  const Box stock = isNearFaces ? problem.part.box : finder.stockBoxOf(work);
  const std::string place =
      fmt::format("{} {} {:.2f} {:.2f} {:.2f} {:.2f} {} {}", view.value, path.drilledHoles.size(), stock.low().x,
                  stock.low().y, stock.high().x, stock.high().y, operation.tool.diameter, path.mostAllowance);
  std::string key =
      fmt::format("{} {} {} {}", place, path.lowest, operation.strategy->portions.size(), identityOf(operation));
  for (const Box& box : inTheWay) key += fmt::format(" {:.2f} {:.2f} {:.2f}", box.high().x, box.high().y, box.high().z);
  const auto [swept, isNew] = swept_.try_emplace(key);
  if (!isNew) return swept->second;
  if (isNearFaces) return swept->second = leftBy(operation, finder.nearFaces());
  HeightMap& free = overAllStock_[place];
  if (free.heights.empty()) free = finder.freeOver(stock);
  return swept->second = leftBy(operation, finder.overStock(free));
}

}  // namespace capp
