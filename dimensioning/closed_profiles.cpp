// The named profiles of pockets, passages and extrusions. Sizes come from the walls' planes, not from their edges,
// so a feature that others have cut keeps its whole dimensions.
#include "dimensioning/prism.h"

namespace capp {
namespace {

using enum FeatureClass;
using Fit = std::optional<ProfileFit>;

Fit triangle(const PrismFit& prism, bool protrudes) {
  const auto& lines = prism.lines;
  if (lines.size() < 3)
    return lines.size() == 2 && std::abs(cross(lines[0].normal, lines[1].normal)) < 0.01 ? Fit()
                                                                                         : ProfileFit{.whole = false};
  std::array<Vec2, 3> corners;
  for (size_t at = 0; at < 3; at++) {
    const Line &a = lines[at], &b = lines[(at + 1) % 3], &opposite = lines[(at + 2) % 3];
    if (lines.size() > 3 || std::abs(cross(a.normal, b.normal)) < 0.01) return std::nullopt;
    corners[at] = meeting(a, b);
    if ((dot(corners[at], opposite.normal) < opposite.offset) != protrudes) return std::nullopt;
  }
  std::array sides{length(corners[1] - corners[0]), length(corners[2] - corners[1]), length(corners[0] - corners[2])};
  std::ranges::sort(sides, std::greater());
  return ProfileFit{{{"side_1", sides[0]}, {"side_2", sides[1]}, {"side_3", sides[2]}},
                    std::abs(cross(corners[1] - corners[0], corners[2] - corners[0])) / 2,
                    true,
                    (corners[0] + corners[1] + corners[2]) * (1.0 / 3)};
}

Fit rectangle(const PrismFit& prism, bool protrudes) {
  const Vec2 first = prism.lines.empty() ? Vec2{1, 0} : prism.lines[0].normal;
  if (!std::ranges::all_of(prism.lines, [&](const Line& line) { return squareOrParallel(line.normal, first); }))
    return std::nullopt;
  const auto betweenWalls = [&](Vec2 way) {
    Interval span = prism.span(way);
    for (const Line& line : protrudes ? std::vector<Line>() : prism.lines) {
      if (sameWay(line.normal, way)) span.low = line.offset;
      if (sameWay(line.normal, way * -1)) span.high = -line.offset;
    }
    return span;
  };
  const Interval along = betweenWalls(first), sideways = betweenWalls(turnedLeft(first));
  return ProfileFit{
      {{"length", std::max(along.size(), sideways.size())}, {"width", std::min(along.size(), sideways.size())}},
      along.size() * sideways.size(),
      prism.lines.size() == 4,
      first * along.middle() + turnedLeft(first) * sideways.middle()};
}

Fit regularPolygon(const PrismFit& prism, size_t sides) {
  const auto& lines = prism.lines;
  const double half = pi / static_cast<double>(sides);
  for (const Line& line : lines)
    if (std::abs(std::remainder(std::atan2(cross(lines[0].normal, line.normal), dot(lines[0].normal, line.normal)),
                                2 * half)) > 4 * directionTolerance)
      return std::nullopt;
  if (lines.size() < 3) return ProfileFit{.whole = false};
  // The centre is equally far from any three sides.
  const auto difference = [&](size_t at) {
    return Line{lines[at].normal - lines[0].normal, lines[at].offset - lines[0].offset, {}};
  };
  const Vec2 centre = meeting(difference(1), difference(2));
  const auto distance = [&](const Line& line) { return std::abs(dot(centre, line.normal) - line.offset); };
  const double apothem = distance(lines[0]), side = 2 * apothem * std::tan(half);
  if (!std::ranges::all_of(lines,
                           [&](const Line& line) { return std::abs(distance(line) - apothem) < 4 * lengthTolerance; }))
    return std::nullopt;
  return ProfileFit{{{"side", side}}, static_cast<double>(sides) * side * apothem / 2, lines.size() == sides, centre};
}

Fit circle(const PrismFit& prism) {
  if (!prism.lines.empty() || prism.arcs.size() != 1 || prism.arcs[0].concave) return std::nullopt;
  const Arc& arc = prism.arcs[0];
  return ProfileFit{
      {{"diameter", 2 * arc.radius}}, pi * squared(arc.radius), prism.part->faces[arc.faces[0]].wrap > 0.5, arc.centre};
}

Fit ring(const PrismFit& prism) {
  if (!prism.lines.empty() || prism.arcs.empty() || prism.arcs.size() > 2) return std::nullopt;
  const auto [inner, outer] = std::ranges::minmax(prism.arcs, {}, &Arc::radius);
  if (prism.arcs.size() == 1)
    return ProfileFit{
        {{outer.concave ? "outer_diameter" : "inner_diameter", 2 * outer.radius}}, 0, false, outer.centre};
  if (inner.concave || !outer.concave || length(inner.centre - outer.centre) > 2 * lengthTolerance) return std::nullopt;
  return ProfileFit{{{"outer_diameter", 2 * outer.radius}, {"inner_diameter", 2 * inner.radius}},
                    pi * (squared(outer.radius) - squared(inner.radius)),
                    true,
                    outer.centre};
}

Fit obround(const PrismFit& prism) {
  const auto& [arcs, lines] = std::tie(prism.arcs, prism.lines);
  if (arcs.size() > 2 || lines.size() > 2 || (lines.size() == 2 && !sameWay(lines[0].normal, lines[1].normal * -1)) ||
      !isConvex(prism, false))
    return std::nullopt;
  for (const Arc& arc : arcs) {
    const auto touches = [&](const Line& line) {
      return std::abs(dot(line.normal, arc.centre) - line.offset - arc.radius) < 2 * lengthTolerance;
    };
    if (!arc.concave || !sameLength(arc.radius, arcs[0].radius) || !std::ranges::all_of(lines, touches))
      return std::nullopt;
  }
  if (arcs.empty()) return ProfileFit{.whole = false};
  const double radius = arcs[0].radius;
  if (arcs.size() == 1) return ProfileFit{{{"diameter", 2 * radius}}, 0, false};
  const double run = length(arcs[1].centre - arcs[0].centre);
  return ProfileFit{{{"length", run}, {"diameter", 2 * radius}},
                    radius * (2 * run + pi * radius),
                    lines.size() == 2,
                    (arcs[0].centre + arcs[1].centre) * 0.5};
}

}  // namespace

Fit fitClosedProfile(const PrismFit& prism, FeatureClass featureClass) {
  if (featureClass == cylindricalExtrusion) return circle(prism);
  if (featureClass == oRing) return ring(prism);
  if (featureClass == circularEndPocket || featureClass == floorlessSlot) return obround(prism);
  const bool protrudes = familyOf(featureClass) == Family::protrusion;
  const auto radius = cornerRadius(prism, protrudes);
  if (!radius || prism.lines.size() > 6 || !isConvex(prism, protrudes)) return std::nullopt;
  Fit fit;
  switch (featureClass) {
    case triangularPassage:
    case triangularPocket:
    case triangularExtrusion:
      fit = triangle(prism, protrudes);
      break;
    case rectangularPassage:
    case rectangularPocket:
    case rectangularExtrusion:
      fit = rectangle(prism, protrudes);
      break;
    default:
      fit = regularPolygon(prism, featureClass == pentagonalExtrusion ? 5 : 6);
  }
  if (fit && *radius > 0) fit->dimensions["corner_radius"] = *radius;
  return fit;
}

}  // namespace capp
