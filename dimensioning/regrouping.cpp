#include "dimensioning/regrouping.h"

#include "dimensioning/ledger.h"

namespace capp {
namespace {

using enum FeatureClass;
constexpr double leastTopShare = 0.05;  ///< of a floor's area; a smaller face over it is the tip of a pin

/// A hollow that is measured as a profile swept from its floor.
bool isProfile(const Feature& feature) {
  return isHollow(feature) &&
         !contains(std::array{oRing, keyway, flatOnRound, cavity, tSlot, dovetailSlot}, feature.featureClass);
}

bool isFirm(const Feature& feature) {
  return feature.whole && !isGeneral(feature.featureClass) && feature.confidence > sureChance;
}

class Regrouper : Ledger {
 public:
  using Ledger::Ledger;

  void run() {
    for (Feature& feature : features_) partAtMetal(feature);
    settle();
    for (const FaceId floor : possibleFloors()) {
      if (const Feature* owner = ownerOf(floor); owner && isProfile(*owner) && !placed_[floor]) gatherWalls(floor);
      settle();
    }
    for (Feature& feature : features_) renameBareFloor(feature);
    settle();
  }

 private:
  /// Those that lie level in the part's frame first, and then the largest.
  FaceList possibleFloors() const {
    FaceList floors;
    for (const Feature& feature : features_)
      std::ranges::copy_if(
          isProfile(feature) ? feature.faces : FaceList(), std::back_inserter(floors), [&](FaceId face) {
            return contains(feature.bottoms, face) || (isLevel(face) && feature.confidence < sureChance);
          });
    std::ranges::stable_sort(floors, std::greater(),
                             [&](FaceId face) { return std::pair(isLevel(face), part_.faces[face].area); });
    return floors;
  }

  bool isLevel(FaceId face) const { return isFloor(part_, face, part_.frame.axes[2]); }

  /// Just over the floor, and on it.
  Vec3 spotOver(FaceId floor) const {
    const auto samples = part_.samples(floor, 1);
    const Face& face = part_.faces[floor];
    return (samples.empty() ? face.centroid : samples[0].point) + face.surface.axis * 3 * part_.deflection;
  }

  /// A named hollow is convex, so from one piece of its floor the next is in sight.
  void partAtMetal(Feature& feature) {
    if (!isProfile(feature) || isGeneral(feature.featureClass) || feature.bottoms.size() < 2) return;
    const std::vector<FaceList> pieces = part_.connectedSets(feature.faces);
    if (pieces.size() != feature.bottoms.size()) return;
    for (const FaceId other : std::span(feature.bottoms).subspan(1)) {
      const Vec3 from = spotOver(feature.bottoms[0]), way = spotOver(other) - from;
      if (!part_.tree.blocked(from, unit(way), length(way))) return;
    }
    const auto parted = namesApart(feature.faces, feature.featureClass);
    if (!parted) return;
    feature.faces.clear();
    for (const Feature& each : *parted) add(each);
  }

  /// Whether a wall's own feature has a better claim to it than the floor that it rises from.
  bool isSpokenFor(FaceId wall, FaceId floor) const {
    const Feature* donor = ownerOf(wall);
    const Vec3& up = part_.faces[floor].surface.axis;
    if (!donor || placed_[wall]) return true;
    if (isProfile(*donor)) return isFirm(*donor);
    if (donor->featureClass == boss) return hasTop(*donor);
    if (donor->featureClass == contour)
      return donor->dimensions.contains("area") ||
             part_.extent(wall, up).low < part_.extent(floor, up).low - lengthTolerance;
    if (donor->featureClass == FeatureClass::round) return !isSide(part_, wall, up) || donor->confidence > sureChance;
    return donor->featureClass != innerFillet;
  }

  /// With the other pieces of its plane that are of its feature, or lie under one of its walls.
  FaceList wholeFloor(FaceId floor) const {
    FaceList floors{floor};
    const auto take = [&](FaceId face) {
      if (!contains(floors, face) && sameSurface(part_.faces[face].surface, part_.faces[floor].surface) &&
          !isSpokenFor(face, floor))
        floors.push_back(face);
    };
    for (const FaceId face : ownerOf(floor)->faces)
      if (sameSurface(part_.faces[face].surface, part_.faces[floor].surface)) addOnce(floors, face);
    for (size_t at = 0; at < floors.size(); at++)
      for (const FaceId wall : wallsOver({floors[at]}))
        for (const FaceId next : part_.faces[wall].neighbours)
          if (part_.joint(wall, next) == Convexity::concave) take(next);
    return floors;
  }

  /// The floor, the walls that it may have, and the blends that lead to those.
  FaceList aroundFloor(FaceId floor) const {
    const FaceList& own = ownerOf(floor)->faces;
    FaceList faces = wholeFloor(floor), walls, blends;
    for (const FaceId face : wallsOver(faces))
      if (!placed_[face] && (contains(own, face) || !isSpokenFor(face, floor)))
        (isSide(part_, face, part_.faces[floor].surface.axis, steepestDraft) ? walls : blends).push_back(face);
    append(faces, walls);
    std::ranges::copy_if(blends, std::back_inserter(faces), [&](FaceId blend) {
      return std::ranges::any_of(walls, [&](FaceId wall) {
        return part_.joint(blend, wall).value_or(Convexity::convex) != Convexity::convex;
      });
    });
    return faces;
  }

  /// Walls that do not close are an open pocket only where the floor looks out of the part.
  std::optional<Feature> hollowOf(const FaceList& faces, FeatureClass before) const {
    const auto hollow = firstWhole(faces, hollowClasses());
    if (!hollow || hollow->featureClass != openPocket || openShareOf(hollow->bottoms) > leastOpenShare) return hollow;
    for (const FeatureClass featureClass : {before, closedPocket})
      if (auto closed = familyOf(featureClass) == Family::pocket && featureClass != openPocket
                            ? extract(evidence_, faces, featureClass)
                            : std::nullopt)
        return closed;
    return hollow;
  }

  /// What some faces are, once their feature has lost the others. Nothing if one of them would be without a name.
  std::optional<std::vector<Feature>> namesFor(const FaceList& faces, FeatureClass before) const {
    const auto same = faces.empty() || isBlend(faces, before) ? std::nullopt : extract(evidence_, faces, before);
    return same ? std::vector{*same} : namesApart(faces, before);
  }

  std::optional<std::vector<Feature>> namesApart(const FaceList& faces, FeatureClass before) const {
    std::vector<Feature> named;
    for (const FaceList& piece : part_.connectedSets(faces)) {
      auto feature = firstWhole(piece, {innerFillet, FeatureClass::round});
      const auto hollow = hollowOf(piece, before);
      if (!feature && hollow && hollow->whole && !isGeneral(hollow->featureClass)) feature = hollow;
      if (!feature) feature = extract(evidence_, piece, before);
      if (!feature) feature = hollow;
      if (!feature) feature = extract(evidence_, piece, contour);
      if (!feature) return std::nullopt;
      named.push_back(*feature);
    }
    return named;
  }

  /// Only the blends are left of what was a larger feature.
  bool isBlend(const FaceList& faces, FeatureClass before) const {
    return familyOf(before) != Family::edge &&
           std::ranges::all_of(faces, [&](FaceId face) { return part_.faces[face].surface.isRolled(); });
  }

  void gatherWalls(FaceId floor) {
    const Feature& feature = *ownerOf(floor);
    const FaceList faces = aroundFloor(floor);
    const auto isNewWall = [&](FaceId face) {
      if (contains(feature.faces, face)) return false;
      const FeatureClass was = ownerOf(face)->featureClass;
      return was != innerFillet && (was != FeatureClass::round || !isFirm(feature));
    };
    if (std::ranges::none_of(faces, isNewWall)) return;
    const auto joined = hollowOf(faces, feature.featureClass);
    if (!joined) return;
    std::vector<Feature*> donors;
    for (const FaceId face : faces) addOnce(donors, ownerOf(face));
    // Pieces that agree on a name would lose by a general one.
    const auto agrees = [&](const Feature* donor) { return donor->featureClass == feature.featureClass; };
    const bool losesItsName = isGeneral(joined->featureClass) && !isGeneral(feature.featureClass);
    if ((losesItsName && std::ranges::all_of(donors, agrees)) || !mayOverrule(donors, *joined)) return;
    std::vector<Feature> rests;
    for (const Feature* donor : donors) {
      FaceList rest = donor->faces;
      std::erase_if(rest, [&](FaceId face) { return contains(faces, face); });
      const auto named = namesFor(rest, donor->featureClass);
      if (!named) return;
      append(rests, *named);
    }
    for (Feature* donor : donors) donor->faces.clear();
    for (const FaceId face : faces) placed_[face] = true;
    add(*joined);
    for (const Feature& rest : rests) add(rest);
  }

  /// A floor whose walls were cut away keeps its name. One that others stand on is the top of the base, if they stand
  /// upright; else it is only open.
  void renameBareFloor(Feature& feature) {
    if (!isProfile(feature) || feature.bottoms.size() != feature.faces.size()) return;
    bool bearsOthers = false, bearsOnlyUprights = true;
    for (const FaceId floor : feature.faces)
      for (const FaceId next : part_.faces[floor].neighbours) {
        const bool rises =
            part_.extent(next, feature.axis).high > dot(part_.faces[floor].centroid, feature.axis) + lengthTolerance;
        if (!rises || part_.joint(floor, next) == Convexity::convex) continue;
        if (const Feature* other = ownerOf(next); other && isHollow(*other)) return;
        bearsOthers = true;
        bearsOnlyUprights &= standsUpright(next, floor);
      }
    if (bearsOthers && bearsOnlyUprights && !liesUnderStock(feature.faces[0])) return feature.faces.clear();
    if (!bearsOthers || feature.family() == Family::pocket) return;
    if (const auto open = extract(evidence_, feature.faces, openPocket)) replace(feature, *open);
  }

  bool liesUnderStock(FaceId floor) const {
    const Face& own = part_.faces[floor];
    for (const FaceId id : part_.faces.ids()) {
      const Face& face = part_.faces[id];
      const bool isHigher = face.isPlane() && sameDirection(face.surface.axis, own.surface.axis) &&
                            dot(face.centroid - own.centroid, own.surface.axis) > lengthTolerance;
      const bool isWide = face.area > leastTopShare * own.area;
      if (isHigher && isWide && familyOf(evidence_.likeliest[id]) != Family::protrusion && !ownerOf(id)) return true;
    }
    return false;
  }

  /// Whether a face, or the one that it blends into, is of a body that stands square on the floor.
  bool standsUpright(FaceId face, FaceId floor) const {
    const auto isUpright = [&](FaceId each) {
      const Feature* body = ownerOf(each);
      if (!body) return familyOf(evidence_.likeliest[each]) == Family::protrusion;
      return (body->family() == Family::protrusion || body->featureClass == outerDiameter) &&
             parallel(body->axis, part_.faces[floor].surface.axis);
    };
    const Feature* owner = ownerOf(face);
    return owner && owner->family() == Family::edge ? std::ranges::any_of(part_.faces[face].neighbours, isUpright)
                                                    : isUpright(face);
  }

  PerFace<bool> placed_ = PerFace<bool>(part_.faces.size());  ///< a larger floor has it
};

}  // namespace

void regroupAroundFloors(const Evidence& evidence, std::vector<Feature>& features) {
  Regrouper(evidence, features).run();
}

}  // namespace capp
