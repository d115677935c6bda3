#include "planning/simulation/surface_points.h"

#include <mutex>

#include <tbb/parallel_for.h>
#include "planning/simulation/tolerances.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr unsigned asBought = 0;  ///< strokes count from 1
constexpr double formerShare = 0.1, begunShare = 0.2;

constexpr double sharpestCorner = radians(160);
constexpr double cornerMarginShare = 1.1, cornerMargin = 0.15;

/// A thread's pass as if it cut all round, and on through its run-in and run-out.
Segment inAnyPhase(Segment segment) {
  constexpr double runOutTurns = 2, steepestTaper = 0.05;
  const Vec3 run = segment.to - segment.from;
  const double along = std::copysign(runOutTurns * std::exchange(segment.lead, 0), run.z);
  // A taper goes on as it is. A pass that sinks into the work goes no deeper.
  const bool tapers = length(flat(run)) < steepestTaper * std::abs(run.z);
  const Vec3 runOut = tapers ? run * (along / run.z) : Vec3{0, 0, along};
  segment.from = segment.from - runOut;
  segment.to += runOut;
  return segment;
}

bool overlap(const Box& a, const Box& b) {
  return a.along[0].gapTo(b.along[0]) <= 0 && a.along[1].gapTo(b.along[1]) <= 0 && a.along[2].gapTo(b.along[2]) <= 0;
}

}  // namespace

SurfacePoints::SurfacePoints(const Part& part, const std::vector<SkinPoint>& skin, const LoadedBlank& blank,
                             CheckExemptions exemptions)
    : part_(part),
      skin_(skin),
      frame_(blank.prism.frame),
      exemptions_(std::move(exemptions)),
      reachedAt_(skin.size()),
      gougedAt_(skin.size()),
      isBare_(skin.size()) {
  std::vector<Vec3> points(skin.size());
  tbb::parallel_for(size_t{0}, skin.size(), [&](size_t at) {
    const SkinPoint& point = skin[at];
    const double depth = -blank.distanceTo(point.point);
    points[at] = frame_.local(point.point);
    reachedAt_[at] = std::abs(depth) < std::max(judged::reachGap, blank.accuracy) ? asBought : notYet;
    gougedAt_[at] = depth < -std::max(judged::crashDepth, blank.accuracy) ? asBought : notYet;
    // Just over the blank, the roof of a hole has its allowance from the blank.
    const bool isBare =
        gougedAt_[at] == asBought && blank.distanceTo(point.point + point.normal * judged::leastAllowance) > 0;
    isBare_[at] = isBare ? 1 : 0;
  });
  cloud_ = Cloud(points);
}

bool SurfacePoints::isInThreadMouth(const SkinPoint& point) const {
  return contains(exemptions_.threads, point.face) &&
         std::ranges::any_of(exemptions_.threadMouths,
                             [&](const auto& mouth) { return mouth.axis.distanceTo(point.point) <= mouth.radius; });
}

std::vector<Hit> SurfacePoints::follow(const ToolRun& run, std::map<FaceId, FaceTouch>& touched) {
  if (run.deposits()) return deposit(run);
  if (run.intent.excavates) return excavate(run);
  const SweptTool& swept = *run.tool;
  const Tool& tool = swept.tool;
  enum Touch : uint8_t { none, again, first };
  std::vector<Touch> touches(skin_.size(), none);
  std::vector<Hit> gouges;
  std::mutex turn;
  cloud_.sweep(run, nullptr, [&](unsigned point, const Vec3& where, std::span<const Segment* const> near) {
    if (gougedAt_[point] == asBought) return;  // it is still to be deposited
    const bool mayBeCut = tool.pitch > 0 && contains(exemptions_.threads, skin_[point].face);
    for (const Segment* segment : near) {
      if (touches[point] == none && segment->cuts &&
          swept.nearEdge.meets(where, mayBeCut ? inAnyPhase(*segment) : *segment)) {
        touches[point] = reachedAt_[point] == notYet ? first : again;
        reachedAt_[point] = std::min(reachedAt_[point], segment->stroke);
      }
      const bool isInside = swept.insideEdge.meets(where, *segment) || swept.insideBody.meets(where, *segment);
      if (!isInside || mayBeCut || (tool.isCone() && isInThreadMouth(skin_[point]))) continue;
      gougedAt_[point] = std::min(gougedAt_[point], segment->stroke);
      const std::lock_guard lock(turn);
      gouges.push_back({segment->stroke, cloud_.at(point), !segment->cuts});
      return;
    }
  });
  PerFace<FaceTouch> own(part_.faces.size());
  for (size_t point = 0; point < skin_.size(); point++) {
    if (touches[point] != none) own[skin_[point].face].area += skin_[point].area;
    if (touches[point] == first) own[skin_[point].face].fresh += skin_[point].area;
  }
  for (const FaceId face : part_.faces.ids()) {
    if (own[face].area == 0) continue;
    touched[face].area += own[face].area;
    touched[face].fresh += own[face].fresh;
  }
  noteFormers(run, own);
  return gouges;
}

std::optional<Vec3> SurfacePoints::firstInside(const PrismSet& prisms) const {
  for (size_t point = 0; point < skin_.size(); point++)
    if (prisms.holds(cloud_.at(point), -judged::crashDepth)) return skin_[point].point;
  return std::nullopt;
}

std::map<FaceId, FaceTouch> SurfacePoints::takeAway(const PrismSet& prisms, unsigned stroke) {
  std::map<FaceId, FaceTouch> touched;
  for (size_t point = 0; point < skin_.size(); point++) {
    if (!prisms.holds(cloud_.at(point), judged::reachGap)) continue;
    FaceTouch& touch = touched[skin_[point].face];
    touch.area += skin_[point].area;
    if (reachedAt_[point] == notYet) touch.fresh += skin_[point].area;
    reachedAt_[point] = std::min(reachedAt_[point], stroke);
  }
  return touched;
}

void SurfacePoints::noteFormers(const ToolRun& run, const PerFace<FaceTouch>& own) {
  const Tool& tool = run.tool->tool;
  const Vec3 direction = frame_.worldDirection(run.frame.axes[2]);
  const bool cutsSquare = tool.type == ToolType::endMill || tool.type == ToolType::tSlotCutter;
  for (const FaceId face : part_.faces.ids())
    if (own[face].fresh > 0 && (tool.turns() || (tool.mills() && !isFloor(part_, face, direction))))
      formers_.push_back({run.segments.front().stroke, face, direction,
                          tool.turns() ? tool.cornerRadius : tool.diameter / 2, cutsSquare,
                          tool.undercuts() || tool.turns(), own[face].fresh > formerShare * part_.faces[face].area});
}

/// The points that its edge goes through are then lacking, as if the blank had never had them.
std::vector<Hit> SurfacePoints::excavate(const ToolRun& run) {
  const SweptTool& swept = *run.tool;
  std::vector<Hit> hits;
  std::mutex turn;
  cloud_.sweep(run, nullptr, [&](unsigned point, const Vec3& where, std::span<const Segment* const> near) {
    for (const Segment* segment : gougedAt_[point] == asBought ? near.first(0) : near) {
      const bool isInEdge = swept.insideEdge.meets(where, *segment);
      if (!isInEdge && !swept.insideBody.meets(where, *segment)) continue;
      const std::lock_guard lock(turn);
      if (!isInEdge || !segment->cuts) return hits.push_back({segment->stroke, cloud_.at(point), !segment->cuts});
      earlier_.push_back({run.segments.front().stroke, point, std::exchange(reachedAt_[point], notYet),
                          std::exchange(gougedAt_[point], asBought), std::exchange(isBare_[point], 1)});
      return;
    }
  });
  return hits;
}

/// A bead supplies the points that it covers, and spoils the finish of those that it lies on.
std::vector<Hit> SurfacePoints::deposit(const ToolRun& run) {
  constexpr double overShare = 0.7;  ///< of the least allowance, clear of a bead that only ends at the face

  const SweptTool& swept = *run.tool;
  std::vector<Hit> hits;
  std::mutex turn;
  cloud_.sweep(run, nullptr, [&](unsigned point, const Vec3& where, std::span<const Segment* const> near) {
    const Vec3 normal = run.frame.localDirection(frame_.localDirection(skin_[point].normal));
    const Vec3 out = normal * judged::leastAllowance;
    const Earlier before{run.segments.front().stroke, point, reachedAt_[point], gougedAt_[point], isBare_[point]};
    const Segment* crash = nullptr;
    for (const Segment* segment : near) {
      if (!crash && gougedAt_[point] == notYet && swept.insideBody.meets(where, *segment)) crash = segment;
      if (!segment->cuts) continue;
      if (gougedAt_[point] == asBought && swept.edge.meets(where, *segment)) gougedAt_[point] = notYet;
      if (isBare_[point] && swept.edge.meets(where + out, *segment)) isBare_[point] = 0;
      if (reachedAt_[point] != notYet && swept.edge.meets(where + out * overShare, *segment))
        reachedAt_[point] = notYet;
    }
    const std::lock_guard lock(turn);
    earlier_.push_back(before);
    if (crash) hits.push_back({crash->stroke, cloud_.at(point), !crash->cuts});
  });
  return hits;
}

void SurfacePoints::restoreFrom(unsigned stroke) {
  for (; !earlier_.empty() && earlier_.back().stroke >= stroke; earlier_.pop_back()) {
    const Earlier& was = earlier_.back();
    reachedAt_[was.point] = was.reachedAt;
    gougedAt_[was.point] = was.gougedAt;
    isBare_[was.point] = was.isBare;
  }
  for (std::vector<unsigned>* times : {&reachedAt_, &gougedAt_})
    for (unsigned& time : *times)
      if (time >= stroke) time = notYet;
  std::erase_if(formers_, [&](const Former& former) { return former.stroke >= stroke; });
}

/// The concave edges in which the mills that formed their faces must leave a radius.
std::vector<SurfacePoints::Corner> SurfacePoints::corners() const {
  PerFace<std::vector<const Former*>> formersOf(part_.faces.size());
  for (const Former& former : formers_) formersOf[former.face].push_back(&former);
  std::vector<Corner> found;
  for (const EdgeId id : part_.edges.ids()) {
    const Edge& edge = part_.edges[id];
    const bool bordersBlend = std::ranges::find_first_of(edge.faces, exemptions_.asSharp) != edge.faces.end();
    if (edge.convexity != Convexity::concave && !bordersBlend) continue;
    std::vector<const Former*> formers;
    double widest = 0;
    for (const FaceId face : edge.faces)
      for (const Former* former : formersOf[face]) {
        if (!bordersBlend && former->cutsSquare && isSquareCorner(part_, edge, former->direction)) continue;
        formers.push_back(former);
        if (former->isMain) widest = std::max(widest, former->radius);
      }
    std::vector<double> radii;
    for (const Former* former : formers)
      if (former->radius <= widest) addOnce(radii, former->radius);
    const double spread =
        std::tan(std::min(bordersBlend ? std::max(edge.angle, pi / 2) : edge.angle, sharpestCorner) / 2);
    Box box;
    for (const Vec3& point : edge.points) box.add(point);
    for (const double radius : radii) {
      const double width = radius * spread * cornerMarginShare + cornerMargin;
      found.push_back({id, width, radius, box.widened(width), formers});
    }
  }
  std::ranges::stable_sort(found, {}, &Corner::radius);
  return found;
}

bool SurfacePoints::isUnderADrill(const SkinPoint& point, const PerFace<double>& formed) const {
  return std::ranges::any_of(exemptions_.drillPoints, [&](const DrillPoint& left) {
    return formed[left.wall] > 0 && left.covers(point.face, point.point);
  });
}

SurfaceState SurfacePoints::state() const {
  const std::vector<Corner> sharp = corners();
  SurfaceState state;
  PerFace<double> whole(part_.faces.size()), formed(part_.faces.size()), missing(part_.faces.size());
  for (size_t at = 0; at < skin_.size(); at++) {
    whole[skin_[at].face] += skin_[at].area;
    formed[skin_[at].face] += isMade(at) ? skin_[at].area : 0;
  }
  // A face that lies nearly all in the shadow of a corner was not cut, and is no mere corner.
  PerFace<bool> isBegun;
  for (const FaceId face : part_.faces.ids()) {
    const bool isMinor = whole[face] < judged::minorFace || contains(exemptions_.asSharp, face);
    isBegun.push_back(formed[face] > (isMinor ? 0 : begunShare * whole[face]));
  }
  double made = 0, area = 0;
  std::map<FaceId, Box> unreached;
  for (size_t at = 0; at < skin_.size(); at++)
    if (!isMade(at) && isBegun[skin_[at].face]) unreached[skin_[at].face].add(skin_[at].point);
  PerFace<std::vector<const Corner*>> nearby(part_.faces.size());
  for (const auto& [face, box] : unreached)
    for (const Corner& corner : sharp)
      if (overlap(box, corner.box)) nearby[face].push_back(&corner);
  for (size_t at = 0; at < skin_.size(); at++) {
    const SkinPoint& point = skin_[at];
    area += point.area;
    made += isMade(at) ? point.area : 0;
    if (isMade(at)) continue;
    if (gougedAt_[at] == notYet && isUnderADrill(point, formed)) {
      formed[point.face] += point.area;
      continue;
    }
    const double off = 2 * part_.deflection + judged::crashDepth;
    const auto holds = [&](const Corner* corner) {
      if (!corner->box.holds(point.point)) return false;
      const double distance = part_.edges[corner->edge].distanceTo(point.point);
      // In the very tip of an acute corner, a probe off one face would start inside the other.
      if (distance < off * corner->width / corner->radius) return true;
      return distance < corner->width && std::ranges::any_of(corner->formers, [&](const Former* former) {
               return former->undercuts || !part_.tree.blocked(point.point + point.normal * off, former->direction);
             });
    };
    const auto corner = std::ranges::find_if(nearby[point.face], holds);
    if (corner != nearby[point.face].end() && gougedAt_[at] == notYet) {
      double& radius = state.cornerRadii[point.face];
      radius = std::max(radius, (*corner)->radius);
      state.inCorners.push_back(point);
    } else {
      missing[point.face] += point.area;
      state.missed.push_back(point);
    }
  }
  const auto isUnmade = [&](FaceId face) {
    return (whole[face] > 0 && formed[face] == 0) ||
           missing[face] > (1 - judged::leastMadeShare) * whole[face] + judged::unmadeSpeck;
  };
  for (const FaceId face : part_.faces.ids())
    if (isUnmade(face)) state.unmade.push_back(face);
  std::erase_if(state.missed, [&](const SkinPoint& point) { return !isUnmade(point.face); });
  state.madeShare = made / area;
  return state;
}

std::vector<SkinPoint> SurfacePoints::unreachedOn(FaceList faces) const {
  std::ranges::sort(faces);
  std::vector<SkinPoint> points;
  for (size_t at = 0; at < skin_.size(); at++)
    if (reachedAt_[at] == notYet && gougedAt_[at] != asBought && std::ranges::binary_search(faces, skin_[at].face))
      points.push_back(skin_[at]);
  return points;
}

std::vector<Vec3> SurfacePoints::gouged() const {
  std::vector<Vec3> points;
  for (size_t at = 0; at < skin_.size(); at++)
    if (gougedAt_[at] != notYet && gougedAt_[at] != asBought) points.push_back(cloud_.at(at));
  return points;
}

std::vector<Vec3> SurfacePoints::lacking() const {
  std::vector<Vec3> points;
  for (size_t at = 0; at < skin_.size(); at++)
    if (gougedAt_[at] == asBought) points.push_back(cloud_.at(at));
  return points;
}

}  // namespace capp
