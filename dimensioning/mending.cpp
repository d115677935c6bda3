#include "dimensioning/mending.h"

#include "dimensioning/ledger.h"
#include "dimensioning/outlines.h"
#include "dimensioning/regrouping.h"

namespace capp {
namespace {

using enum FeatureClass;

class Mender : Ledger {
 public:
  using Ledger::Ledger;

  void run() {
    for (const auto step : {&Mender::joinPieces, &Mender::takeTop, &Mender::takeWalls, &Mender::joinInward,
                            &Mender::rename, &Mender::completePassage})
      for (Feature& feature : features_)
        if (!feature.faces.empty() && feature.family() != Family::hole && feature.family() != Family::edge)
          (this->*step)(feature);
    settle();
  }

 private:
  /// Whether two diameters are one, with only a groove between them.
  bool partedByGroove(const Feature& a, const Feature& b) const {
    return a.featureClass == outerDiameter && std::ranges::any_of(features_, [&](const Feature& groove) {
             const auto touches = [&](const Feature& side) {
               return part_.extent(groove.faces, a.axis).gapTo(evidence_.unbrokenExtent(side.faces, a.axis)) <
                      lengthTolerance;
             };
             return groove.featureClass == outerGroove && touches(a) && touches(b);
           });
  }

  /// The pieces of one feature, where the links between them were missed.
  void joinPieces(Feature& feature) {
    for (Feature& piece : features_) {
      if (&piece == &feature || piece.faces.empty() || piece.featureClass != feature.featureClass ||
          isGeneral(feature.featureClass) || (piece.whole && !partedByGroove(feature, piece)))
        continue;
      FaceList faces = feature.faces;
      append(faces, piece.faces);
      auto joined = firstWhole(faces, {feature.featureClass});
      if (!joined) continue;
      joined->confidence = std::min(feature.confidence, piece.confidence);
      feature = std::move(*joined);
      piece.faces.clear();
    }
  }

  /// A protrusion's top that was given a name of its own.
  void takeTop(Feature& feature) {
    if (feature.family() != Family::protrusion || feature.whole) return;
    FaceList near = feature.faces;
    for (size_t at = 0; at < near.size(); at++)
      for (const FaceId next : part_.faces[near[at]].neighbours)
        if (contains(feature.faces, near[at]) || evidence_.isEdgeBreak(near[at])) addOnce(near, next);
    for (const FaceId face : near) {
      Feature* top = ownerOf(face);
      if (!top || top == &feature || top->faces.size() > 1 || !isFloor(part_, face, feature.axis)) continue;
      FaceList faces = feature.faces;
      faces.push_back(face);
      const auto joined = firstWhole(faces, {feature.featureClass});
      if (!joined) continue;
      replace(feature, *joined);
      top->faces.clear();
      return;
    }
  }

  /// A floor without walls is the top of the base, or else takes those that rise from it, where they can be spared.
  void takeWalls(Feature& feature) {
    if (feature.whole || !isHollow(feature) || feature.bottoms.size() != feature.faces.size() ||
        !part_.faces[feature.faces[0]].isPlane())
      return;
    if (firstWhole(feature.faces, {stock})) return feature.faces.clear();
    FaceList faces = feature.faces;
    std::map<Feature*, FaceList> kept;
    for (const FaceId wall : wallsOver(feature.faces)) {
      Feature* donor = ownerOf(wall);
      if (!donor || !donor->bore.empty() ||
          (donor->whole && !isGeneral(donor->featureClass) && donor->family() != Family::edge))
        continue;
      std::erase(kept.try_emplace(donor, donor->faces).first->second, wall);
      faces.push_back(wall);
    }
    const auto joined = kept.empty() ? std::nullopt : firstWhole(faces, hollowClasses());
    std::vector<Feature*> pieces{&feature};
    for (const auto& entry : kept) pieces.push_back(entry.first);
    if (!joined || !mayOverrule(pieces, *joined)) return;
    std::vector<std::pair<Feature*, Feature>> rests;
    for (const auto& [donor, rest] : kept) {
      const auto smaller = rest.empty() ? std::optional(Feature()) : extract(evidence_, rest, donor->featureClass);
      if (!smaller) return;
      rests.emplace_back(donor, *smaller);
    }
    for (const auto& [donor, smaller] : rests) replace(*donor, smaller);
    replace(feature, *joined);
  }

  /// Hollows that each lack faces, meet in inner corners, and together are whole.
  void joinInward(Feature& feature) {
    if (feature.whole || !isHollow(feature)) return;
    const Pieces pieces = piecesAround(feature, [&](const Feature& other, FaceId from, FaceId to) {
      return !other.whole && isHollow(other) && part_.joint(from, to) != Convexity::convex;
    });
    const auto joined = pieces.features.size() > 1 ? firstWhole(pieces.faces, hollowClasses()) : std::nullopt;
    if (joined && mayOverrule(pieces.features, *joined)) merge(pieces, *joined);
  }

  void rename(Feature& feature) {
    const bool isOpen = feature.featureClass == closedPocket && openShareOf(feature.bottoms) > leastOpenShare;
    if (const auto open = isOpen ? extract(evidence_, feature.faces, openPocket) : std::nullopt)
      replace(feature, *open);
  }

  /// A passage takes in the unsure pieces of its wall, such as a relief in a corner.
  void completePassage(Feature& feature) {
    if (feature.featureClass != passage) return;
    const auto isWall = [&](FaceId face) { return isSide(part_, face, feature.axis); };
    const Pieces pieces = piecesAround(feature, [&](const Feature& other, FaceId, FaceId) {
      const bool keepsItsName = other.confidence > sureChance && (other.whole || other.featureClass != passage);
      return isHollow(other) && !keepsItsName && std::ranges::all_of(other.faces, isWall);
    });
    const auto joined = pieces.features.size() > 1 ? firstWhole(pieces.faces, {passage}) : std::nullopt;
    if (joined) merge(pieces, *joined);
  }
};

}  // namespace

bool joinStray(const Evidence& evidence, FaceId stray, std::vector<Feature>& features) {
  const Part& part = evidence.part;
  const auto belongsWith = [&](FaceId face, const Feature& feature) {
    const auto joint = part.joint(stray, face);
    if (feature.family() == Family::edge) return joint.has_value() && evidence.isEdgeBreak(stray);
    return joint ? joint != Convexity::convex || feature.family() == Family::protrusion
                 : sameSurface(part.faces[stray].surface, part.faces[face].surface);
  };
  for (Feature& feature : features) {
    if (!feature.bore.empty() ||
        std::ranges::none_of(feature.faces, [&](FaceId face) { return belongsWith(face, feature); }))
      continue;
    FaceList faces = feature.faces;
    faces.push_back(stray);
    auto joined = extract(evidence, faces, feature.featureClass);
    if (!joined || (feature.whole && !joined->whole)) continue;
    joined->confidence = feature.confidence;
    feature = std::move(*joined);
    return true;
  }
  return false;
}

void mend(const Evidence& evidence, std::vector<Feature>& features) {
  takeFloorsFromOutlines(evidence, features);
  Mender(evidence, features).run();
  regroupAroundFloors(evidence, features);
  mendOutlines(evidence, features);
}

}  // namespace capp
