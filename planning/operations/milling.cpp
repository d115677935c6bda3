#include "planning/operations/milling.h"

#include "planning/operations/holes.h"

namespace capp {
namespace {

constexpr double breakthrough = 0.5;  ///< below the foot of a wall that ends in the air
constexpr double cornerPasses = 3;    ///< to pick out a corner in shrinking arcs

class PassPlanner {
 public:
  PassPlanner(Job& job, const Pass& pass, const Box& stock, const Spindle& spindle)
      : job_(job), part_(job.part), pass_(pass), view_(job.access.view(pass.view)), up_(view_.direction()), stock_(stock), cutter_(job.cutter(spindle)), cutting_(job.shop.cutting) {}

  std::vector<Step> run() {
    planHoles();
    std::ranges::copy_if(pass_.methods, std::back_inserter(milled_), [](const Method& method) { return !method.isHoleWork(); });
    if (pass_.facesOff) faceOff();
    splitOffBulk();
    shareTools();
    rough();
    finish();
    pickCorners();
    return std::move(steps_);
  }

 private:
  Attitude attitudeOf(FaceId face) const { return job_.access.approach(pass_.view, face).attitude; }

  Step& add(Stage stage, const char* kind, const char* reason, const Tool& tool, const CuttingData& data, const FaceList& faces) {
    const bool forms = !std::string_view(kind).starts_with("rough");
    steps_.push_back({{.kind = kind, .reason = reason, .features = job_.featuresOf(faces), .faces = forms ? faces : FaceList(), .direction = up_, .tool = tool, .spindle = data.speed, .feed = data.feed}, stage, cutter_.roughMilling(tool).section() / (1 + cutting_.idlePathShare)});
    steps_.back().idle = seconds(cutting_.plungeSeconds * static_cast<double>(1 + steps_.back().operation.features.size()));
    return steps_.back();
  }

  void planHoles() {
    std::map<FeatureId, std::pair<FaceList, bool>> holes;
    for (const Method& method : pass_.methods)
      if (method.isHoleWork()) holes[job_.model.owners[method.face]].first.push_back(method.face), holes[job_.model.owners[method.face]].second |= method.halfway;
    std::vector<HoleCut> cuts;
    for (const auto& [hole, work] : holes) {
      auto own = holeCuts(job_, hole, work.first, {pass_.view, work.second, false, pass_.facesOff ? view_.box.along[2].high : -infinity});
      const auto isFormed = [&](FaceId face) { return std::ranges::any_of(own, [&](const HoleCut& cut) { return contains(cut.faces, face); }); };
      append(cuts, std::ranges::all_of(work.first, isFormed) ? own : holeCuts(job_, hole, work.first, {pass_.view, work.second}));
    }
    steps_ = holeSteps(job_, cuts, up_, cutter_.spindle);
  }

  void faceOff() {
    const double top = view_.box.along[2].high, thickness = stock_.along[2].high - top;
    const auto& mills = job_.access.crib.ofType(ToolType::faceMill);
    const double narrow = std::min(stock_.size().x, stock_.size().y);
    const Tool& tool = *std::ranges::min_element(mills, {}, [&](const Tool& mill) { return std::pair(!mill.owned, std::abs(std::log(mill.diameter / (1.3 * narrow)))); });
    FaceList faces;
    std::erase_if(milled_, [&](const Method& method) {
      const bool isTop = attitudeOf(method.face) == Attitude::floor && dot(part_.faces[method.face].centroid, up_) > top - lengthTolerance && method.formed == job_.access.all(method.face);
      if (isTop) faces.push_back(method.face);
      return isTop;
    });
    const CuttingData heavy = cutter_.roughMilling(tool);
    const double onePass = std::ceil(narrow / heavy.width) * (std::max(stock_.size().x, stock_.size().y) + tool.diameter);
    const double roughed = thickness > heavy.depth || faces.empty() ? thickness - (faces.empty() ? 0 : cutting_.finishAllowance) : 0;
    if (roughed > lengthTolerance) {
      Step& step = add(Stage::datum, "rough_face", "takes off the sawn or gripped layer", tool, heavy, {});
      step.operation.path = onePass * std::ceil(roughed / heavy.depth - 1e-3);
      step.operation.toolpath = toolpathOf(FacePath{top + thickness - roughed}, view_.ceiling, pass_.jaws);
    }
    if (faces.empty()) return;
    CuttingData light = cutter_.finishMilling(tool);
    light.feed = light.feed * job_.finishFeedShare();
    Step& step = add(Stage::datum, "face", "datum face first", tool, light, faces);
    step.operation.path = onePass * (std::ranges::any_of(faces, [&](FaceId face) { return job_.isTight(face); }) ? 2 : 1);
    step.operation.toolpath = toolpathOf(FacePath{top}, view_.ceiling, pass_.jaws);
  }

  void splitOffBulk() {
    for (size_t at = milled_.size(); at-- > 0;) {
      const Method whole = milled_[at];
      if ((whole.bulk & whole.formed) == 0) continue;
      milled_[at].formed &= ~whole.bulk;
      if (milled_[at].formed == 0) milled_.erase(milled_.begin() + static_cast<ptrdiff_t>(at));
      milled_.push_back({whole.face, whole.view, whole.bulk & whole.formed, whole.bulkTool});
    }
  }

  /// Gives a group of faces to a narrower tool that is in use anyway, where that is quicker than one more tool.
  void shareTools() {
    const Minutes perTool = seconds(job_.referenceMill().toolChangeSeconds) + job_.shop.handling.toolSetting * (1.0 / job_.request.quantity);
    std::vector<Tool> tools, kept;
    for (const Method& method : milled_) addOnce(tools, method.tool);
    std::ranges::stable_sort(tools, {}, [](const Tool& tool) { return std::pair(tool.diameter, -tool.reach); });
    for (const Tool& tool : tools) {
      const auto serves = [&](const Tool& other) {
        const CuttingData data = cutter_.finishMilling(other), own = cutter_.finishMilling(tool);
        double extra = 0;
        for (const Method& method : milled_) {
          if (method.tool != tool) continue;
          if (other.type != tool.type || other.angle != tool.angle || (tool.type == ToolType::chamferMill && other.diameter < tool.diameter) || (method.formed & ~job_.access.formedBy(pass_.view, method.face, other)) != 0) return false;
          extra += finishingPath(job_, pass_.view, method.face, other, data) / data.feed.value - finishingPath(job_, pass_.view, method.face, tool, own) / own.feed.value;
        }
        return extra < perTool.value;
      };
      const auto other = std::find_if(kept.rbegin(), kept.rend(), serves);
      if (other == kept.rend()) kept.push_back(tool);
      else for (Method& method : milled_)
        if (method.tool == tool) method.tool = *other;
    }
  }

  Box boxOf(FaceId face) const {
    Box box;
    for (size_t axis = 0; axis < 3; axis++) box.along[axis] = part_.extent(face, view_.frame.axes[axis]);
    return box;
  }

  /// The whole face, or only the tight places that a narrow tool is there for.
  Box workedBox(FaceId face, const Tool& tool) const {
    const auto method = std::ranges::find_if(milled_, [&](const Method& known) { return known.face == face && known.tool == tool && known.bulk != 0; });
    if (method == milled_.end()) return boxOf(face);
    Box box;
    for (size_t at = 0; at < job_.access.samples(face).size(); at++)
      if (method->formed >> at & 1U) box.add(view_.frame.local(job_.access.samples(face)[at].point));
    return box;
  }

  /// The part with the holes filled, so that roughing leaves them to the drills.
  HeightMap withHolesFilled(const Box& window) const {
    HeightMap surface = view_.surface().window(window, HeightMap::nothing);
    for (const Feature& hole : job_.model.features) {
      if (!parallel(hole.axis, up_) || (!hole.faces.empty() && std::ranges::any_of(milled_, [&](const Method& method) { return contains(hole.faces, method.face) && attitudeOf(method.face) != Attitude::bevel; }))) continue;
      for (const BoreStep& step : hole.bore) {
        const Box box = boxOf(step.face);
        const Vec2 centre = flat(view_.frame.local(hole.position));
        const auto top = static_cast<float>(std::min(box.along[2].high, view_.ceiling));
        surface.forCells(box, [&](int column, int row) {
          if (length(surface.centreOf(column, row) - centre) <= step.radii.high) surface.at(column, row) = std::max(surface.at(column, row), top);
        });
      }
    }
    return surface;
  }

  /// Tip heights for a tool that works on some faces and near them.
  HeightMap tipsNear(const FaceList& faces, const Tool& tool, bool roughing) const {
    const double margin = tracedRadius(tool, mapCell(part_)) + 2 * mapCell(part_) + (roughing ? cutting_.finishAllowance : 0);
    Box window;
    std::vector<Box> boxes;
    for (const FaceId face : faces) boxes.push_back(workedBox(face, tool).widened(margin)), window.add(boxes.back());
    const HeightMap free = tipHeights(roughing ? withHolesFilled(window.widened(margin)) : view_.surface().window(window.widened(margin), HeightMap::nothing), tool, roughing ? cutting_.finishAllowance : 0);
    HeightMap tips = free.filled(HeightMap::never);
    for (const Box& box : boxes) {
      const auto lowest = static_cast<float>(box.along[2].low + margin - (tool.type == ToolType::endMill ? breakthrough : tool.diameter / 2));
      tips.forCells(box, [&](int column, int row) { tips.at(column, row) = std::min(tips.at(column, row), std::max(lowest, free.at(column, row))); });
    }
    return tips;
  }

  /// A blend's own cutter takes the little that is left in it.
  bool needsRestRoughing(const Method& method) const {
    const Surface& surface = part_.faces[method.face].surface;
    const bool isSmallBlend = attitudeOf(method.face) == Attitude::sloped && (method.tool.diameter < cutting_.sharpCornerTool || (surface.concave && surface.isRolled() && surface.radius < cutting_.sharpCornerTool));
    const bool onlyPicksOut = method.bulk != 0;
    return !method.tool.undercuts() && !isSmallBlend && !onlyPicksOut;
  }

  /// The widest end mill up to `widest` that reaches `depth` stiffly, or else the stoutest that reaches most.
  const Tool& rougher(double widest, double depth) const {
    return *std::ranges::min_element(job_.access.crib.ofType(ToolType::endMill), {}, [&](const Tool& tool) {
      const bool tooSlender = tool.reach > 2 * cutting_.stiffReach * tool.diameter;
      return std::tuple(std::max(0.0, depth - tool.reach), tooSlender, std::max(0.0, tool.diameter - widest), !tool.owned, -tool.diameter, tool.reach);
    });
  }

  void addRoughing(const char* kind, const char* reason, const Tool& tool, HeightMap tips, const FaceList& faces) {
    Step& step = add(Stage::rough, kind, reason, tool, cutter_.roughMilling(tool), faces);
    step.operation.toolpath = toolpathOf(MillPath{std::move(tips)}, view_.ceiling, pass_.jaws);
    step.operation.path = 2 * tool.diameter;
    // Less than this is the finishing passes' allowance, or the grid's noise.
    step.leastVolume = part_.areaOf(faces) * (cutting_.finishAllowance + mapCell(part_) / 4) + squared(tool.diameter);
  }

  void rough() {
    FaceList faces;
    double roomiest = 0;
    for (const Method& method : milled_) {
      if (method.tool.type == ToolType::chamferMill || job_.access.approach(pass_.view, method.face).visible == 0) continue;
      addOnce(faces, method.face);
      roomiest = std::max(roomiest, 2 * job_.access.approach(pass_.view, method.face).roomiest);
    }
    if (faces.empty()) return;
    const double lowest = part_.extent(faces, up_).low, top = pass_.facesOff ? view_.box.along[2].high : std::max(view_.box.along[2].high, std::min(stock_.along[2].high, view_.ceiling));
    const Tool& first = rougher(std::min(roomiest, widestSensibleCutter(job_)), top - lowest);
    // A long tool is slow, so its shorter twins take the upper levels.
    for (const Tool& tool : job_.access.crib.ofType(ToolType::endMill)) {
      const bool isShorterTwin = tool.diameter == first.diameter && tool.owned == first.owned && tool.reach < first.reach && first.reach > 1.5 * cutting_.stiffReach * first.diameter;
      if (!pass_.local && (isShorterTwin || &tool == &first)) roughOpenAreas(tool, faces, std::max(lowest - breakthrough, isShorterTwin ? top - tool.reach : -infinity));
    }
    // Then each narrower cutter takes what only it can reach; the steps that find little are dropped.
    double before = first.diameter * (pass_.local ? 2 : 1);
    std::vector<Tool> ladder;
    for (const Method& method : milled_)
      if (method.tool.diameter < before && contains(faces, method.face) && needsRestRoughing(method)) addOnce(ladder, method.tool);
    std::ranges::stable_sort(ladder, std::greater(), [](const Tool& tool) { return std::pair(tool.diameter, tool.reach); });
    for (const Tool& finisher : ladder) {
      if (finisher.diameter >= before) continue;
      FaceList narrow;
      double depth = 0;
      for (const Method& method : milled_)
        if (method.tool.diameter <= finisher.diameter && contains(faces, method.face) && needsRestRoughing(method)) narrow.push_back(method.face), depth = std::max(depth, method.tool.diameter == finisher.diameter ? method.tool.reach : 0);
      for (const double width : {std::sqrt(before * finisher.diameter), finisher.diameter}) {
        if (width > finisher.diameter && before < 3 * finisher.diameter) continue;
        const Tool& tool = width == finisher.diameter && finisher.type == ToolType::endMill ? finisher : rougher(width, depth);
        addRoughing("rough_rest", "what the wider cutter could not enter", tool, tipsNear(narrow, tool, true), narrow);
      }
      before = finisher.diameter;
    }
  }

  void roughOpenAreas(const Tool& tool, const FaceList& faces, double lowest) {
    Box window = view_.box;
    window.add(stock_);
    HeightMap inner = tipHeights(withHolesFilled(window.widened(tracedRadius(tool, mapCell(part_)) + cutting_.finishAllowance + 2 * mapCell(part_))), tool, cutting_.finishAllowance), outer = inner;
    std::vector<bool> isAir;
    for (const float height : inner.heights) isAir.push_back(height < lowest);
    const std::vector<int> regions = regionsOf(inner, isAir);
    for (size_t at = 0; at < regions.size(); at++) {
      outer.heights[at] = regions[at] == regions[0] && isAir[at] ? static_cast<float>(lowest) : HeightMap::never;
      inner.heights[at] = std::max(inner.heights[at], static_cast<float>(lowest));
    }
    FaceList outside, inside;
    for (const FaceId face : faces) (isOutline(face) ? outside : inside).push_back(face);
    const bool hasPocket = std::ranges::any_of(inside, [&](FaceId face) { return familyOf(job_.model.classOf(face)) == Family::pocket || familyOf(job_.model.classOf(face)) == Family::passage; });
    if (!outside.empty()) addRoughing("rough_contour", "clears round the outline", tool, std::move(outer), outside), steps_.back().leastVolume /= 4;
    addRoughing(hasPocket ? "rough_pocket" : "rough_open", "bulk of the stock, with the widest cutter", tool, std::move(inner), inside);
    steps_.back().leastVolume = steps_.back().leastVolume / 4 + part_.areaOf(outside) * mapCell(part_) / 4;
  }

  bool isOutline(FaceId face) const {
    const Family family = familyOf(job_.model.classOf(face));
    return attitudeOf(face) == Attitude::wall && (family == Family::stock || family == Family::contour || family == Family::edge || family == Family::turned);
  }

  std::pair<const char*, const char*> finishingKind(const Method& method) const {
    if (method.tool.undercuts()) return {"undercut", "lies under an edge"};
    if (method.tool.type == ToolType::chamferMill) return {"chamfer", "edge break"};
    if (method.tool.type == ToolType::bullNoseMill) return {"finish_blend", "floor radius, in one pass"};
    if (method.tool.type == ToolType::ballMill) return part_.faces[method.face].surface.isRolled() ? std::pair("finish_blend", "curved: ball to the scallop height") : std::pair("finish_surface", "sloped: ball to the scallop height");
    if (attitudeOf(method.face) == Attitude::floor) return {"finish_floor", "to depth"};
    return isOutline(method.face) ? std::pair("finish_contour", "outline to size") : std::pair("finish_wall", "to size, with a cutter that fits the corners");
  }

  void addFinishing(const char* kind, const char* reason, const Tool& tool, const FaceList& faces) {
    CuttingData data = cutter_.finishMilling(tool);
    data.feed = data.feed * job_.finishFeedShare();
    Step& step = add(tool.type == ToolType::chamferMill ? Stage::breakEdge : Stage::finish, kind, reason, tool, data, faces);
    HeadPath heads;
    for (const FaceId face : faces) {
      step.operation.path += finishingPath(job_, pass_.view, face, tool, data) * (1 + cutting_.idlePathShare) * shareOf(face, tool);
      for (const SurfacePoint& sample : tool.undercuts() ? job_.access.samples(face) : std::vector<SurfacePoint>())
        if (const auto centre = job_.access.undercutCentre(pass_.view, sample, tool)) heads.centres.push_back(*centre);
    }
    step.operation.toolpath = tool.undercuts() ? toolpathOf(std::move(heads)) : toolpathOf(MillPath{tipsNear(faces, tool, false)}, view_.ceiling, pass_.jaws);
    if (tool.undercuts()) step.section = undercutThicknessShare * tool.diameter * job_.material.engagementShare * tool.diameter / 2;
  }

  double shareOf(FaceId face, const Tool& tool) const {
    SampleMask formed = 0;
    for (const Method& method : milled_) formed |= method.face == face && method.tool == tool ? method.formed : 0;
    return std::popcount(formed) / static_cast<double>(job_.access.samples(face).size());
  }

  void finish() {
    struct Group {
      std::pair<const char*, const char*> kind;
      Tool tool;
      FaceList faces;
    };
    std::vector<Group> groups;
    for (const Method& method : milled_) {
      const auto kind = finishingKind(method);
      const auto group = std::ranges::find_if(groups, [&](const Group& known) { return std::string_view(known.kind.first) == kind.first && known.tool == method.tool; });
      addOnce((group == groups.end() ? groups.emplace_back(Group{kind, method.tool, {}}) : *group).faces, method.face);
    }
    std::ranges::stable_sort(groups, {}, [](const Group& group) { return std::tuple(group.tool.type, -group.tool.diameter, group.tool.reach, std::string_view(group.kind.first)); });
    for (const Group& group : groups) {
      addFinishing(group.kind.first, group.kind.second, group.tool, group.faces);
      FaceList tight;
      std::ranges::copy_if(group.faces, std::back_inserter(tight), [&](FaceId face) { return job_.isTight(face); });
      if (!tight.empty()) addFinishing("spring_pass", "tight tolerance: a second pass takes out deflection", group.tool, tight);
    }
  }

  /// Goes back into corners drawn sharp with the narrowest cutter that is still stiff enough there.
  void pickCorners() {
    std::vector<const Method*> sharp;
    for (const Method& method : milled_)
      if (method.tool.type == ToolType::endMill && method.tool.diameter > cutting_.sharpCornerTool && !job_.access.approach(pass_.view, method.face).sharpCorners.empty()) sharp.push_back(&method);
    const Tool* best = nullptr;
    FaceList faces;
    for (const Tool& tool : job_.access.crib.ofType(ToolType::endMill)) {
      if (tool.diameter < cutting_.sharpCornerTool || tool.reach > 2 * cutting_.stiffReach * tool.diameter) continue;
      FaceList served;
      for (const Method* method : sharp)
        if (tool.diameter < method->tool.diameter && (method->formed & ~job_.access.formedBy(pass_.view, method->face, tool)) == 0) addOnce(served, method->face);
      if (served.size() > faces.size() || (best && served.size() == faces.size() && tool.diameter < best->diameter && tool.owned == best->owned)) best = &tool, faces = served;
    }
    if (!best) return;
    addFinishing("finish_corner", "the smallest radius that a sharp corner can get", *best, faces);
    Operation& operation = steps_.back().operation;
    operation.path = 0;
    for (const FaceId face : faces)
      for (const EdgeId edge : job_.access.approach(pass_.view, face).sharpCorners) operation.path += std::ceil(part_.edges[edge].length / cutter_.finishMilling(*best).depth) * cornerPasses * best->diameter;
  }

  Job& job_;
  const Part& part_;
  const Pass& pass_;
  const View& view_;
  Vec3 up_;
  Box stock_;
  Cutter cutter_;
  const decltype(Shop::cutting)& cutting_;
  std::vector<Method> milled_;
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> stepsOf(Job& job, const Pass& pass, const Box& stock, const Spindle& spindle) { return PassPlanner(job, pass, stock, spindle).run(); }

}  // namespace capp
