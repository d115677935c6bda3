#include "dimensioning/ledger.h"

namespace capp {

using enum FeatureClass;

std::vector<FeatureClass> hollowClasses() {
  std::vector classes{rectangularPocket, triangularPocket, sixSidedPocket, circularEndPocket, rectangularPassage,
                      triangularPassage, sixSidedPassage,  floorlessSlot,  closedPocket,      passage};
  append(classes, notchClasses());
  return classes;
}

bool isHollow(const Feature& feature) {
  return contains(std::array{Family::pocket, Family::passage, Family::slot, Family::step}, feature.family());
}

bool mayOverrule(const std::vector<Feature*>& pieces, const Feature& joined) {
  const auto isFirm = [](const Feature* piece) {
    return piece->confidence > sureChance && !isGeneral(piece->featureClass);
  };
  const auto isAsFirst = [&](const Feature* piece) { return piece->featureClass == pieces[0]->featureClass; };
  if (!std::ranges::all_of(pieces, isFirm) || isAsFirst(&joined) || joined.dimensions.contains("draft_angle"))
    return true;
  return !isGeneral(joined.featureClass) && !std::ranges::all_of(pieces, isAsFirst);
}

Feature* Ledger::ownerOf(FaceId face) const {
  const auto found =
      std::ranges::find_if(features_, [&](const Feature& feature) { return contains(feature.faces, face); });
  return found == features_.end() ? nullptr : &*found;
}

std::optional<Feature> Ledger::firstWhole(const FaceList& faces, const std::vector<FeatureClass>& classes) const {
  for (const FeatureClass featureClass : classes)
    if (auto feature = extract(evidence_, faces, featureClass);
        feature && feature->whole &&
        (feature->family() != Family::pocket || featureClass == openPocket ||
         openShareOf(feature->bottoms) < leastOpenShare))
      return feature;
  return std::nullopt;
}

void Ledger::replace(Feature& feature, Feature with) const {
  double chance = 0;
  for (const FaceId face : with.faces)
    chance += evidence_.proposal.chances[face][static_cast<size_t>(with.featureClass)];
  with.confidence = std::max(ruleChance, chance / std::max(1.0, static_cast<double>(with.faces.size())));
  feature = std::move(with);
}

Pieces Ledger::piecesAround(Feature& first, const std::function<bool(const Feature&, FaceId, FaceId)>& joins) const {
  Pieces pieces{{&first}, first.faces};
  for (size_t at = 0; at < pieces.faces.size(); at++)
    for (const FaceId next : part_.faces[pieces.faces[at]].neighbours) {
      Feature* other = contains(pieces.faces, next) ? nullptr : ownerOf(next);
      if (!other || !joins(*other, pieces.faces[at], next)) continue;
      pieces.features.push_back(other);
      append(pieces.faces, other->faces);
    }
  return pieces;
}

void Ledger::merge(const Pieces& pieces, Feature whole) const {
  for (Feature* piece : pieces.features) piece->faces.clear();
  replace(*pieces.features[0], std::move(whole));
}

void Ledger::settle() {
  std::erase_if(features_, [](const Feature& feature) { return feature.faces.empty(); });
  append(features_, added_);
  added_.clear();
}

FaceList Ledger::wallsOver(const FaceList& floors) const {
  const Vec3& up = part_.faces[floors[0]].surface.axis;
  FaceList members = floors;
  for (size_t at = 0; at < members.size(); at++) {
    if (at >= floors.size() && isSide(part_, members[at], up, steepestDraft)) continue;
    for (const EdgeId id : part_.faces[members[at]].edges) {
      const Edge& edge = part_.edges[id];
      const FaceId next = edge.across(members[at]);
      const bool rises = part_.extent(next, up).high > part_.extent(members[at], up).high + lengthTolerance;
      if (rises && edge.convexity != Convexity::convex && !edge.innerOn(members[at])) addOnce(members, next);
    }
  }
  return {members.begin() + static_cast<ptrdiff_t>(floors.size()), members.end()};
}

double Ledger::openShareOf(const FaceList& floors) const {
  double open = 0, rim = roundingNoise;
  for (const FaceId floor : floors)
    for (const EdgeId id : part_.faces[floor].edges) {
      const Edge& edge = part_.edges[id];
      if (edge.innerOn(floor)) continue;
      rim += edge.length;
      if (edge.convexity != Convexity::convex) continue;
      const Vec3& up = part_.faces[floor].surface.axis;
      const Vec3 &from = edge.points[edge.points.size() / 2 - 1], &to = edge.points[edge.points.size() / 2];
      const Vec3 over = (from + to) / 2 + up * 3 * part_.deflection, aside = unit(cross(to - from, up));
      const Vec3 out = dot(aside, over - part_.faces[floor].centroid) > 0 ? aside : -aside;
      if (!part_.tree.blocked(over, out)) open += edge.length;
    }
  return open / rim;
}

}  // namespace capp
