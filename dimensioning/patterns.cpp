// Equal holes in a row, a grid or a circle.
#include "dimensioning/extractors.h"

namespace capp {
namespace {

constexpr double placeTolerance = 0.02;  ///< mm; designers round the coordinates of a bolt circle

struct Placed {
  FeatureId id;
  Vec2 at;
};
using Holes = std::vector<Placed>;

/// The count and pitch of evenly spaced values; nothing when they are uneven.
std::optional<std::pair<double, double>> evenSteps(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end(), [](double a, double b) { return b - a < placeTolerance; }),
               values.end());
  const auto count = static_cast<double>(values.size());
  const double pitch = count > 1 ? (values.back() - values.front()) / (count - 1) : 0;
  for (size_t at = 1; at < values.size(); at++)
    if (std::abs(values[at] - values[at - 1] - pitch) > placeTolerance) return std::nullopt;
  return std::pair(count, pitch);
}

std::optional<Pattern> asLattice(const Holes& holes) {
  const auto apart = [&](const Placed& hole) {
    return hole.id == holes[0].id ? infinity : length(hole.at - holes[0].at);
  };
  const Vec2 along = unit(std::ranges::min(holes, {}, apart).at - holes[0].at);
  std::vector<double> xs, ys;
  for (const Placed& hole : holes) xs.push_back(dot(hole.at, along)), ys.push_back(cross(along, hole.at));
  auto columns = evenSteps(xs), rows = evenSteps(ys);
  if (!columns || !rows || columns->first * rows->first != static_cast<double>(holes.size())) return std::nullopt;
  if (*rows > *columns) std::swap(rows, columns);
  if (rows->first == 1) return Pattern{"row", {}, {{"pitch", columns->second}}};
  return Pattern{"grid",
                 {},
                 {{"columns", columns->first},
                  {"rows", rows->first},
                  {"column_pitch", columns->second},
                  {"row_pitch", rows->second}}};
}

Vec2 middleOf(const Holes& holes) {
  Vec2 sum;
  for (const Placed& hole : holes) sum = sum + hole.at;
  return sum * (1 / static_cast<double>(holes.size()));
}

std::optional<Pattern> asCircle(const Holes& holes) {
  const Vec2 centre = middleOf(holes), first = holes[0].at - centre;
  const double radius = length(first), step = 2 * pi / static_cast<double>(holes.size());
  for (const Placed& hole : holes) {
    const Vec2 out = hole.at - centre;
    if (std::abs(length(out) - radius) > placeTolerance ||
        std::abs(std::remainder(std::atan2(cross(first, out), dot(first, out)), step)) * radius > placeTolerance)
      return std::nullopt;
  }
  return Pattern{"bolt_circle", {}, {{"diameter", 2 * radius}, {"angle", degrees(step)}}};
}

bool addIfPattern(const Holes& holes, std::vector<Pattern>& patterns) {
  if (holes.size() < 3) return false;
  auto pattern = asLattice(holes);
  if (!pattern) pattern = asCircle(holes);
  if (!pattern) return false;
  for (const Placed& hole : holes) pattern->features.push_back(hole.id);
  patterns.push_back(*pattern);
  return true;
}

/// Tries each subset that shares a value of `key`, and keeps the holes that made no pattern.
template <class Key>
void addSubsets(Holes& holes, const Key& key, std::vector<Pattern>& patterns) {
  std::ranges::stable_sort(holes, {}, key);
  Holes left;
  for (auto first = holes.begin(); first != holes.end();) {
    const auto last =
        std::find_if(first, holes.end(), [&](const Placed& hole) { return key(hole) - key(*first) > placeTolerance; });
    if (!addIfPattern({first, last}, patterns)) left.insert(left.end(), first, last);
    first = last;
  }
  holes = left;
}

}  // namespace

std::vector<Pattern> findPatterns(const IdVector<FeatureId, Feature>& features) {
  std::vector<Holes> groups;
  for (const FeatureId id : features.ids()) {
    const Feature& hole = features[id];
    if (hole.family() != Family::hole) continue;
    auto group = std::ranges::find_if(groups, [&](const Holes& known) {
      const Feature& first = features[known[0].id];
      return sameDirection(first.axis, hole.axis) && sameLength(dot(first.position - hole.position, hole.axis), 0) &&
             first.equals(hole);
    });
    if (group == groups.end()) group = groups.insert(group, Holes());
    group->push_back(
        {id, flat(Frame::around(group->empty() ? hole.axis : features[group->front().id].axis).local(hole.position))});
  }
  std::vector<Pattern> patterns;
  for (Holes& holes : groups) {
    if (holes.size() < 3 || addIfPattern(holes, patterns)) continue;
    const Vec2 centre = middleOf(holes);
    const Vec2 along = unit(std::ranges::min(std::span(holes).subspan(1), {},
                                             [&](const Placed& hole) { return length(hole.at - holes[0].at); })
                                .at -
                            holes[0].at);
    addSubsets(
        holes, [&](const Placed& hole) { return length(hole.at - centre); }, patterns);
    addSubsets(
        holes, [&](const Placed& hole) { return cross(along, hole.at); }, patterns);
    addSubsets(
        holes, [&](const Placed& hole) { return dot(along, hole.at); }, patterns);
  }
  return patterns;
}

}  // namespace capp
