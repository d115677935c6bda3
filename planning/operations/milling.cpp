#include "planning/operations/group_planner.h"
#include "planning/operations/holes.h"
#include "planning/operations/sawing.h"
#include "planning/toolpaths/finishing_path.h"
#include "recognition/brep/attitude.h"

namespace capp {

std::vector<Step> GroupPlanner::run() {
  planHoles();
  std::ranges::copy_if(group_.options, std::back_inserter(milled_),
                       [](const FinishingOption& option) { return !option.isHoleWork() && !option.tool.saws(); });
  if (group_.facesOff) faceOff();
  splitOffBulk();
  shareDovetails();
  shareTools();
  rough();
  finish();
  if (!group_.isRestWork) cornerCutter_ ? pickCornersTo(*cornerCutter_) : pickCorners();
  append(steps_, sawSteps(problem_, group_.options, speeds_.spindle));
  return std::move(steps_);
}

Attitude GroupPlanner::attitudeOf(FaceId face) const {
  if (!group_.isRestWork) return problem_.reach.approach(group_.view, face).attitude;
  return approachOf(*std::ranges::find(group_.options, face, &FinishingOption::face)).attitude;
}

void GroupPlanner::add(Stage stage, OperationKind kind, const char* reason, const Tool& tool, const CuttingData& data,
                       const FaceList& faces, Strategy strategy) {
  strategy.ceiling = view_.ceiling;
  if (!tool.undercuts()) strategy.jaws = group_.jaws;
  steps_.push_back({{.kind = kind,
                     .reason = reason,
                     .features = problem_.model.featuresOf(faces),
                     .faces = isRoughing(kind) ? FaceList() : faces,
                     .near = faces,
                     .direction = up_,
                     .tool = tool,
                     .spindle = data.speed,
                     .feed = data.feed,
                     .strategy = std::make_shared<Strategy>(std::move(strategy))},
                    stage});
}

std::map<FaceId, FacePortion> GroupPlanner::portionsOf(const FaceList& faces, const Tool* tool) const {
  std::map<FaceId, FacePortion> portions;
  for (const FinishingOption& option : milled_) {
    const bool isWhole = !group_.isRestWork && option.formed == problem_.reach.all(option.target());
    if (isWhole || (tool && option.tool != *tool) || !contains(faces, option.face)) continue;
    FacePortion& portion = portions.try_emplace(option.face, FacePortion{0, {}}).first->second;
    const auto samples = static_cast<double>(problem_.reach.samples(option.target()).size());
    portion.share += option.targetShare * std::popcount(option.formed) / samples;
    if (group_.isRestWork || option.bulk != 0 || problem_.given)
      append(portion.points, problem_.reach.samplesIn(option.target(), option.formed));
  }
  return portions;
}

bool GroupPlanner::cutsAllWallsBeside(const FaceList& faces) const {
  return std::ranges::all_of(faces, [&](FaceId face) {
    return std::ranges::all_of(part_.faces[face].neighbours, [&](FaceId beside) {
      return isFloor(part_, beside, up_) || std::ranges::count(group_.options, beside, &FinishingOption::face) > 0;
    });
  });
}

void GroupPlanner::planHoles() {
  std::map<FeatureId, std::pair<FaceList, bool>> holes;
  for (const FinishingOption& option : group_.options)
    if (option.isHoleWork())
      holes[problem_.model.owners[option.face]].first.push_back(option.face),
          holes[problem_.model.owners[option.face]].second |= option.halfway;
  std::vector<HoleCut> cuts;
  for (const auto& [hole, work] : holes) {
    const bool isInRawStock = group_.facesOff && group_.jaws;
    const bool isInSheet = group_.beginsSheet && cutsAllWallsBeside(work.first);
    auto own =
        holeCuts(problem_, hole, work.first,
                 {group_.view, work.second, false, group_.facesOff || isInSheet ? view_.box.along[2].high : -infinity,
                  isInRawStock || isInSheet ? stock_ : Box()});
    const auto isFormed = [&](FaceId face) {
      return std::ranges::any_of(own, [&](const HoleCut& cut) { return contains(cut.faces, face); });
    };
    append(cuts, std::ranges::all_of(work.first, isFormed)
                     ? own
                     : holeCuts(problem_, hole, work.first, {group_.view, work.second}));
  }
  for (const FinishingOption& option : group_.options) {
    if (option.isHoleWork() || group_.isRestWork || contains(piloted_, option.face)) continue;
    const auto pilot = taperPilotCuts(problem_, option.face, group_.view);
    append(cuts, pilot);
    if (!pilot.empty()) piloted_.push_back(option.face);
  }
  steps_ = holeSteps(problem_, cuts, up_, speeds_.spindle);
}

void GroupPlanner::faceOff() {
  const double top = view_.box.along[2].high, thickness = stock_.along[2].high - top;
  const auto& mills = problem_.crib.ofType(ToolType::faceMill);
  const double narrow = std::min(stock_.size().x, stock_.size().y);
  const Tool& tool = *std::ranges::min_element(mills, {}, [&](const Tool& mill) {
    return std::pair(mill.trouble(), std::abs(std::log(mill.diameter / (1.3 * narrow))));
  });
  FaceList faces;
  std::erase_if(milled_, [&](const FinishingOption& option) {
    const bool isTop = attitudeOf(option.face) == Attitude::floor &&
                       dot(part_.faces[option.face].centroid, up_) > top - lengthTolerance &&
                       option.formed == problem_.reach.all(option.face);
    if (isTop) faces.push_back(option.face);
    return isTop;
  });
  const CuttingData heavy = speeds_.roughMilling(tool);

  const double roughed =
      thickness > heavy.depth || faces.empty() ? thickness - (faces.empty() ? 0 : cutting_.finishAllowance) : 0;
  const Vec2 size = flat(stock_.size());
  if (roughed > lengthTolerance)
    add(Stage::datum, OperationKind::roughFace, "takes off the sawn or gripped layer", tool, heavy, {},
        {FacePath{top + thickness - roughed, roughed, size}});
  if (faces.empty()) return;
  CuttingData light = speeds_.finishMilling(tool);
  light.feed = light.feed * (problem_.needs.finishFeedShare(faces) * problem_.lightFeedShare(faces));
  add(Stage::datum, OperationKind::face, "datum face first", tool, light, faces,
      {FacePath{top, thickness - roughed, size}});
}

void GroupPlanner::splitOffBulk() {
  for (size_t at = milled_.size(); at-- > 0;) {
    const FinishingOption whole = milled_[at];
    if ((whole.bulk & whole.formed) == 0) continue;
    milled_[at].formed &= ~whole.bulk;
    if (milled_[at].formed == 0) milled_.erase(milled_.begin() + static_cast<ptrdiff_t>(at));
    FinishingOption& wide = milled_.emplace_back(whole);
    wide.formed &= std::exchange(wide.bulk, 0);
    wide.tool = whole.bulkTool;
  }
}

void GroupPlanner::shareDovetails() {
  for (FinishingOption& floor : milled_)
    for (const FinishingOption& flank : milled_)
      if (floor.tool.type == ToolType::tSlotCutter && flank.tool.type == ToolType::dovetailCutter &&
          attitudeOf(floor.face) == Attitude::floor && part_.joint(floor.face, flank.face) &&
          (floor.formed & ~problem_.reach.formedBy(group_.view, floor.target(), flank.tool)) == 0)
        floor.tool = flank.tool;
}

void GroupPlanner::shareTools() {
  const Minutes perTool = seconds(problem_.shop.referenceMill().toolChangeSeconds) +
                          problem_.shop.handling.toolSetting * (1.0 / problem_.request.quantity);
  std::vector<Tool> tools, kept;
  for (const FinishingOption& option : milled_) addOnce(tools, option.tool);
  std::ranges::stable_sort(tools, {}, [](const Tool& tool) { return std::pair(tool.diameter, -tool.reach); });
  for (const Tool& tool : tools) {
    const auto serves = [&](const Tool& other) {
      double extra = 0;
      for (const FinishingOption& option : milled_) {
        if (option.tool != tool) continue;
        if (other.type != tool.type || other.angle != tool.angle ||
            (tool.type == ToolType::chamferMill && other.diameter < tool.diameter) ||
            (option.formed & ~problem_.reach.formedBy(group_.view, option.target(), other)) != 0)
          return false;
        const CuttingData data = finishingDataOf(problem_, speeds_, option, other),
                          own = finishingDataOf(problem_, speeds_, option, tool);
        extra += option.targetShare * (finishingPath(problem_, up_, option.face, other, data) / data.feed.value -
                                       finishingPath(problem_, up_, option.face, tool, own) / own.feed.value);
      }
      return extra < perTool.value;
    };
    const auto other = std::find_if(kept.rbegin(), kept.rend(), serves);
    if (other == kept.rend())
      kept.push_back(tool);
    else
      for (FinishingOption& option : milled_)
        if (option.tool == tool) option.tool = *other;
  }
}

bool GroupPlanner::isOutline(FaceId face) const {
  const Family family = familyOf(problem_.model.classOf(face));
  return attitudeOf(face) == Attitude::wall &&
         (family == Family::stock || family == Family::contour || family == Family::edge || family == Family::turned);
}

std::vector<Step> stepsOf(const ProblemWithReach& problem, const OrientationGroup& group, const Box& stock,
                          const Spindle& spindle, std::optional<double> cornerCutter) {
  return GroupPlanner(problem, group, stock, spindle, cornerCutter).run();
}

}  // namespace capp
