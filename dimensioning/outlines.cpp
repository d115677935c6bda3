#include "dimensioning/outlines.h"

#include "dimensioning/bodies.h"
#include "dimensioning/ledger.h"

namespace capp {
namespace {

using enum FeatureClass;
constexpr double largestBevelShare = 0.05;  ///< of the part's area, for one that only the rules have named
constexpr double largestBlendShare = 0.2;   ///< of the part's size, likewise

class Outlines : Ledger {
 public:
  using Ledger::Ledger;

  void takeFloors() {
    for (Feature& feature : features_) takeFloorsFrom(feature);
    settle();
  }

  void mend() {
    for (const auto step : {&Outlines::renameSlope, &Outlines::completeContour, &Outlines::completeBoss,
                            &Outlines::takeNotchFrom, &Outlines::renameRounds}) {
      for (Feature& feature : features_)
        if (!feature.faces.empty()) (this->*step)(feature);
      settle();
    }
  }

 private:
  /// With those of its walls that are among `free`.
  std::optional<Feature> hollowOver(FaceId floor, const FaceList& free) const {
    FaceList faces = wallsOver({floor});
    std::erase_if(faces, [&](FaceId face) { return !contains(free, face); });
    faces.push_back(floor);
    auto hollow = firstWhole(faces, hollowClasses());
    return hollow ? hollow : extract(evidence_, {floor}, openPocket);
  }

  void takeFloorsFrom(Feature& feature) {
    if (feature.confidence > ruleChance || (feature.featureClass != contour && feature.featureClass != chamfer)) return;
    FaceList floors = feature.faces, rest = feature.faces;
    std::erase_if(floors, [&](FaceId face) {
      return !part_.faces[face].isPlane() || !parallel(part_.faces[face].surface.axis, part_.frame.axes[2]);
    });
    const double floorArea = part_.areaOf(floors);
    if (floorArea < part_.areaOf(rest) / 2 ||
        (feature.featureClass == chamfer && floorArea < largestBevelShare * part_.area))
      return;
    std::vector<Feature> hollows;
    for (const FaceId floor : floors) {
      const auto hollow = contains(rest, floor) ? hollowOver(floor, rest) : std::nullopt;
      if (!hollow) continue;
      std::erase_if(rest, [&](FaceId face) { return contains(hollow->faces, face); });
      hollows.push_back(*hollow);
    }
    const auto smaller = rest.empty() ? std::optional(Feature()) : extract(evidence_, rest, feature.featureClass);
    if (!smaller) return;
    replace(feature, *smaller);
    for (const Feature& hollow : hollows) add(hollow);
  }

  /// An outline takes in the pieces that carry it on: other outlines, and blends that stand between its walls.
  void completeContour(Feature& feature) {
    for (size_t at = 0; feature.featureClass == contour && at < feature.faces.size(); at++) {
      const FaceId wall = feature.faces[at];
      for (const FaceId next : part_.faces[wall].neighbours) {
        Feature* other = contains(feature.faces, next) || !isSide(part_, next, feature.axis) ? nullptr : ownerOf(next);
        if (!other) continue;
        const bool isBlend = other->family() == Family::edge && part_.joint(wall, next) == Convexity::smooth;
        const bool isPiece =
            other->featureClass == contour || (other->featureClass == boss && !other->whole) || isOpenPassage(*other);
        FaceList faces = feature.faces;
        append(faces, other->faces);
        auto joined = isBlend || isPiece ? extract(evidence_, faces, contour) : std::nullopt;
        if (!joined || !parallel(joined->axis, feature.axis)) continue;
        replace(feature, *joined);
        other->faces.clear();
      }
    }
  }

  /// A notch in an outline has the walls of a passage that something has cut open, but no cut to show for it.
  static bool isOpenPassage(const Feature& feature) {
    return feature.family() == Family::passage && !feature.whole && feature.dimensions.contains("corner_radius");
  }

  /// A large sloping or hollowed side breaks no edge.
  void renameSlope(Feature& feature) {
    const bool isLargeBevel =
        feature.featureClass == chamfer && part_.areaOf(feature.faces) > largestBevelShare * part_.area;
    const bool isLargeBlend =
        feature.featureClass == innerFillet && feature.size("radius") > largestBlendShare * part_.size();
    if (feature.confidence > ruleChance || (!isLargeBevel && !isLargeBlend)) return;
    if (const auto side = extract(evidence_, feature.faces, contour)) replace(feature, *side);
  }

  void completeBoss(Feature& feature) {
    const auto isPiece = [](const Feature& each) { return each.featureClass == boss && !each.whole; };
    if (!isPiece(feature)) return;
    const Pieces pieces = piecesAround(feature, [&](const Feature& other, FaceId, FaceId) { return isPiece(other); });
    if (pieces.features.size() == 1) return;
    FaceList faces = pieces.faces;
    auto joined = extract(evidence_, faces, boss);
    std::optional<Feature> root;
    if (!joined) {
      FaceList blends = faces;
      std::erase_if(blends, [&](FaceId face) { return !part_.faces[face].surface.concave; });
      root = blends.empty() ? std::nullopt : firstWhole(blends, {innerFillet});
      std::erase_if(faces, [&](FaceId face) { return root && contains(blends, face); });
      joined = bossWithSlopes(part_, faces);
    }
    if (!joined) return;
    merge(pieces, *joined);
    if (root) add(*root);
  }

  /// Walls with no top, that do not close.
  bool isLoose(const Feature& feature) const {
    if (feature.featureClass == contour) return !feature.dimensions.contains("area");
    return feature.featureClass == boss && !feature.whole && !hasTop(feature);
  }

  /// Each face as a round of its own, if every one is.
  std::optional<std::vector<Feature>> asRounds(const FaceList& faces) const {
    std::vector<Feature> rounds;
    for (const FaceId face : faces) {
      const auto found =
          part_.faces[face].surface.isRolled() ? firstWhole({face}, {FeatureClass::round}) : std::nullopt;
      if (!found) return std::nullopt;
      rounds.push_back(*found);
    }
    return rounds;
  }

  /// Loose walls that are only a floor, what rises from it, and the rounds on its mouth.
  void takeNotchFrom(Feature& feature) {
    FaceList floors = feature.faces;
    std::erase_if(floors, [&](FaceId face) { return !part_.faces[face].isPlane(); });
    if (!isLoose(feature) || floors.empty()) return;
    const Surface& floor =
        part_.faces[std::ranges::max(floors, {}, [&](FaceId face) { return part_.faces[face].area; })].surface;
    std::erase_if(floors, [&](FaceId face) { return !sameSurface(part_.faces[face].surface, floor); });
    FaceList notch = wallsOver(floors), rest = feature.faces;
    std::erase_if(notch, [&](FaceId face) { return !contains(feature.faces, face); });
    if (notch.size() < 2) return;
    append(notch, floors);
    std::erase_if(rest, [&](FaceId face) { return contains(notch, face); });
    const auto hollow = firstWhole(notch, hollowClasses());
    const auto rounds = asRounds(rest);
    if (!hollow || !rounds) return;
    replace(feature, *hollow);
    for (const Feature& each : *rounds) add(each);
  }

  void renameRounds(Feature& feature) {
    const auto rounds = isLoose(feature) ? asRounds(feature.faces) : std::nullopt;
    if (!rounds) return;
    feature.faces.clear();
    for (const Feature& each : *rounds) add(each);
  }
};

}  // namespace

void takeFloorsFromOutlines(const Evidence& evidence, std::vector<Feature>& features) {
  Outlines(evidence, features).takeFloors();
}

void mendOutlines(const Evidence& evidence, std::vector<Feature>& features) { Outlines(evidence, features).mend(); }

}  // namespace capp
