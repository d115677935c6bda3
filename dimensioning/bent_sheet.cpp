#include "dimensioning/bent_sheet.h"

#include <map>

namespace capp {
namespace {

constexpr double leastSheetShare = 0.85;  ///< of the volume that the two sides span; countersinks and reliefs take some
constexpr double tangentAngle = radians(3), squareWithin = radians(20);
constexpr size_t probes = 16;

/// The face across the sheet, if most of a face has one at this distance.
FaceId opposite(const Part& part, FaceId face, double thickness) {
  const double slack = part.slack();
  const auto samples = part.samples(face, probes);
  std::map<FaceId, size_t> hits;
  size_t count = 0;
  for (const SurfacePoint& sample : samples) {
    const auto hit = part.tree.firstHit(sample.point - sample.normal * slack, -sample.normal, thickness + slack);
    if (!hit || std::abs(hit->distance + slack - thickness) > slack) continue;
    hits[hit->face]++;
    count++;
  }
  if (2 * count <= samples.size()) return {};
  return std::ranges::max_element(hits, {}, [](const auto& entry) { return entry.second; })->first;
}

/// The flats and bends that run on from a face without an edge.
FaceList sideFrom(const Part& part, FaceId start, double thickness) {
  FaceList side{start};
  for (size_t at = 0; at < side.size(); at++)
    for (const EdgeId id : part.faces[side[at]].edges) {
      const FaceId next = part.edges[id].across(side[at]);
      const Face& face = part.faces[next];
      if (part.edges[id].angle < tangentAngle && (face.isPlane() || face.is(SurfaceKind::cylinder)) &&
          !contains(side, next) && opposite(part, next, thickness).valid())
        side.push_back(next);
    }
  return side;
}

FaceList edgesOf(const Part& part, const BentSheet& sheet) {
  PerFace<int> sideOf(part.faces.size(), -1);
  for (size_t side = 0; side < 2; side++)
    for (const FaceId face : sheet.sides[side]) sideOf[face] = static_cast<int>(side);
  FaceList others, edges;
  for (const FaceId face : part.faces.ids())
    if (sideOf[face] < 0) others.push_back(face);
  for (const FaceList& set : part.connectedSets(others)) {
    std::array<bool, 2> touched{};
    FaceList square;
    for (const FaceId face : set) {
      std::array<bool, 2> own{};
      bool isSquare = false;
      for (const EdgeId id : part.faces[face].edges)
        if (const int side = sideOf[part.edges[id].across(face)]; side >= 0) {
          touched[static_cast<size_t>(side)] = own[static_cast<size_t>(side)] = true;
          isSquare |=
              std::abs(part.edges[id].angle - pi / 2) < squareWithin && part.edges[id].convexity == Convexity::convex;
        }
      const bool isRelief = part.faces[face].area < squared(sheet.thickness);
      if (isSquare || isRelief || (own[0] && own[1])) square.push_back(face);
    }
    if (touched[0] && touched[1]) append(edges, square);
  }
  std::ranges::sort(edges);
  return edges;
}

}  // namespace

std::optional<BentSheet> bentSheetOf(const Part& part, double thickest) {
  const double slack = part.slack();
  if (2 * part.volume / part.area > thickest) return std::nullopt;
  FaceId largest;
  for (const FaceId face : part.faces.ids())
    if (part.faces[face].isPlane() && (!largest.valid() || part.faces[face].area > part.faces[largest].area))
      largest = face;
  if (!largest.valid()) return std::nullopt;
  BentSheet sheet{.up = part.faces[largest].surface.axis};
  FaceId back;
  for (const SurfacePoint& sample : part.samples(largest, probes)) {
    const auto hit = part.tree.firstHit(sample.point - sheet.up * slack, -sheet.up, thickest);
    if (!hit || !part.faces[hit->face].isPlane() || !parallel(part.faces[hit->face].surface.axis, sheet.up)) continue;
    sheet.thickness = dot(part.faces[largest].centroid - part.faces[hit->face].centroid, sheet.up);
    back = opposite(part, largest, sheet.thickness);
    if (back.valid()) break;
  }
  if (!back.valid()) return std::nullopt;
  sheet.sides = {sideFrom(part, largest, sheet.thickness), sideFrom(part, back, sheet.thickness)};
  for (const FaceId face : sheet.sides[0]) {
    const auto isSame = [&](FaceId known) { return sameSurface(part.faces[known].surface, part.faces[face].surface); };
    if (!part.faces[face].isPlane() && std::ranges::none_of(sheet.bends, isSame)) sheet.bends.push_back(face);
  }
  const double spanned = (part.areaOf(sheet.sides[0]) + part.areaOf(sheet.sides[1])) / 2 * sheet.thickness;
  if (sheet.bends.empty() || contains(sheet.sides[0], back) ||
      std::min(spanned / part.volume, part.volume / spanned) < leastSheetShare)
    return std::nullopt;
  sheet.edges = edgesOf(part, sheet);
  return sheet;
}

}  // namespace capp
