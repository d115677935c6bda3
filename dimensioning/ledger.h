// The features found so far, and what every kind of mending asks of them.
#pragma once

#include <functional>

#include "dimensioning/extractors.h"
#include "recognition/brep/attitude.h"
#include "recognition/rules/rules.h"

namespace capp {

inline constexpr double sureChance = 0.9;
inline constexpr double leastOpenShare = 0.1;  ///< of a floor's rim

/// The named ones first.
std::vector<FeatureClass> hollowClasses();
bool isHollow(const Feature& feature);
/// Sure and named pieces are what other cuts have left of features. They keep their names, unless the new one is
/// the first's own, or a named class that takes in pieces of several.
bool mayOverrule(const std::vector<Feature*>& pieces, const Feature& joined);

/// Features that may be one, and all their faces.
struct Pieces {
  std::vector<Feature*> features;
  FaceList faces;
};

class Ledger {
 public:
  Ledger(const Evidence& evidence, std::vector<Feature>& features)
      : evidence_(evidence), part_(evidence.part), features_(features) {}

 protected:
  /// Null for stock.
  Feature* ownerOf(FaceId face) const;
  std::optional<Feature> firstWhole(const FaceList& faces, const std::vector<FeatureClass>& classes) const;
  /// It is as sure as the proposal was of its new class, and at least as a rule.
  void replace(Feature& feature, Feature with) const;
  /// A feature, and then those that hang together with it. `joins` is asked of each neighbour, with the two faces
  /// that meet.
  Pieces piecesAround(Feature& first, const std::function<bool(const Feature&, FaceId, FaceId)>& joins) const;
  /// The first becomes `whole`, and the others lose their faces.
  void merge(const Pieces& pieces, Feature whole) const;
  /// It joins the others at the next `settle`, so pointers to them hold until then.
  void add(Feature feature) { replace(added_.emplace_back(), std::move(feature)); }
  /// Drops the features that have no faces left, and takes in the new ones.
  void settle();

  bool hasTop(const Feature& protrusion) const {
    return std::ranges::any_of(protrusion.faces, [&](FaceId face) { return isFloor(part_, face, protrusion.axis); });
  }
  /// The faces that rise from a floor's rim, and the blends that lead to them.
  FaceList wallsOver(const FaceList& floors) const;
  /// Of a floor's rim, how much looks out of the part.
  double openShareOf(const FaceList& floors) const;

  const Evidence& evidence_;
  const Part& part_;
  std::vector<Feature>& features_;

 private:
  std::vector<Feature> added_;
};

}  // namespace capp
