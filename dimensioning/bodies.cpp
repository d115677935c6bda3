#include "dimensioning/bodies.h"

#include "dimensioning/bent_sheet.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double thickestSheetShare = 0.05;       ///< of the part's size
constexpr double thickestRibShare = 0.5;          ///< of its length
constexpr double leastSlopeShare = 0.25;          ///< of its length
constexpr double steepestOverhang = radians(30);  ///< of a boss's side
constexpr double widestTopRatio = 2;              ///< to its thickness; the top widens over the blends at its root

/// Faces that run through the sheet, measured as they lie when it is flat.
Feature cutThrough(const Part& part, const BentSheet& sheet, const FaceList& faces, FeatureClass featureClass) {
  Feature cut{.featureClass = featureClass,
              .faces = faces,
              .dimensions = {{"depth", sheet.thickness}, {"perimeter", part.areaOf(faces) / sheet.thickness}},
              .position = centroidOf(part, faces),
              .axis = part.inFrameSense(sheet.up)};
  Interval radii;
  for (const FaceId face : faces)
    if (const Surface& surface = part.faces[face].surface; surface.is(SurfaceKind::cylinder) && surface.concave)
      radii.add(surface.radius);
  if (!radii.empty()) cut.dimensions["corner_radius"] = radii.low;
  return cut;
}

Feature bendOf(const Part& part, FaceId face) {
  const Surface& surface = part.faces[face].surface;
  return {.featureClass = surface.concave ? FeatureClass::innerFillet : FeatureClass::round,
          .faces = {face},
          .dimensions = {{"radius", surface.radius}, {"length", part.extent(face, surface.axis).size()}},
          .position = part.faces[face].centroid,
          .axis = part.inFrameSense(surface.axis)};
}

/// Whether the bends about some direction make a whole turn, as the corners of a box tube do.
bool closesOnItself(const Part& part, const FaceList& bends) {
  return std::ranges::any_of(bends, [&](FaceId first) {
    double turns = 0;
    for (const FaceId bend : bends)
      if (const Face& face = part.faces[bend]; parallel(face.surface.axis, part.faces[first].surface.axis))
        turns += face.surface.concave ? -face.wrap : face.wrap;
    return std::abs(turns) > 1 - directionTolerance;
  });
}

/// The planes that a face meets in an inner corner, sharp or blended.
FaceList planesUnder(const Part& part, FaceId face) {
  FaceList planes;
  for (const FaceId next : part.faces[face].neighbours) {
    const Face& beside = part.faces[next];
    if (beside.isPlane() && part.joint(face, next) == Convexity::concave) planes.push_back(next);
    if (!beside.surface.concave || part.joint(face, next) != Convexity::smooth) continue;
    std::ranges::copy_if(beside.neighbours, std::back_inserter(planes), [&](FaceId other) {
      return other != face && part.faces[other].isPlane() && part.joint(next, other) == Convexity::smooth;
    });
  }
  return planes;
}

/// Of the planes that both flanks stand on, the one that the slope is most nearly level with.
FaceId floorUnder(const Part& part, FaceId slope, FaceId left, FaceId right) {
  const FaceList others = planesUnder(part, right);
  const Vec3& out = part.faces[slope].surface.axis;
  FaceId floor;
  double most = directionTolerance;
  for (const FaceId face : planesUnder(part, left)) {
    const Surface& surface = part.faces[face].surface;
    const auto isSame = [&](FaceId other) { return sameSurface(surface, part.faces[other].surface); };
    if (dot(surface.axis, out) <= most || std::ranges::none_of(others, isSame)) continue;
    most = dot(surface.axis, out);
    floor = face;
  }
  return floor.valid() && !parallel(part.faces[floor].surface.axis, out) ? floor : FaceId();
}

std::optional<Feature> ribBetween(const Part& part, FaceId slope, FaceId left, FaceId right) {
  const Vec3& sideways = part.faces[left].surface.axis;
  const double thickness = dot(part.faces[left].centroid - part.faces[right].centroid, sideways);
  if (!sameDirection(sideways, -part.faces[right].surface.axis) || thickness < lengthTolerance) return std::nullopt;
  const FaceId floor = floorUnder(part, slope, left, right);
  if (!floor.valid()) return std::nullopt;
  const Vec3& up = part.faces[floor].surface.axis;
  FaceList faces{left, right};
  const Vec3 along = unit(cross(sideways, up));
  const double run = part.extent(faces, along).size();
  if (thickness > thickestRibShare * run) return std::nullopt;
  for (const FaceId face : part.faces[left].neighbours) {
    const bool spans = part.joint(face, left) == Convexity::convex && part.joint(face, right) == Convexity::convex;
    if (!spans || part.faces[face].surface.concave) continue;
    // A face that runs on past the flanks belongs to more than the rib.
    if (part.extent(face, sideways).size() > widestTopRatio * thickness) return std::nullopt;
    faces.push_back(face);
  }
  const double level = dot(part.faces[floor].centroid, up);
  const Vec3 middle = centroidOf(part, {left, right});
  const double depth = part.extent(faces, up).high - level;
  Feature rib{.featureClass = FeatureClass::boss,
              .faces = faces,
              .dimensions = {{"depth", depth}, {"area", run * thickness}, {"perimeter", 2 * (run + thickness)}},
              .position = middle - up * (dot(middle, up) - level),
              .axis = up,
              .volume = part.areaOf({left, right}) / 2 * thickness};
  // Short slopes are chamfers on a plain extrusion.
  const auto isSloped = [&](FaceId face) { return !isFloor(part, face, up) && !isSide(part, face, up); };
  const auto isLong = [&](FaceId face) {
    const bool reachesDown = part.extent(face, up).low < part.extent(left, up).low + lengthTolerance;
    return isSloped(face) && (reachesDown || part.extent(face, along).size() > leastSlopeShare * run);
  };
  const auto isCurved = [&](FaceId face) { return !part.faces[face].isPlane(); };
  if (std::ranges::any_of(faces, isLong) || std::ranges::any_of(faces, isCurved)) return rib;
  std::erase_if(rib.faces, isSloped);
  rib.featureClass = FeatureClass::rectangularExtrusion;
  rib.dimensions = {{"length", run}, {"width", thickness}, {"depth", depth}};
  return rib;
}

std::optional<Feature> ribUnder(const Part& part, FaceId slope) {
  const Face& top = part.faces[slope];
  if (!top.isPlane() || part.followsFrame(top.surface.axis)) return std::nullopt;
  FaceList flanks = top.neighbours;
  std::erase_if(flanks, [&](FaceId face) {
    return !part.faces[face].isPlane() || !square(part.faces[face].surface.axis, top.surface.axis) ||
           part.joint(slope, face) != Convexity::convex;
  });
  for (size_t first = 0; first < flanks.size(); first++)
    for (size_t second = first + 1; second < flanks.size(); second++)
      if (auto rib = ribBetween(part, slope, flanks[first], flanks[second])) return rib;
  return std::nullopt;
}

/// Under any blend at their root.
double footLevel(const Part& part, const FaceList& faces, const Vec3& up) {
  double level = part.extent(faces, up).low;
  for (const FaceId face : faces)
    for (const FaceId next : part.faces[face].neighbours)
      if (part.faces[next].surface.concave && part.joint(face, next) == Convexity::smooth)
        level = std::min(level, part.extent(next, up).low);
  return level;
}

/// The area and the perimeter within the edges where some faces stand on others, seen from above.
Dimensions footOf(const Part& part, const FaceList& faces, const Vec3& up) {
  const Vec3 middle = centroidOf(part, faces);
  double area = 0, perimeter = 0;
  for (const FaceId face : faces)
    for (const EdgeId id : isFloor(part, face, up) ? std::vector<EdgeId>() : part.faces[face].edges) {
      const Edge& edge = part.edges[id];
      if (edge.convexity == Convexity::convex || contains(faces, edge.across(face))) continue;
      for (size_t at = 1; at < edge.points.size(); at++) {
        const Vec3 out = cross(edge.points[at] - edge.points[at - 1], up);
        const Vec3 normal = part.faces[face].surface.nearest(edge.points[at]).normal;
        area += dot(edge.points[at] - middle, dot(out, normal) > 0 ? out : -out) / 2;
        perimeter += length(out);
      }
    }
  return {{"area", area}, {"perimeter", perimeter}};
}

}  // namespace

std::optional<Feature> bossWithSlopes(const Part& part, const FaceList& faces) {
  for (const FaceId top : faces) {
    const Vec3& up = part.faces[top].surface.axis;
    const auto hangsOver = [&](FaceId face) {
      return dot(part.faces[face].meanNormal, up) < -std::sin(steepestOverhang);
    };
    if (!part.faces[top].isPlane() || std::ranges::any_of(faces, hangsOver)) continue;
    const double level = dot(part.faces[top].centroid, up), depth = level - footLevel(part, faces, up);
    Dimensions dimensions = footOf(part, faces, up);
    if (!sameLength(part.extent(faces, up).high, level) || dimensions["area"] < part.faces[top].area) continue;
    const double volume = (dimensions["area"] + part.faces[top].area) / 2 * depth;
    dimensions["depth"] = depth;
    return Feature{.featureClass = FeatureClass::boss,
                   .faces = faces,
                   .dimensions = dimensions,
                   .position = part.faces[top].centroid - up * depth,
                   .axis = up,
                   .volume = volume};
  }
  return std::nullopt;
}

std::vector<Feature> sheetFeatures(const Part& part) {
  const auto sheet = bentSheetOf(part, thickestSheetShare * part.size());
  if (!sheet || sheet->edges.empty() || closesOnItself(part, sheet->bends)) return {};
  std::vector<Feature> features;
  FaceList bends;
  for (const FaceList& side : sheet->sides)
    for (const FaceId face : side) {
      const bool isFlat = part.faces[face].isPlane();
      features.push_back(isFlat ? Feature{.featureClass = FeatureClass::stock, .faces = {face}} : bendOf(part, face));
      if (!isFlat) bends.push_back(face);
    }
  const auto crossesABend = [&](const FaceList& cut) {
    return std::ranges::any_of(
        bends, [&](FaceId bend) { return std::ranges::find_first_of(cut, part.faces[bend].neighbours) != cut.end(); });
  };
  std::vector<FaceList> cuts = part.connectedSets(sheet->edges);
  std::ranges::stable_sort(cuts, std::greater(), [&](const FaceList& cut) { return part.areaOf(cut); });
  features.push_back(cutThrough(part, *sheet, cuts[0], FeatureClass::contour));
  for (const FaceList& window : std::span(cuts).subspan(1))
    if (crossesABend(window) && !part.faces[window[0]].goesRound())
      features.push_back(cutThrough(part, *sheet, window, FeatureClass::passage));
  return features;
}

std::vector<Feature> slopingRibs(const Part& part) {
  std::vector<Feature> ribs;
  for (const FaceId face : part.faces.ids())
    if (auto rib = ribUnder(part, face)) ribs.push_back(std::move(*rib));
  return ribs;
}

}  // namespace capp
