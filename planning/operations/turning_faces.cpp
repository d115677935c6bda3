// Decides which faces a lathe forms, with which kind of cut and from which end.
#include "planning/operations/holes.h"
#include "planning/operations/turning.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double deepestBoreDiameters = 8;

/// What tools coming from one end can reach without going behind anything.
struct Shadows {
  explicit Shadows(const Envelope& envelope) : outer(envelope.slices.size()), inner(envelope.slices.size()) {
    for (size_t at = outer.size(); at-- > 0;) {
      outer[at] = std::max(envelope.slices[at].outer, at + 1 < outer.size() ? outer[at + 1] : 0);
      inner[at] = std::min(envelope.slices[at].inner, at + 1 < inner.size() ? inner[at + 1] : infinity);
    }
  }
  std::vector<double> outer, inner;
};

std::optional<LatheCut> cutAt(const Job& job, const LatheEnd& end, const Shadows& shadows, const SurfacePoint& sample) {
  const Envelope& envelope = end.envelope;
  const double slack = job.access.slack(), stair = envelope.radius() / 40 *
                                                   std::abs(dot(sample.normal, envelope.axis.direction)) *
                                                   length(across(sample.normal, envelope.axis.direction));
  const double along = std::abs(dot(sample.normal, envelope.axis.direction));
  const auto own =
      stair > 0 && along < 1 - directionTolerance ? envelope.at(envelope.axis.heightOf(sample.point)) : std::nullopt;
  const double tread = own ? std::min(envelope.slices[*own].heights.size(), envelope.radius() / 40) * along : 0;
  const Vec3 outside = sample.point + sample.normal * (slack + std::max(2 * stair, tread));
  const double height = envelope.axis.heightOf(outside), radius = envelope.axis.distanceTo(outside);
  const auto at = envelope.at(height);
  if (!at) return height > envelope.heights().high ? std::optional(LatheCut::face) : std::nullopt;
  if (radius > envelope.slices[*at].outer - slack) {
    if (envelope.axis.heightOf(sample.point) <
        end.limit + (dot(sample.normal, envelope.axis.direction) < -0.99 ? lengthTolerance : -lengthTolerance))
      return std::nullopt;
    return radius > shadows.outer[*at] - slack ? LatheCut::outside : LatheCut::groove;
  }
  const double opening = 2 * shadows.inner[*at];
  if (radius < envelope.slices[*at].inner + slack) {
    const bool barFits = opening >= job.shop.tools.smallestBoringBar - lengthTolerance &&
                         envelope.heights().high - height < deepestBoreDiameters * opening;
    if (barFits && radius < shadows.inner[*at] + slack) return LatheCut::bore;
    return barFits && radius - shadows.inner[*at] < opening / 3 ? std::optional(LatheCut::innerGroove) : std::nullopt;
  }
  return std::nullopt;
}

std::optional<LatheCut> cutFor(const Job& job, const LatheEnd& end, const Shadows& shadows, FaceId face) {
  std::optional<LatheCut> hardest;
  for (const SurfacePoint& sample : job.access.samples(face)) {
    const auto cut = cutAt(job, end, shadows, sample);
    if (!cut) return std::nullopt;
    hardest = std::max(hardest, cut);
  }
  // A dome's crown is not the end face.
  return hardest == LatheCut::face && !job.part.faces[face].isPlane() ? LatheCut::outside : hardest;
}

/// A whole ring that the end can see, with nothing but air above it all the way round.
bool isFaceGroove(const Job& job, const LatheEnd& end, FaceId face) {
  const Axis& axis = end.envelope.axis;
  const Family family = familyOf(job.model.classOf(face));
  const auto isRoundOrSunk = [&](FaceId beside) {
    return isRevolved(job.part, beside, axis) || job.part.joint(face, beside) == Convexity::convex;
  };
  return family != Family::hole && job.part.wrapAbout({face}, axis) > 0.99 &&
         std::ranges::all_of(job.part.faces[face].neighbours, isRoundOrSunk) &&
         job.access.approach(job.access.viewFrom(axis.direction), face).visible == job.access.all(face) &&
         job.part.radii(face, axis).high < end.envelope.slices.back().outer + job.access.slack();
}

void shareHoles(const Job& job, std::array<LatheEnd, 2>& ends, PerFace<bool>& taken) {
  for (const FeatureId id : job.model.features.ids()) {
    const Feature& hole = job.model.features[id];
    if (hole.bore.empty() || !sameAxis(ends[0].envelope.axis, {hole.position, hole.axis})) continue;
    FaceList left = hole.faces;
    const bool fromSecond =
        dot(hole.axis, ends[0].envelope.axis.direction) < 0 && hole.featureClass != FeatureClass::throughHole;
    for (LatheEnd* end : {&ends[fromSecond ? 1 : 0], &ends[fromSecond ? 0 : 1]}) {
      const auto cuts = holeCuts(job, id, left, {job.access.viewFrom(end->envelope.axis.direction), false, true});
      const auto drills = [&](const HoleCut& cut) { return cut.tool.type == ToolType::drill; };
      FaceList wanted = left;
      for (const HoleCut& cut : cuts)
        for (const FaceId face : cut.faces) {
          if (cut.tool.undercuts())
            std::erase(wanted, face);
          else
            taken[face] = true, std::erase(left, face);
        }
      if (!cuts.empty()) end->holes.emplace_back(id, wanted);
      if (std::ranges::any_of(cuts, drills))
        std::erase_if(left, [&](FaceId face) {
          return job.part.faces[face].is(SurfaceKind::cylinder) &&
                 2 * job.part.faces[face].surface.radius >= job.shop.tools.smallestBoringBar;
        });
    }
  }
}

}  // namespace

std::array<LatheEnd, 2> shareTurning(const Job& job, const Envelope& envelope) {
  const double widest = envelope.radius() - job.access.slack();
  const auto isWidest = [&](const Slice& slice) { return slice.outer > widest; };
  const double limit = std::ranges::find_if(envelope.slices, isWidest)->heights.low;
  std::array ends{LatheEnd{envelope, limit}, LatheEnd{envelope.reversed(), -limit}};
  const std::array shadows{Shadows(ends[0].envelope), Shadows(ends[1].envelope)};
  PerFace<bool> taken(job.part.faces.size());
  shareHoles(job, ends, taken);
  for (const FaceId face : job.part.faces.ids()) {
    const FeatureId owner = job.model.owners[face];
    if (job.model.classOf(face) == FeatureClass::thread &&
        sameAxis(envelope.axis, {job.model.features[owner].position, job.model.features[owner].axis})) {
      const bool inFirst = envelope.axis.heightOf(job.model.features[owner].position) >= limit;
      ends[inFirst ? 0 : 1].faces[LatheCut::thread].push_back(face);
      continue;
    }
    if (taken[face] || !isRevolved(job.part, face, envelope.axis)) continue;
    std::array cuts{cutFor(job, ends[0], shadows[0], face), cutFor(job, ends[1], shadows[1], face)};
    for (size_t end = 0; end < 2; end++)
      if (!cuts[0] && !cuts[1] && isFaceGroove(job, ends[end], face)) cuts[end] = LatheCut::faceGroove;
    const auto isOutsideFromEither = [&](const SurfacePoint& sample) {
      return cutAt(job, ends[0], shadows[0], sample).value_or(LatheCut::thread) <= LatheCut::outside ||
             cutAt(job, ends[1], shadows[1], sample).value_or(LatheCut::thread) <= LatheCut::outside;
    };
    if (!cuts[0] && !cuts[1] &&
        std::ranges::all_of(job.access.samples(face), isOutsideFromEither))  // it runs over the crest
      for (LatheEnd& end : ends) end.faces[LatheCut::outside].push_back(face);
    const size_t end = cuts[0] && (!cuts[1] || *cuts[0] <= *cuts[1]) ? 0 : 1;
    if (cuts[end]) ends[end].faces[*cuts[end]].push_back(face);
  }
  return ends;
}

FaceList facesOf(const LatheEnd& end) {
  FaceList faces;
  for (const auto& entry : end.faces) append(faces, entry.second);
  return faces;
}

}  // namespace capp
