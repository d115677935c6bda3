// The named profiles of slots and steps. An open side is as far out as the floor goes.
#include "dimensioning/prism.h"

namespace capp {
namespace {

using enum FeatureClass;
using Fit = std::optional<ProfileFit>;
constexpr std::array<Vec2, 4> frameWays{Vec2{1, 0}, Vec2{-1, 0}, Vec2{0, 1}, Vec2{0, -1}};

Fit partial() { return ProfileFit{.whole = false}; }
bool followsFrame(const Line& line) { return squareOrParallel(line.normal, {1, 0}); }
bool floorFollowsFrame(const PrismFit& prism) { return prism.part->followsFrame(prism.frame.axes[2]); }

const Line* lineFacing(const PrismFit& prism, Vec2 way) {
  const auto found = std::ranges::find_if(prism.lines, [&](const Line& line) { return sameWay(line.normal, way); });
  return found == prism.lines.end() ? nullptr : &*found;
}

/// The four classes whose walls are square to each other.
Fit squareNotch(const PrismFit& prism, FeatureClass featureClass) {
  const auto radius = cornerRadius(prism, false);
  const auto& lines = prism.lines;
  if (lines.empty()) return prism.arcs.empty() ? partial() : std::nullopt;
  if (!radius || !isConvex(prism, false) ||
      !std::ranges::all_of(lines, [&](const Line& line) { return squareOrParallel(line.normal, lines[0].normal); }))
    return std::nullopt;
  const auto sided =
      std::ranges::find_if(lines, [&](const Line& line) { return lineFacing(prism, line.normal * -1) != nullptr; });
  const bool twoSided = sided != lines.end(), isSlot = familyOf(featureClass) == Family::slot;
  const bool hasEnd = featureClass == rectangularBlindSlot || featureClass == rectangularBlindStep;
  const Vec2 sideways = twoSided ? sided->normal : lines[0].normal;
  const size_t ends = lines.size() - (twoSided ? 2 : 1);
  if ((twoSided && !isSlot) || ends > (hasEnd ? 1 : 0) || (!hasEnd && *radius > 0)) return std::nullopt;
  double width = prism.span(sideways).size(), run = prism.span(turnedLeft(sideways)).size();
  // A wall that has lost its floor is as far from the side of the block as the floor was wide.
  const Vec3 out = prism.frame.worldDirection(lifted(sideways, 0));
  if (width < lengthTolerance) width = prism.part->extent(out).high - prism.span(sideways).low;
  if (featureClass == rectangularBlindStep && width > run) std::swap(width, run);
  ProfileFit fit{{{"length", run}, {"width", width}}, run * width, twoSided == isSlot && (ends == 1) == hasEnd};
  if (*radius > 0) fit.dimensions["corner_radius"] = *radius;
  return fit;
}

Fit obliqueStep(const PrismFit& prism, FeatureClass featureClass) {
  const size_t wanted = featureClass == twoSidedThroughStep ? 2 : 1;
  if (prism.lines.size() > wanted || !prism.arcs.empty() || std::ranges::any_of(prism.lines, followsFrame))
    return std::nullopt;
  if (prism.lines.size() < wanted || prism.caps.empty() || !floorFollowsFrame(prism)) return partial();
  FaceList walls;
  for (const Line& line : prism.lines) append(walls, line.faces);
  if (featureClass == triangularBlindStep) {
    const Line& wall = prism.lines[0];
    const Vec2 x{std::copysign(1.0, wall.normal.x), 0}, y{0, std::copysign(1.0, wall.normal.y)};
    const double height = dot(x * prism.span(x).high + y * prism.span(y).high, wall.normal) - wall.offset;
    const auto [shorter, longer] = std::minmax({height / std::abs(wall.normal.x), height / std::abs(wall.normal.y)});
    return ProfileFit{{{"length", longer}, {"width", shorter}, {"side", std::hypot(longer, shorter)}},
                      longer * shorter / 2,
                      sameLength(longer + shorter, prism.span(x).size() + prism.span(y).size())};
  }
  // The open side lies the way that the walls face and the floor still has width at its narrowest.
  const auto narrowest = [&](Vec2 way) {
    const bool faced = std::ranges::all_of(prism.lines, [&](const Line& line) { return dot(line.normal, way) > 0; });
    return faced
               ? prism.span(way).high - prism.span(walls, way).high + lengthTolerance * dot(prism.lines[0].normal, way)
               : -infinity;
  };
  const Vec2 out = std::ranges::max(frameWays, {}, narrowest);
  if (narrowest(out) == -infinity) return std::nullopt;
  const Interval run = prism.span(turnedLeft(out));
  Interval widths;
  const auto widthAt = [&](const Line& line, double along) {
    return prism.span(out).high - (line.offset - along * cross(out, line.normal)) / dot(line.normal, out);
  };
  if (wanted == 1) {
    for (const double end : {run.low, run.high}) widths.add(widthAt(prism.lines[0], end));
  } else {
    if (std::abs(cross(prism.lines[0].normal, prism.lines[1].normal)) < directionTolerance) return std::nullopt;
    const double apex = cross(out, meeting(prism.lines[0], prism.lines[1]));
    for (const Line& line : prism.lines)
      for (const double along : {apex, prism.span(line.faces, turnedLeft(out)).middle() < apex ? run.low : run.high})
        widths.add(widthAt(line, along));
  }
  return ProfileFit{{{"length", run.size()}, {"width", widths.high}, {"min_width", std::max(0.0, widths.low)}},
                    run.size() * widths.middle(),
                    widths.low > 2 * lengthTolerance || wanted == 2};
}

Fit vee(const PrismFit& prism) {
  if (prism.lines.size() > 2 || !prism.arcs.empty() || !isConvex(prism, false)) return std::nullopt;
  if (prism.lines.size() < 2) return partial();
  return std::abs(cross(prism.lines[0].normal, prism.lines[1].normal)) > 0.01 ? Fit(ProfileFit{}) : std::nullopt;
}

Fit roundEnded(const PrismFit& prism, FeatureClass featureClass) {
  const auto& [arcs, lines] = std::tie(prism.arcs, prism.lines);
  const size_t wantedArcs = featureClass == horizontalCircularEndBlindSlot ? 2 : 1;
  const size_t wantedLines = featureClass == horizontalCircularEndBlindSlot ? 1
                             : featureClass == verticalCircularEndBlindSlot ? 2
                                                                            : 0;
  if (arcs.size() > wantedArcs || lines.size() > wantedLines || !isConvex(prism, false) ||
      (lines.size() == 2 && !sameWay(lines[0].normal, lines[1].normal * -1)))
    return std::nullopt;
  if (arcs.empty()) return partial();
  for (const Arc& arc : arcs) {
    const auto touches = [&](const Line& line) {
      return std::abs(dot(line.normal, arc.centre) - line.offset - arc.radius) < 2 * lengthTolerance;
    };
    if (!arc.concave || !sameLength(arc.radius, arcs[0].radius) || !std::ranges::all_of(lines, touches) ||
        prism.part->faces[arc.faces[0]].goesRound())
      return std::nullopt;
  }
  const double radius = arcs[0].radius, disc = pi * squared(radius);
  const bool whole = arcs.size() == wantedArcs && lines.size() == wantedLines;
  if (featureClass == verticalCircularEndBlindSlot) {
    if (lines.empty()) return ProfileFit{{{"width", 2 * radius}}, 0, false};
    Vec2 out = turnedLeft(lines[0].normal);
    if (prism.span(lines[0].faces, out).middle() < dot(arcs[0].centre, out)) out = out * -1;
    const double straight = prism.span(out).high - dot(arcs[0].centre, out);
    return ProfileFit{{{"length", straight + radius}, {"width", 2 * radius}}, 2 * radius * straight + disc / 2, whole};
  }
  if (arcs.size() == 2) {
    const double straight = length(arcs[1].centre - arcs[0].centre);
    return ProfileFit{{{"length", straight + 2 * radius}, {"radius", radius}}, radius * straight + disc / 2, whole};
  }
  const double wrap = prism.part->wrapAbout(arcs[0].faces, prism.part->faces[arcs[0].faces[0]].surface.line());
  if (featureClass == circularBlindStep)
    return ProfileFit{{{"radius", radius}}, disc * wrap, wrap < 0.3, arcs[0].centre};
  return ProfileFit{
      {{"radius", radius}}, disc * (wrap - std::sin(2 * pi * wrap) / (2 * pi)), whole && wrap > 0.3, arcs[0].centre};
}

}  // namespace

Fit fitOpenProfile(const PrismFit& prism, FeatureClass featureClass) {
  switch (featureClass) {
    case triangularThroughSlot:
      return vee(prism);
    case twoSidedThroughStep:
    case slantedThroughStep:
    case triangularBlindStep:
      return obliqueStep(prism, featureClass);
    case circularThroughSlot:
    case circularBlindStep:
    case verticalCircularEndBlindSlot:
    case horizontalCircularEndBlindSlot:
      return roundEnded(prism, featureClass);
    default:
      return squareNotch(prism, featureClass);
  }
}

}  // namespace capp
