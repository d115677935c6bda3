#include "recognition/rules/rules.h"

#include "recognition/rules/edge_break.h"

namespace capp {
namespace {

using enum FeatureClass;
constexpr double widestBreakShare = 0.06;  ///< of the part's size, for a break that is named before its neighbours
constexpr double holeWrap = 0.6;

class Layers {
 public:
  Layers(const Part& part, PerFace<bool> free) : part_(part), free_(std::move(free)), breaks_(part.faces.size()) {
    for (const FaceId face : freeFaces())
      for (const bool bevel : {false, true})
        if (!breaks_[face]) breaks_[face] = edgeBreakOf(part, face, bevel);
  }

  std::vector<Candidate> run() {
    takeBores();
    if (part_.spindle) takeTurned(*part_.spindle);
    for (const FaceId face : part_.faces.ids()) takeProtrusionsOn(face);
    for (const Vec3& direction : directions()) takeClosedChains(direction);
    takeFloors();
    takeChannels();
    takeOutline();
    takeEdgeBreaks();
    for (const FaceId face : freeFaces())
      take({face}, {stock, circularThroughSlot, chamfer, FeatureClass::round, innerFillet, contour, openPocket});
    return std::move(candidates_);
  }

 private:
  FaceList freeFaces() const {
    return facesWhere([](FaceId) { return true; });
  }

  template <class Test>
  FaceList facesWhere(const Test& test) const {
    FaceList found;
    for (const FaceId face : part_.faces.ids())
      if (free_[face] && test(face)) found.push_back(face);
    return found;
  }

  void take(const FaceList& faces, const std::vector<FeatureClass>& classes) {
    Candidate& candidate = candidates_.emplace_back(Candidate{faces, {}});
    for (const FeatureClass featureClass : classes) candidate.guesses.push_back({featureClass, ruleChance});
    for (const FaceId face : faces) free_[face] = false;
  }

  bool isSmallBreak(FaceId face) const {
    const auto& found = breaks_[face];
    return found && found->width < widestBreakShare * part_.size() &&
           part_.faces[face].area < std::min(part_.faces[found->rails[0]].area, part_.faces[found->rails[1]].area) * 4;
  }
  bool isInnerBlend(FaceId face) const {
    const Surface& surface = part_.faces[face].surface;
    return (surface.isRolled() && surface.concave) || (isSmallBreak(face) && breaks_[face]->concave);
  }
  bool faces(FaceId face, const Vec3& direction) const {
    return part_.faces[face].isPlane() && sameDirection(part_.faces[face].surface.axis, direction);
  }
  bool isFlush(FaceId face) const {
    const Face& own = part_.faces[face];
    return own.isPlane() && part_.followsFrame(own.surface.axis) &&
           sameLength(part_.extent(own.surface.axis).high, dot(own.surface.origin, own.surface.axis));
  }

  /// The frame's axes, the thinnest first, then those of other free faces.
  std::vector<Vec3> directions() const {
    constexpr size_t mostDirections = 24;
    std::vector<Vec3> found(part_.frame.axes.rbegin(), part_.frame.axes.rend());
    for (const FaceId face : freeFaces()) {
      const Vec3& axis = part_.faces[face].surface.axis;
      if (found.size() < mostDirections &&
          std::ranges::none_of(found, [&](const Vec3& known) { return parallel(known, axis); }))
        found.push_back(axis);
    }
    return found;
  }

  void takeBores() {
    for (const FaceId face : freeFaces()) {
      const Face& own = part_.faces[face];
      const bool sharpSided = std::ranges::none_of(own.edges, [&](EdgeId edge) {
        return part_.edges[edge].straight() && part_.edges[edge].convexity != Convexity::convex;
      });
      const bool isBore = own.is(SurfaceKind::cylinder) ||
                          (own.is(SurfaceKind::cone) && isSide(part_, face, own.surface.axis, steepestDraft));
      if (!free_[face] || !isBore || !own.surface.concave || own.wrap < holeWrap || !sharpSided) continue;
      const FaceList ring = ringGrooveAt(face);
      if (ring.empty())
        take({face}, {throughHole});
      else
        take(ring, {oRing});
    }
  }

  FaceList ringGrooveAt(FaceId wall) const {
    const Axis axis = part_.faces[wall].surface.line();
    for (const FaceId floor : part_.faces[wall].neighbours)
      for (const FaceId core : part_.joint(wall, floor) == Convexity::concave && free_[floor]
                                   ? part_.faces[floor].neighbours
                                   : FaceList()) {
        const Surface& surface = part_.faces[core].surface;
        const bool asTall = part_.extent(core, axis.direction).size() < 1.5 * part_.extent(wall, axis.direction).size();
        if (free_[core] && surface.is(SurfaceKind::cylinder) && !surface.concave && surface.revolvesAbout(axis) &&
            part_.joint(core, floor) == Convexity::concave && asTall)
          return {wall, floor, core};
      }
    return {};
  }

  void takeTurned(const Axis& axis) {
    const auto isOutside = [&](FaceId face) {
      return isRevolved(part_, face, axis) &&
             (!part_.faces[face].surface.concave || part_.faces[face].is(SurfaceKind::torus));
    };
    for (const FaceId face : facesWhere(isOutside)) {
      FaceList groove{face};
      for (const FaceId neighbour : part_.faces[face].neighbours)
        if (free_[neighbour] && isOutside(neighbour) && part_.joint(face, neighbour) == Convexity::concave)
          groove.push_back(neighbour);
      const bool narrow = part_.extent(face, axis.direction).size() < part_.radii(face, axis).high;
      if (free_[face] && part_.faces[face].is(SurfaceKind::cylinder) && groove.size() == 3 && narrow)
        take(groove, {outerGroove});
    }
    for (const FaceId face : facesWhere(isOutside)) {
      const Face& own = part_.faces[face];
      const auto isRound = [&](FaceId other) {
        return !part_.faces[other].isPlane() && part_.faces[other].surface.revolvesAbout(axis);
      };
      if (own.isPlane() ? std::ranges::none_of(own.neighbours, isRound) || part_.wrapAbout({face}, axis) < 0.9
                        : isSmallBreak(face) && !own.is(SurfaceKind::cylinder))
        continue;
      if (own.isPlane() || own.wrap > holeWrap || !own.surface.hasAxis())
        take({face}, {turnedFace, outerDiameter, outerTaper, turnedProfile});
    }
  }

  /// The free sides that hang together with `seeds`.
  FaceList chainFrom(FaceList seeds, const Vec3& direction) const {
    for (size_t at = 0; at < seeds.size(); at++)
      for (const FaceId next : part_.faces[seeds[at]].neighbours)
        if (free_[next] && !contains(seeds, next) && isSide(part_, next, direction, steepestDraft))
          seeds.push_back(next);
    return seeds;
  }

  /// Twice the area inside a chain of sides, times its height: negative where the inside is air. Nothing if open.
  std::optional<double> enclosedBy(const FaceList& chain, const Vec3& direction) const {
    double enclosed = 0;
    Vec3 gap;
    for (const FaceId face : chain) {
      const double height = std::max(part_.extent(face, direction).size(), lengthTolerance);
      for (const Triangle& triangle : part_.trianglesOf(face)) {
        const Vec3 normal = across(triangle.areaVector(), direction) / height;
        enclosed += dot(triangle.corners[0] - part_.faces[chain[0]].centroid, normal);
        gap += normal;
      }
    }
    const auto isLinked = [&](FaceId face) {
      return part_.faces[face].goesRound() || std::ranges::count_if(part_.faces[face].edges, [&](EdgeId edge) {
                                                return contains(chain, part_.edges[edge].across(face));
                                              }) >= 2;
    };
    return std::ranges::all_of(chain, isLinked) && length(gap) < 0.5 * std::sqrt(std::abs(enclosed))
               ? std::optional(enclosed)
               : std::nullopt;
  }

  /// Sides that stand on an inner loop of a face, and the top that closes them.
  void takeProtrusionsOn(FaceId host) {
    const Vec3& up = part_.faces[host].surface.axis;
    for (const EdgeId id : part_.faces[host].edges) {
      const Edge& edge = part_.edges[id];
      FaceId side = edge.across(host);
      if (!edge.innerOn(host) || edge.convexity == Convexity::convex ||
          dot(part_.faces[side].centroid - edge.points[0], up) < 0)
        continue;
      if (const auto& root = breaks_[side]; root && root->concave && !isSide(part_, side, up, steepestDraft))
        side = root->rails[root->rails[0] == host ? 1 : 0];
      if (!free_[side] || !isSide(part_, side, up, steepestDraft)) continue;
      FaceList members = chainFrom({side}, up);
      FaceList beside;
      for (const FaceId face : members) append(beside, part_.faces[face].neighbours);
      for (const FaceId face : FaceList(beside))
        if (isSmallBreak(face)) append(beside, part_.faces[face].neighbours);
      const double top = part_.extent(members, up).high;
      for (const FaceId face : beside)
        if (free_[face] && faces(face, up) && dot(part_.faces[face].centroid, up) > top - lengthTolerance)
          addOnce(members, face);
      take(members, {cylindricalExtrusion, rectangularExtrusion, triangularExtrusion, hexagonalExtrusion,
                     pentagonalExtrusion, boss});
    }
  }

  /// Adds the concave blends and bevels at the foot of the members, and then the lowest floor that they lead to.
  bool addFloor(FaceList& members, const Vec3& direction) const {
    const size_t sides = members.size();
    for (size_t at = 0; at < members.size(); at++)
      for (const FaceId next : part_.faces[members[at]].neighbours) {
        const bool isFloor = part_.faces[next].isPlane() && parallel(part_.faces[next].surface.axis, direction);
        const bool leadsOn =
            (at < sides || isInnerBlend(members[at])) && part_.joint(members[at], next) != Convexity::convex;
        if (free_[next] && leadsOn && !contains(members, next) &&
            (isFloor || (isInnerBlend(next) && !isSide(part_, next, direction))))
          members.push_back(next);
      }
    return members.size() > sides;
  }

  void takeClosedChains(const Vec3& direction) {
    const FaceList sides =
        facesWhere([&](FaceId face) { return isSide(part_, face, direction, steepestDraft) && !isFlush(face); });
    for (FaceList chain : part_.connectedSets(sides)) {
      if (enclosedBy(chain, direction).value_or(0) >= 0) continue;
      if (addFloor(chain, direction))
        take(chain, {rectangularPocket, triangularPocket, sixSidedPocket, circularEndPocket, closedPocket});
      else
        take(chain, {rectangularPassage, triangularPassage, sixSidedPassage, floorlessSlot, passage});
    }
  }

  /// A floor with the sides that rise from its outer loop.
  FaceList aroundFloor(FaceId floor) const {
    const Vec3& up = part_.faces[floor].surface.axis;
    FaceList members{floor};
    for (size_t at = 0; at < members.size(); at++) {
      if (at > 0 && isSide(part_, members[at], up, steepestDraft)) continue;
      for (const EdgeId id : part_.faces[members[at]].edges) {
        const Edge& edge = part_.edges[id];
        const FaceId next = edge.across(members[at]);
        if (!free_[next] || edge.innerOn(members[at]) || edge.convexity == Convexity::convex) continue;
        if (isSide(part_, next, up, steepestDraft) ? at > 0 || edge.convexity == Convexity::concave
                                                   : isInnerBlend(next))
          addOnce(members, next);
      }
    }
    return members;
  }

  void takeFloors() {
    FaceList floors = facesWhere([&](FaceId face) { return part_.faces[face].isPlane() && !isSmallBreak(face); });
    PerFace<std::pair<long, double>> rank(part_.faces.size());
    for (const FaceId floor : floors) {
      const FaceList members = aroundFloor(floor);
      rank[floor] = {std::ranges::count_if(members,
                                           [&](FaceId face) {
                                             return isSide(part_, face, part_.faces[floor].surface.axis, steepestDraft);
                                           }),
                     part_.faces[floor].area};
    }
    std::ranges::stable_sort(floors, std::greater(), [&](FaceId floor) { return rank[floor]; });
    for (const FaceId floor : floors) {
      const FaceList members = free_[floor] ? aroundFloor(floor) : FaceList();
      if (std::ranges::none_of(members, [&](FaceId face) {
            return isSide(part_, face, part_.faces[floor].surface.axis, steepestDraft);
          }))
        continue;
      std::vector classes{rectangularPocket, triangularPocket, sixSidedPocket, circularEndPocket, closedPocket};
      append(classes, notchClasses());
      take(members, classes);
    }
  }

  void takeChannels() {
    for (const Edge& edge : part_.edges) {
      const auto isFlank = [&](FaceId face) {
        return free_[face] && part_.faces[face].isPlane() && !isSmallBreak(face);
      };
      if (edge.convexity == Convexity::concave && std::ranges::all_of(edge.faces, isFlank))
        take({edge.faces[0], edge.faces[1]}, {triangularThroughSlot, contour});
    }
  }

  /// The sides that are left are the contour, unless they are only the block's own with their corners broken.
  void takeOutline() {
    const Vec3& direction = part_.frame.axes[2];
    const auto isOfBlock = [&](FaceId face) {
      return isFlush(face) ||
             (breaks_[face] && !breaks_[face]->concave && std::abs(breaks_[face]->turn - pi / 2) < 0.01);
    };
    for (const FaceList& chain :
         part_.connectedSets(facesWhere([&](FaceId face) { return isSide(part_, face, direction); }))) {
      const auto isGroove = [&](FaceId face) {
        return part_.faces[face].surface.concave && !breaks_[face] && part_.faces[face].wrap > 0.4;
      };
      if (!std::ranges::all_of(chain, [&](FaceId face) { return isOfBlock(face) || isGroove(face); }) &&
          chain.size() > 1)
        take(chain, {contour});
    }
  }

  /// Breaks of one kind and size that follow on from each other are one feature.
  void takeEdgeBreaks() {
    for (const FaceId seed : facesWhere([&](FaceId face) { return breaks_[face] && !isFlush(face); })) {
      if (!free_[seed]) continue;
      const EdgeBreak& first = *breaks_[seed];
      FaceList members{seed};
      for (size_t at = 0; at < members.size() && isSmallBreak(seed); at++)
        for (const FaceId next : part_.faces[members[at]].neighbours) {
          const auto& other = breaks_[next];
          if (free_[next] && other && other->bevel == first.bevel && other->concave == first.concave &&
              std::abs(other->width / first.width - 1) < 0.1 && !contains(other->rails, members[at]))
            addOnce(members, next);
        }
      take(members, {first.bevel ? (first.concave ? innerChamfer : chamfer)
                                 : (first.concave ? innerFillet : FeatureClass::round)});
    }
  }

  const Part& part_;
  PerFace<bool> free_;
  PerFace<std::optional<EdgeBreak>> breaks_;
  std::vector<Candidate> candidates_;
};

}  // namespace

std::vector<FeatureClass> notchClasses() {
  return {verticalCircularEndBlindSlot, horizontalCircularEndBlindSlot,
          rectangularBlindSlot,         rectangularThroughSlot,
          rectangularBlindStep,         twoSidedThroughStep,
          slantedThroughStep,           triangularBlindStep,
          rectangularThroughStep,       circularBlindStep,
          triangularThroughSlot,        openPocket};
}

std::vector<Candidate> candidatesByRules(const Part& part, const PerFace<bool>& free) {
  return Layers(part, free).run();
}

}  // namespace capp
