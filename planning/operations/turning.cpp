#include "planning/operations/turning.h"

#include <fmt/core.h>

#include "planning/operations/holes.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr double overrun = 1;  ///< past the end of a diameter, so that the two ends' cuts meet
constexpr double insertSize = 12, boringBarShare = 0.7, grooveRings = 60;

struct LatheStep {
  OperationKind kind;
  const char* reason;
  Tool tool;
  double feedPerTurn, depth;
  std::vector<Zone> zones;
  FaceList faces;
};

/// The length of the faces' line in the half section.
double profileLength(const Part& part, const FaceList& faces, const Axis& axis) {
  double sum = 0;
  for (const FaceId face : faces)
    sum += std::hypot(part.radii(face, axis).size(), part.extent(face, axis.direction).size());
  return sum;
}

Step stepOf(const Job& job, const Axis& axis, const Machine& lathe, Stage stage, LatheStep cut) {
  const bool roughs = isRoughing(cut.kind);
  const bool cutsInside = cut.tool.type == ToolType::boringBar;
  double diameter = 0;
  for (const Zone& zone : cut.zones)
    diameter = std::max(diameter, cutsInside ? 2 * zone.radii.high : zone.radii.low + zone.radii.high);
  const CuttingData data =
      job.cutter(mainSpindle(lathe))
          .turning(std::max(diameter, 1.0), cut.feedPerTurn, std::min(cut.depth, std::max(diameter, 1.0) / 6));
  Step step{{.process = Process::turning,
             .kind = cut.kind,
             .reason = cut.reason,
             .features = job.model.featuresOf(cut.faces),
             .faces = roughs ? FaceList() : cut.faces,
             .direction = axis.direction,
             .tool = cut.tool,
             .spindle = data.speed,
             .feed = data.feed},
            stage,
            data.section() / (cutsInside ? 1.3 : 1)};
  step.operation.path = job.shop.cutting.clearance;
  for (const FaceId face : step.operation.faces)
    step.operation.path += profileLength(job.part, {face}, axis) * (job.needs.isTight(face) ? 2 : 1);
  step.operation.removal = removalOf(TurnPath{axis, std::move(cut.zones)});
  step.idle = seconds(job.shop.cutting.plungeSeconds * (roughs ? 3 : 1));
  step.leastVolume = roughs ? job.part.areaOf(cut.faces) * job.shop.cutting.finishAllowance / 2 + lengthTolerance : 0;
  return step;
}

class EndTurner {
 public:
  EndTurner(const Job& job, const LatheEnd& end, const Zone& stock, const Machine& lathe)
      : job_(job),
        end_(end),
        envelope_(end.envelope),
        stock_(stock),
        lathe_(lathe),
        cutting_(job.shop.cutting),
        finishFeed_(cutting_.turningFinishFeed * job.needs.finishFeedShare),
        top_(envelope_.heights().high) {}

  std::vector<Step> run() {
    const Tool rougher{"roughing insert", ToolType::turningTool, insertSize, envelope_.radius()},
        finisher{"finishing insert", ToolType::turningTool, insertSize, envelope_.radius()};
    add(Stage::datum, {OperationKind::face,
                       "datum end first",
                       rougher,
                       finishFeed_,
                       cutting_.turningDepth,
                       {{{0, stock_.radii.high}, {top_, std::max(stock_.heights.high, top_ + job_.access.slack())}}},
                       facesFor(LatheCut::face)});
    add(Stage::turn, {OperationKind::roughTurn, "bulk of the outside", rougher, job_.material.turningFeed,
                      cutting_.turningDepth, outsideZones(cutting_.finishAllowance), facesFor(LatheCut::outside)});
    const size_t outsideSteps = steps_.size();
    drillAxis();
    bore();
    if (!facesFor(LatheCut::outside).empty() || outsideSteps > 1)
      add(Stage::turn, {OperationKind::finishTurn, "diameters and shoulders to size", finisher, finishFeed_,
                        cutting_.turningDepth / 2, outsideZones(0), facesFor(LatheCut::outside)});
    if (facesFor(LatheCut::outside).empty() && steps_.back().operation.kind == OperationKind::finishTurn)
      steps_.back().leastVolume = 1;
    groove(OperationKind::groove, facesFor(LatheCut::groove), [&](const Slice& slice) {
      return Interval{slice.outer, stock_.radii.high};
    });
    groove(OperationKind::innerGroove, facesFor(LatheCut::innerGroove), [](const Slice& slice) {
      return Interval{0, slice.inner};
    });
    grooveFace();
    thread();
    return std::move(steps_);
  }

 private:
  FaceList facesFor(LatheCut cut) const { return end_.faces.contains(cut) ? end_.faces.at(cut) : FaceList(); }
  Interval heightsOf(const FaceList& faces) const {
    return job_.part.extent(faces, envelope_.axis.direction)
        .shifted(-dot(envelope_.axis.origin, envelope_.axis.direction));
  }
  void add(Stage stage, LatheStep cut) {
    if (!cut.zones.empty()) steps_.push_back(stepOf(job_, envelope_.axis, lathe_, stage, std::move(cut)));
  }

  std::vector<Zone> outsideZones(double allowance) const {
    std::vector<Zone> zones;
    double shadow = 0;
    for (auto slice = envelope_.slices.rbegin();
         slice != envelope_.slices.rend() && slice->heights.middle() > end_.limit; ++slice) {
      shadow = std::max(shadow, slice->outer);
      addZone(zones, {{shadow + allowance, stock_.radii.high}, slice->heights});
    }
    if (shadow > 0)
      addZone(zones, {{envelope_.radius() + allowance, stock_.radii.high}, {end_.limit - overrun, end_.limit}});
    return zones;
  }

  void drillAxis() {
    std::vector<HoleCut> cuts;
    for (const auto& [hole, faces] : end_.holes)
      append(cuts, holeCuts(job_, hole, faces, {job_.access.viewFrom(envelope_.axis.direction), false, true}));
    if (stock_.radii.low > 0)
      std::erase_if(cuts, [](const HoleCut& cut) { return cut.faces.empty(); });  // a tube needs no pilot
    for (Step& step : holeSteps(job_, cuts, envelope_.axis.direction, mainSpindle(lathe_))) {
      if (step.stage < Stage::finish) step.stage = Stage::turn;
      steps_.push_back(std::move(step));
    }
  }

  void bore() {
    const FaceList faces = facesFor(LatheCut::bore);
    if (faces.empty()) return;
    const double lowest = heightsOf(faces).low;
    double narrowest = infinity;
    const auto zonesWith = [&](double allowance) {
      std::vector<Zone> zones;
      double shadow = infinity;
      for (auto slice = envelope_.slices.rbegin(); slice != envelope_.slices.rend() && slice->heights.middle() > lowest;
           ++slice) {
        shadow = std::min(shadow, slice->inner);
        if (shadow > 0) narrowest = std::min(narrowest, 2 * shadow);
        addZone(zones, {{0, shadow - allowance}, slice->heights});
      }
      return zones;
    };
    const auto rough = zonesWith(cutting_.finishAllowance), finish = zonesWith(0);
    const double size = std::clamp(std::floor(narrowest * boringBarShare),
                                   job_.shop.tools.smallestBoringBar * boringBarShare, 4 * insertSize);
    const Tool bar = job_.crib.sized(ToolType::boringBar, size, top_ - lowest);
    const double stiffness = std::min(1.0, cutting_.stiffReach * size / (top_ - lowest)),
                 depth = std::min(cutting_.turningDepth, size / 8) * stiffness;
    add(Stage::turn, {OperationKind::roughBore, "opens the bore", bar, job_.material.turningFeed * boringBarShare,
                      depth, rough, faces});
    add(Stage::turn,
        {OperationKind::finishBore, "bore to size, true to the outside", bar, finishFeed_, depth, finish, faces});
  }

  Tool groovingTool(double width) const {
    const double size = std::clamp(std::floor(width * 10 + 0.01) / 10, 0.2, job_.shop.tools.partingWidth);
    return job_.crib.sized(ToolType::groovingTool, size, envelope_.radius());
  }

  template <class Radii>
  void groove(OperationKind kind, const FaceList& faces, const Radii& radiiAt) {
    std::vector<Zone> zones;
    std::vector<Interval> spans;
    Interval widths;
    for (const FaceList& set : job_.part.connectedSets(faces)) spans.push_back(heightsOf(set));
    for (const Interval& span : spans)
      if (span.size() > lengthTolerance) widths.add(span.size());
    for (const Slice& slice : envelope_.slices)
      if (std::ranges::any_of(spans, [&](const Interval& span) { return span.gapTo(slice.heights) < lengthTolerance; }))
        addZone(zones, {radiiAt(slice), slice.heights});
    const Tool tool = groovingTool(widths.low);
    add(Stage::turn, {kind, "lies behind a shoulder", tool, cutting_.groovingFeed, tool.diameter, zones, faces});
  }

  void grooveFace() {
    const FaceList faces = facesFor(LatheCut::faceGroove);
    if (faces.empty()) return;
    const Axis& axis = envelope_.axis;
    std::vector<Zone> zones;
    double narrowest = infinity;
    for (const FaceId face : faces) {
      const Interval radii = job_.part.radii(face, axis), heights = heightsOf({face});
      if (radii.size() < lengthTolerance) continue;
      narrowest = std::min(narrowest, radii.size());
      const int rings =
          heights.size() < lengthTolerance ? 1 : static_cast<int>(radii.size() / envelope_.radius() * grooveRings) + 3;
      for (int ring = 0; ring < rings; ring++) {
        const Interval band{radii.low + radii.size() * ring / rings, radii.low + radii.size() * (ring + 1) / rings};
        double floor = heights.low;
        for (const double radius : {band.low + lengthTolerance, band.high - lengthTolerance})
          if (const auto hit =
                  job_.part.tree.firstHit(axis.at(top_ + 1) + anySquareTo(axis.direction) * radius, -axis.direction);
              hit && hit->face == face)
            floor = std::max(floor, top_ + 1 - hit->distance);
        zones.push_back({band, {floor, top_ + 1}});
      }
    }
    const Tool tool = groovingTool(narrowest);
    add(Stage::turn,
        {OperationKind::faceGroove, "ring in the end face", tool, cutting_.groovingFeed, tool.diameter, zones, faces});
  }

  void thread() {
    const FaceList faces = facesFor(LatheCut::thread);
    for (const FeatureId id : job_.model.featuresOf(faces)) {
      const Feature& feature = job_.model.features[id];
      const double pitch = feature.size("pitch");
      const Tool tool{fmt::format("threading insert, {} mm pitch", shortNumber(pitch)), ToolType::threadingTool, pitch,
                      envelope_.radius()};
      Step step = stepOf(job_, envelope_.axis, lathe_, Stage::thread,
                         {OperationKind::thread,
                          "modelled thread",
                          tool,
                          pitch,
                          pitch / cutting_.threadPasses,
                          {{{0, feature.size("diameter")}, {}}},
                          feature.faces});
      step.operation.spindle = step.operation.spindle * cutting_.reamingSpeedShare;
      step.operation.feed = feedRate(step.operation.spindle, pitch);
      step.operation.path = (feature.size("length") + 3 * pitch) * cutting_.threadPasses;
      step.operation.removal = removalOf(std::monostate());
      step.idle = seconds(cutting_.plungeSeconds * cutting_.threadPasses);
      steps_.push_back(std::move(step));
    }
  }

  const Job& job_;
  const LatheEnd& end_;
  const Envelope& envelope_;
  Zone stock_;
  const Machine& lathe_;
  const decltype(Shop::cutting)& cutting_;
  double finishFeed_, top_;
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> turningSteps(const Job& job, const LatheEnd& end, const Zone& stock, const Machine& lathe) {
  return EndTurner(job, end, stock, lathe).run();
}

Step partingStep(const Job& job, const LatheEnd& first, const FaceList& faces, const Zone& stock,
                 const Machine& lathe) {
  const double width = job.shop.tools.partingWidth,
               end = first.envelope.heights().low - (faces.empty() ? job.shop.stock.facingAllowance : 0);
  // The stub in the chuck leaves with the cut.
  std::vector<Zone> zones{{{0, stock.radii.high}, {stock.heights.low - width, end}}};
  for (const Slice& slice : first.envelope.slices)
    if (!faces.empty() && slice.heights.middle() < first.limit)
      addZone(zones, {{slice.outer, stock.radii.high}, slice.heights});
  Step step = stepOf(job, first.envelope.axis, lathe, Stage::partOff,
                     {OperationKind::partOff, "frees the part from the bar",
                      job.crib.sized(ToolType::partingTool, width, stock.radii.high), job.shop.cutting.groovingFeed,
                      width, zones, faces});
  step.operation.path = std::max(step.operation.path, stock.radii.size() + job.shop.cutting.clearance);
  step.section = infinity;
  return step;
}

}  // namespace capp
