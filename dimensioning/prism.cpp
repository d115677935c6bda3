#include "dimensioning/prism.h"

#include "recognition/rules/edge_break.h"
#include "recognition/rules/rules.h"

namespace capp {
namespace {

using enum FeatureClass;
constexpr size_t mostAxes = 12;
constexpr double steepestNamedDraft = radians(10) + directionTolerance;
constexpr double slenderPocket = 4;  ///< depth, to the side of a square as large as the floor

std::vector<Vec3> possibleAxes(const Part& part, FaceList faces) {
  std::ranges::stable_sort(faces, std::greater(), [&](FaceId face) { return part.faces[face].area; });
  std::vector<Vec3> axes;
  const auto offer = [&](const Vec3& axis) {
    if (length(axis) > 0.01 &&
        std::ranges::none_of(axes, [&](const Vec3& known) { return parallel(known, unit(axis)); }))
      axes.push_back(unit(axis));
  };
  for (const FaceId face : faces)
    if (axes.size() < mostAxes && (part.faces[face].isPlane() || part.faces[face].surface.hasAxis()))
      offer(part.faces[face].surface.axis);
  for (const Vec3& axis : part.frame.axes) offer(axis);
  for (size_t at = 1; at < std::min(faces.size(), mostAxes); at++)
    offer(cross(part.faces[faces[0]].meanNormal, part.faces[faces[at]].meanNormal));
  return axes;
}

void addWall(PrismFit& prism, FaceId face) {
  const Surface& surface = prism.part->faces[face].surface;
  const Vec2 origin = flat(prism.frame.local(surface.origin));
  const auto sharesSurface = [&](const auto& wall) {
    return sameSurface(prism.part->faces[wall.faces[0]].surface, surface);
  };
  if (!isSide(*prism.part, face, prism.frame.axes[2]) || surface.is(SurfaceKind::other)) {
    prism.otherWalls.push_back(face);
  } else if (const auto line = std::ranges::find_if(prism.lines, sharesSurface); line != prism.lines.end()) {
    line->faces.push_back(face);
  } else if (const auto arc = std::ranges::find_if(prism.arcs, sharesSurface); arc != prism.arcs.end()) {
    arc->faces.push_back(face);
  } else if (surface.is(SurfaceKind::plane)) {
    const Vec2 normal = unit(flat(prism.frame.localDirection(surface.axis)));
    prism.lines.push_back({normal, dot(normal, origin), {face}});
  } else {
    prism.arcs.push_back({origin, surface.radius, surface.concave, {face}});
  }
}

/// How far a wall of one slope leans to look along an axis; nothing for any other face.
std::optional<double> leanOf(const Part& part, FaceId id, const Vec3& axis) {
  const Surface& surface = part.faces[id].surface;
  if (surface.is(SurfaceKind::plane)) return std::asin(dot(surface.axis, axis));
  if (!surface.is(SurfaceKind::cone) || !parallel(surface.axis, axis)) return std::nullopt;
  return std::copysign(surface.halfAngle, dot(part.faces[id].meanNormal, axis));
}

/// The one angle by which the walls lean, if they do. A blend between two of them may be a tilted cylinder.
double draftOf(const Part& part, const FaceList& walls, const Vec3& axis) {
  Interval leans;
  double count = 0;
  for (const FaceId wall : walls) {
    const auto lean = leanOf(part, wall, axis);
    if (!lean && (!part.faces[wall].is(SurfaceKind::cylinder) || isSide(part, wall, axis))) return 0;
    if (lean) leans.add(*lean);
    if (lean) count += part.faces[wall].goesRound() ? 2 : 1;
  }
  const bool isOne = count >= 2 && leans.size() < directionTolerance;
  return isOne && std::abs(leans.middle()) > directionTolerance ? leans.middle() : 0;
}

void addLeaningWall(PrismFit& prism, FaceId face, double level) {
  const Surface& surface = prism.part->faces[face].surface;
  const Vec3 origin = prism.frame.local(surface.origin), axis = prism.frame.localDirection(surface.axis);
  const auto takes = [&](auto& walls) {
    const auto twin = std::ranges::find_if(
        walls, [&](const auto& wall) { return sameSurface(prism.part->faces[wall.faces[0]].surface, surface); });
    if (twin != walls.end()) twin->faces.push_back(face);
    return twin != walls.end();
  };
  if (takes(prism.lines) || takes(prism.arcs)) return;
  if (surface.is(SurfaceKind::plane))
    prism.lines.push_back({unit(flat(axis)), (dot(axis, origin) - axis.z * level) / length(flat(axis)), {face}});
  else if (surface.is(SurfaceKind::cone))
    prism.arcs.push_back(
        {flat(origin), std::abs(level - origin.z) * std::tan(surface.halfAngle), surface.concave, {face}});
  else
    prism.arcs.push_back({flat(origin + axis * ((level - origin.z) / axis.z)),
                          surface.radius / std::cos(prism.draft),
                          surface.concave,
                          {face}});
}

/// For a floor that has no walls of its own: the height of what rises from it, or else of the stock over it.
double topOver(const Part& part, const FaceList& floors, const Vec3& up) {
  const double level = part.extent(floors, up).high;
  double top = level;
  for (const FaceId floor : floors)
    for (const FaceId beside : part.faces[floor].neighbours) top = std::max(top, part.extent(beside, up).high);
  return top > level + lengthTolerance ? top : part.extent(up).high;
}

bool isFloorBlend(const PrismFit& prism, FaceId face, double floor) {
  const Part& part = *prism.part;
  const Surface& surface = part.faces[face].surface;
  const Interval heights = part.extent(face, prism.frame.axes[2]);
  if (!sameLength(heights.low, floor)) return false;
  if (surface.isRolled()) return surface.concave && heights.size() < surface.radius * 1.3;
  const auto found = edgeBreakOf(part, face, true);
  return surface.is(SurfaceKind::other) ||
         (found && found->concave && contains(found->rails, prism.caps[0]) && heights.size() < 0.6 * prism.depth());
}

/// A wall may be one face with that of a deeper cut. The prism then has only its part above the floor.
void endAtFloor(PrismFit& prism, const FaceList& walls, double level) {
  const Part& part = *prism.part;
  FaceList within;
  for (const FaceId face : prism.faces) {
    const Interval heights = part.extent(face, prism.frame.axes[2]);
    const auto standsOn = [&](FaceId base) {
      return !contains(walls, base) && part.joint(face, base).value_or(Convexity::convex) != Convexity::convex;
    };
    const bool runsOn = heights.low < level - lengthTolerance;
    if (runsOn && (!heights.holds(level, -lengthTolerance) || std::ranges::none_of(prism.faces, standsOn))) return;
    if (!runsOn) within.push_back(face);
  }
  prism.heights.low = level;
  prism.bounding = within;
}

std::optional<PrismFit> prismAlong(const Evidence& evidence, const FaceList& faces, Vec3 axis, double draft) {
  const Part& part = evidence.part;
  const auto isCap = [&](FaceId face) {
    return part.faces[face].isPlane() && parallel(part.faces[face].surface.axis, axis);
  };
  const auto cap = std::ranges::find_if(faces, isCap);
  axis = cap == faces.end() ? part.inFrameSense(axis) : part.faces[*cap].surface.axis;
  const Vec3 side = std::ranges::min(part.frame.axes, {},
                                     [&](const Vec3& other) { return std::round(std::abs(dot(other, axis)) * 1e3); });
  PrismFit prism{&part, Frame::around(axis, unit(across(side, axis))), faces, faces};
  FaceList walls;
  for (const FaceId face : faces) {
    if (isCap(face) && !sameSurface(part.faces[face].surface, part.faces[*cap].surface)) return std::nullopt;
    (isCap(face) ? prism.caps : isSide(part, face, axis, draft) ? walls : prism.blends).push_back(face);
  }
  if (prism.caps.empty() && !prism.blends.empty()) return std::nullopt;
  prism.heights = evidence.unbrokenExtent(faces, axis);
  if (!prism.caps.empty()) {
    // The cap ends the prism at one end; a break on the cap's own rim does not deepen it.
    const double level = dot(part.faces[*cap].surface.origin, axis);
    const Interval own = part.extent(faces, axis);
    if (sameLength(own.low, level))
      prism.heights.low = level;
    else if (sameLength(own.high, level))
      prism.heights.high = level;
    else
      endAtFloor(prism, walls, level);
    if (!std::ranges::all_of(prism.blends, [&](FaceId face) { return isFloorBlend(prism, face, level); }))
      return std::nullopt;
  }
  if (prism.caps.size() == faces.size()) prism.heights.high = topOver(part, faces, axis);
  prism.draft = draft > directionTolerance ? draftOf(part, walls, axis) : 0;
  const bool isCapped =
      !prism.caps.empty() && sameLength(prism.heights.high, dot(part.faces[*cap].surface.origin, axis));
  for (const FaceId wall : walls) {
    if (prism.draft == 0)
      addWall(prism, wall);
    else
      addLeaningWall(prism, wall, (prism.draft > 0) != isCapped ? prism.heights.high : prism.heights.low);
  }
  return prism;
}

/// Whether the cap is where the family has it: under a pocket, on a protrusion, and nowhere in a passage.
bool hasProperCap(const PrismFit& prism, FeatureClass featureClass) {
  const Family family = familyOf(featureClass);
  const bool runsThrough = family == Family::passage || family == Family::contour ||
                           featureClass == triangularThroughSlot || featureClass == circularThroughSlot;
  if (runsThrough || prism.caps.empty())
    return runsThrough ? prism.caps.empty() : family != Family::pocket || featureClass == oRing;
  const double level = dot(prism.part->faces[prism.caps[0]].surface.origin, prism.frame.axes[2]);
  return sameLength(level, family == Family::protrusion ? prism.heights.high : prism.heights.low);
}

/// Whether the faces round the prism bear its class out.
bool suitsItsPlace(const Evidence& evidence, const PrismFit& prism, FeatureClass featureClass) {
  const Part& part = evidence.part;
  const Vec3& axis = prism.frame.axes[2];
  const Family family = familyOf(featureClass);
  const auto most = [&](const auto& test) {
    return 2 * static_cast<size_t>(std::ranges::count_if(prism.faces, test)) > prism.faces.size();
  };
  const auto meetsInward = [&](FaceId face, const auto& test) {
    return std::ranges::any_of(part.faces[face].edges, [&](EdgeId id) {
      const Edge& edge = part.edges[id];
      const FaceId other = edge.across(face);
      const bool inward = edge.convexity == Convexity::concave ||
                          (edge.convexity == Convexity::smooth && part.faces[other].surface.concave);
      return inward && !edge.innerOn(face) && !contains(prism.faces, other) && test(other);
    });
  };
  if (family == Family::protrusion) {  // a shaft is the body, whatever stands on it
    constexpr double bodyShare = 0.35;
    return !part.spindle || std::ranges::none_of(prism.arcs, [&](const Arc& arc) {
      return part.faces[arc.faces[0]].surface.revolvesAbout(*part.spindle) &&
             part.areaOf(arc.faces) > bodyShare * part.area;
    });
  }
  if (family == Family::passage)
    return !most([&](FaceId face) {
      return meetsInward(face, [&](FaceId other) {
        return !isSide(part, other, axis, steepestDraft) && !evidence.isEdgeBreak(other);
      });
    });
  if (family == Family::pocket && !prism.caps.empty()) {
    // Its mouth is open. A slender one that faces a wall is a channel, with one end taken for the floor.
    const bool isSlender =
        isGeneral(featureClass) && prism.depth() > slenderPocket * std::sqrt(part.areaOf(prism.caps));
    return std::ranges::any_of(part.samples(prism.caps[0], 3), [&](const SurfacePoint& sample) {
      return !part.tree.blocked(sample.point + axis * part.deflection, axis,
                                isSlender ? part.size() : 1.01 * prism.depth());
    });
  }
  if (family == Family::contour) {  // an outline can be seen along its axis
    return !most([&](FaceId face) {
      const auto samples = part.samples(face, 1);
      const Vec3 point = samples.empty() ? Vec3{} : samples[0].point + samples[0].normal * 3 * part.deflection;
      return !samples.empty() && part.tree.blocked(point, axis) && part.tree.blocked(point, -axis);
    });
  }
  const auto isOutline = [&](FaceId other) {
    return familyOf(evidence.likeliest[other]) == Family::contour ||
           familyOf(evidence.likeliest[other]) == Family::turned;
  };
  return family != Family::step || !prism.lines.empty() || !prism.arcs.empty() ||
         !meetsInward(prism.faces[0], isOutline);
}

/// A slot that runs on under material has one wall more, in line with the face that it was cut into.
std::optional<ProfileFit> fitUnderRoof(const PrismFit& prism, FeatureClass featureClass) {
  for (size_t roof = 0; roof < prism.lines.size(); roof++) {
    PrismFit open = prism;
    open.lines.erase(open.lines.begin() + static_cast<ptrdiff_t>(roof));
    if (auto fit = isConvex(prism, false) ? fitOpenProfile(open, featureClass) : std::nullopt; fit && fit->whole)
      return fit->whole = false, fit;
  }
  return std::nullopt;
}

/// A V slot is measured along its run, but its depth and axis point out of the V.
void turnOutOfTheVee(const PrismFit& prism, Feature& feature) {
  feature.dimensions["length"] = prism.depth();
  feature.dimensions.erase("depth");
  if (prism.lines.size() != 2) return;
  const Line &a = prism.lines[0], &b = prism.lines[1];
  Vec2 out = unit(a.normal + b.normal);
  double best = 0;
  for (const Vec2 way : {Vec2{1, 0}, Vec2{-1, 0}, Vec2{0, 1}, Vec2{0, -1}}) {
    const double least = std::min(dot(way, a.normal), dot(way, b.normal));
    // Both flanks of a slot end on the face that it was cut into.
    const double score =
        least + (least > 0.01 && sameLength(prism.span(a.faces, way).high, prism.span(b.faces, way).high) ? 1 : 0);
    if (score > best + 0.01) best = score, out = way;
  }
  const double depth = prism.span(out).high - dot(meeting(a, b), out);
  const auto spread = [&](const Line& line) { return dot(line.normal, out) / std::abs(cross(line.normal, out)); };
  feature.dimensions["depth"] = depth;
  feature.dimensions["width"] = depth * (spread(a) + spread(b));
  feature.volume = depth * feature.size("width") / 2 * prism.depth();
  feature.axis = prism.frame.worldDirection(lifted(out, 0));
  feature.position = prism.frame.world(lifted(meeting(a, b) + out * depth, prism.heights.middle()));
}

Feature featureOf(const PrismFit& prism, const ProfileFit& fit, FeatureClass featureClass) {
  const bool protrudes = familyOf(featureClass) == Family::protrusion;
  const Vec2 centre = fit.centre.value_or(Vec2{prism.span({1, 0}).middle(), prism.span({0, 1}).middle()});
  const bool lacksCap = prism.caps.empty() && familyOf(featureClass) != Family::passage && featureClass != contour &&
                        featureClass != triangularThroughSlot && featureClass != circularThroughSlot;
  Feature feature{.bottoms = protrudes ? FaceList() : prism.caps,
                  .dimensions = fit.dimensions,
                  .position = prism.frame.world(lifted(centre, protrudes ? prism.heights.low : prism.heights.high)),
                  .axis = prism.frame.axes[2],
                  .volume = fit.area * prism.depth(),
                  .whole = fit.whole && !lacksCap};
  // One wall alone does not fix a width.
  if (feature.size("width") < lengthTolerance) feature.dimensions.erase("width");
  feature.dimensions["depth"] = prism.depth();
  if (prism.draft != 0) feature.dimensions["draft_angle"] = degrees(std::abs(prism.draft));
  if (fit.dimensions.empty() && !prism.caps.empty()) feature.dimensions["area"] = prism.part->areaOf(prism.caps);
  for (const FaceId blend : prism.blends)
    if (const Surface& surface = prism.part->faces[blend].surface; surface.isRolled())
      feature.dimensions.emplace("floor_radius", surface.radius);
  if (featureClass == contour)
    feature.volume = std::max(0.0, prism.span({1, 0}).size() * prism.span({0, 1}).size() - fit.area) * prism.depth();
  if (featureClass == triangularThroughSlot) turnOutOfTheVee(prism, feature);
  return feature;
}

/// Where only one wall's rim is chamfered or rounded, the walls beside it run on behind it, as far as the break.
double behindBrokenRim(const PrismFit& prism, const Line& line) {
  const Part& part = *prism.part;
  double farthest = line.offset;
  for (const FaceId wall : line.faces)
    for (const FaceId rim : part.faces[wall].neighbours) {
      const auto endsOn = [&](FaceId face) { return face != wall && part.joint(face, rim) == Convexity::concave; };
      if (!contains(prism.faces, rim) && part.joint(wall, rim) != Convexity::concave &&
          !isSide(part, rim, prism.frame.axes[2]) && std::ranges::any_of(prism.faces, endsOn) &&
          (edgeBreakOf(part, rim, true) || edgeBreakOf(part, rim, false)))
        farthest = std::min(farthest, prism.span({rim}, line.normal).low);
    }
  return farthest;
}

/// A dovetail or T-slot: a floor, with walls that all run one way and partly hang over it.
std::optional<Feature> undercutChannel(const Evidence& evidence, const FaceList& faces) {
  const Part& part = evidence.part;
  const auto isLowest = [&](FaceId face) {
    const Surface& surface = part.faces[face].surface;
    return part.faces[face].isPlane() &&
           sameLength(part.extent(faces, surface.axis).low, dot(surface.origin, surface.axis));
  };
  const FaceId floor = std::ranges::max(faces, {}, [&](FaceId face) {
    return std::tuple(isLowest(face), std::round(evidence.proposal.bottom[face]), part.faces[face].area);
  });
  const Vec3& up = part.faces[floor].surface.axis;
  const auto hangsOver = [&](FaceId face) { return dot(part.faces[face].meanNormal, up) < -std::sin(steepestDraft); };
  if (!isLowest(floor) || std::ranges::none_of(faces, hangsOver)) return std::nullopt;
  for (const Vec3& run : possibleAxes(part, faces)) {
    if (!std::ranges::all_of(faces, [&](FaceId face) { return isSide(part, face, run); })) continue;
    FaceList floors = faces;
    std::erase_if(floors,
                  [&](FaceId face) { return !sameSurface(part.faces[face].surface, part.faces[floor].surface); });
    const double depth = part.extent(faces, up).size(), area = part.areaOf(floors);
    return Feature{.bottoms = floors,
                   .dimensions = {{"depth", depth}, {"area", area}, {"perimeter", 2 * part.extent(faces, run).size()}},
                   .position = centroidOf(part, floors) + up * depth,
                   .axis = up,
                   .volume = area * depth,
                   .whole = false};
  }
  return std::nullopt;
}

}  // namespace

std::vector<PrismFit> prismsOf(const Evidence& evidence, const FaceList& faces, double draft) {
  std::vector<PrismFit> prisms;
  for (const Vec3& axis : possibleAxes(evidence.part, faces))
    if (auto prism = prismAlong(evidence, faces, axis, draft)) prisms.push_back(std::move(*prism));
  return prisms;
}

Vec2 meeting(const Line& a, const Line& b) {
  return (turnedLeft(a.normal) * b.offset - turnedLeft(b.normal) * a.offset) * (1 / cross(a.normal, b.normal));
}

bool isConvex(const PrismFit& prism, bool protrudes) {
  FaceList walls;
  for (const Line& line : prism.lines) append(walls, line.faces);
  for (const Arc& arc : prism.arcs) append(walls, arc.faces);
  return std::ranges::all_of(prism.lines, [&](const Line& line) {
    const Interval span = prism.span(walls, line.normal);
    return protrudes ? span.high < line.offset + 2 * lengthTolerance
                     : span.low > line.offset - 2 * lengthTolerance ||
                           span.low > behindBrokenRim(prism, line) - 2 * lengthTolerance;
  });
}

std::optional<double> cornerRadius(const PrismFit& prism, bool protrudes) {
  Interval radii;
  for (const Arc& arc : prism.arcs) {
    const auto touches = [&](const Line& line) {
      return std::abs(std::abs(dot(line.normal, arc.centre) - line.offset) - arc.radius) < 2 * lengthTolerance;
    };
    if (arc.concave == protrudes || std::ranges::none_of(prism.lines, touches) ||
        prism.part->faces[arc.faces[0]].wrap > 0.49)
      return std::nullopt;
    radii.add(arc.radius);
  }
  return radii.empty() ? 0 : radii.low;
}

std::optional<Feature> extractPrism(const Evidence& evidence, const FaceList& faces, FeatureClass featureClass) {
  const Family family = familyOf(featureClass);
  const auto fit = isGeneral(featureClass)                            ? fitGeneralProfile
                   : family == Family::slot || family == Family::step ? fitOpenProfile
                                                                      : fitClosedProfile;
  std::optional<Feature> best;
  std::pair<double, double> bestRank;
  for (const PrismFit& prism : prismsOf(evidence, faces, steepestDraft)) {
    if (prism.depth() < lengthTolerance || (std::abs(prism.draft) > steepestNamedDraft && !isGeneral(featureClass)))
      continue;
    if (!hasProperCap(prism, featureClass) || (!isGeneral(featureClass) && !prism.otherWalls.empty())) continue;
    auto found = fit(prism, featureClass);
    if (!found && family == Family::slot) found = fitUnderRoof(prism, featureClass);
    if (found && prism.draft != 0 && !isGeneral(featureClass) && (!found->whole || family == Family::step)) continue;
    if (!found || !suitsItsPlace(evidence, prism, featureClass)) continue;
    Feature feature = featureOf(prism, *found, featureClass);
    // Of equally valid floors, the one that gives the smaller depth; where faces are missing, the network's.
    const double floorChance = prism.caps.empty() ? 0 : evidence.proposal.bottom[prism.caps[0]];
    const bool isSettled = feature.whole && !isGeneral(featureClass);
    const double support = (feature.whole ? 2 : 0) + (isSettled ? 0 : std::round(floorChance * 4) / 4) -
                           (prism.otherWalls.empty() ? 0 : 0.1);
    const std::pair rank(support - (prism.draft == 0 ? 0 : 0.05), -std::round(prism.depth() / lengthTolerance));
    if (!best || rank > bestRank) best = std::move(feature), bestRank = rank;
  }
  return !best && featureClass == openPocket ? undercutChannel(evidence, faces) : best;
}

}  // namespace capp
