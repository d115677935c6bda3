#include "planning/setups/option_table.h"

#include <tbb/parallel_for.h>
#include <ranges>
#include "planning/operations/sawing.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr size_t mostHoleDirections = 96;
constexpr Minutes slowBallFinish(0.5);  ///< a sloped plane that takes longer is worth a direction of its own

bool isBored(const Feature& feature) { return !feature.bore.empty() || feature.family() == Family::thread; }

class OptionFinder {
 public:
  OptionFinder(const ProblemWithReach& problem, const FaceList& faces, const std::map<FaceId, SampleMask>& done)
      : problem_(problem),
        done_(done),
        table_{faces},
        options_(problem.part.faces.size()),
        wanted_(problem.part.faces.size()) {
    for (const FaceId face : faces) wanted_[face] = true;
  }

  OptionTable run(const std::vector<Vec3>& base) {
    for (const Vec3& direction : base) addView(direction);
    for (const FeatureId id : problem_.model.featuresOf(table_.faces)) addHole(id);
    FaceList milled;
    std::ranges::copy_if(table_.faces, std::back_inserter(milled), [&](FaceId face) { return !isDrilled(face); });
    addMilling(table_.views, milled);
    addSaws(milled);
    const size_t limit = table_.views.size() + mostExtraDirections;
    for (const int round : {0, 1}) {
      FaceList needy;
      std::ranges::copy_if(milled, std::back_inserter(needy),
                           [&](FaceId face) { return !isCovered(face) || (round == 0 && isPoorlyServed(face)); });
      std::ranges::stable_sort(needy, std::greater(),
                               [&](FaceId face) { return std::round(problem_.part.faces[face].area * 10); });
      for (const FaceId face : needy) {
        if (isCovered(face) && (round > 0 || !isPoorlyServed(face))) continue;
        for (const Vec3& direction : round == 0 ? ownDirections(face) : slantedDirections(face)) {
          if (table_.views.size() >= limit || contains(table_.views, problem_.reach.viewFrom(direction)) ||
              (round > 0 && isCovered(face)))
            continue;
          const auto trial = bestMilling(problem_, problem_.reach.viewFrom(direction), face, problem_.reach.all(face));
          if (trial && (trial->formed == problem_.reach.all(face) || (trial->formed & ~covered(face)) != 0))
            addMilling({addView(direction)}, withTheirFeatures(needy));
        }
      }
      if (round == 0) addUndercuts(milled, base.size());
    }
    table_.options = std::make_shared<PerFace<std::vector<FinishingOption>>>(std::move(options_));
    return std::move(table_);
  }

 private:
  ViewId addView(const Vec3& direction) {
    const ViewId view = problem_.reach.viewFrom(direction);
    addOnce(table_.views, view);
    return view;
  }

  SampleMask covered(FaceId face) const {
    SampleMask mask = 0;
    for (const FinishingOption& option : options_[face]) mask |= option.formed;
    return mask;
  }
  /// Leaves out very long cutters: one can enter a T-slot from its end, but nobody would cut it so.
  SampleMask stoutlyCovered(FaceId face) const {
    SampleMask mask = 0;
    for (const FinishingOption& option : options_[face])
      if (!isStretched(problem_.shop, option)) mask |= option.formed;
    return mask;
  }
  bool isCovered(FaceId face) const { return covered(face) == problem_.reach.all(face); }
  bool isDrilled(FaceId face) const { return isCovered(face) && !options_[face].empty(); }

  bool isPoorlyServed(FaceId face) const {
    const auto isGood = [&](const FinishingOption& option) {
      return option.formed == problem_.reach.all(face) && !option.leavesCorner && !isStretched(problem_.shop, option) &&
             (option.tool.type != ToolType::ballMill || option.minutes < slowBallFinish ||
              !problem_.part.faces[face].isPlane());
    };
    return std::ranges::none_of(options_[face], isGood);
  }

  void addHole(FeatureId id) {
    const Feature& hole = problem_.model.features[id];
    if (!isBored(hole)) return;
    for (const Vec3& direction : {hole.axis, -hole.axis}) {
      const ViewId view = problem_.reach.viewFrom(direction);
      if (!contains(table_.views, view) && table_.views.size() >= mostHoleDirections) continue;
      for (const FinishingOption& option : holeOptions(problem_, view, id))
        if (wanted_[option.face]) options_[option.face].push_back(option), addOnce(table_.views, view);
    }
  }

  std::vector<FinishingOption> millingFrom(ViewId view, const FaceList& faces) const {
    std::vector<FinishingOption> options;
    for (const FaceId face : faces) {
      const SampleMask done = done_.contains(face) ? done_.at(face) : 0;
      auto option = bestMilling(problem_, view, face, problem_.reach.all(face) & ~done);
      if (!option || (done != 0 && isSlender(problem_.shop, option->tool))) continue;
      option->formed |= done;
      options.push_back(std::move(*option));
    }
    return options;
  }

  void addMilling(const std::vector<ViewId>& views, const FaceList& faces) {
    std::vector<std::vector<FinishingOption>> found(views.size());
    tbb::parallel_for(size_t{0}, views.size(), [&](size_t at) { found[at] = millingFrom(views[at], faces); });
    for (std::vector<FinishingOption>& options : found)
      for (FinishingOption& option : options) options_[option.face].push_back(std::move(option));
  }

  void addSaws(FaceList& milled) {
    for (const FinishingOption& option : sawOptions(problem_, milled)) {
      if (!wanted_[option.face]) continue;
      std::vector<FinishingOption>& known = options_[option.face];
      // No other cutter leaves a key's seat with square corners.
      if (option.tool.type == ToolType::woodruffCutter)
        std::erase_if(known, [](const FinishingOption& other) { return !other.tool.saws(); });
      known.push_back(option);
      addOnce(table_.views, option.view);
      std::erase(milled, option.face);
    }
  }

  /// A groove round a stud can be milled in pieces from the sides, but one head goes all round it.
  bool isAGrooveAbout(FaceId face, const Vec3& direction) const {
    const auto isWhole = [&](const FinishingOption& option) { return option.formed == problem_.reach.all(face); };
    const auto isItsFloor = [&](FaceId id) {
      const Surface& surface = problem_.part.faces[id].surface;
      return surface.is(SurfaceKind::cylinder) && !surface.concave && parallel(surface.axis, direction) &&
             isRevolved(problem_.part, face, {surface.origin, surface.axis});
    };
    return std::ranges::none_of(options_[face], isWhole) &&
           (isItsFloor(face) || std::ranges::any_of(problem_.part.faces[face].neighbours, isItsFloor));
  }

  void addUndercuts(const FaceList& faces, size_t baseViews) {
    for (const FaceId face : faces)
      for (const ViewId view : std::span(table_.views).first(baseViews) | std::views::reverse) {
        const SampleMask lacking = problem_.reach.all(face) & ~stoutlyCovered(face);
        const bool isGroove = isAGrooveAbout(face, problem_.reach.view(view).direction());
        const auto option = lacking != 0 || isGroove ? bestUndercut(problem_, view, face) : std::nullopt;

        if (option && (isGroove || (option->formed & lacking) != 0)) options_[face].push_back(*option);
      }
  }

  FaceList withTheirFeatures(FaceList faces) const {
    for (const FeatureId feature : problem_.model.featuresOf(faces))
      append(faces, problem_.model.features[feature].faces);
    sortUnique(faces);
    std::erase_if(faces, [&](FaceId face) {
      return !wanted_[face] || (!options_[face].empty() && options_[face][0].isHoleWork() && isCovered(face));
    });
    return faces;
  }

  std::vector<Vec3> ownDirections(FaceId id) const {
    const Face& face = problem_.part.faces[id];
    std::vector<Vec3> found;
    if (const FeatureId owner = problem_.model.owners[id]; owner.valid())
      found = {problem_.model.features[owner].axis, -problem_.model.features[owner].axis};
    if (face.isPlane()) found.push_back(face.surface.axis);
    if (face.surface.hasAxis()) found.insert(found.end(), {face.surface.axis, -face.surface.axis});
    return found;
  }

  /// Toward the first point that nothing has reached: along its normal, and between that and the frame's axes.
  std::vector<Vec3> slantedDirections(FaceId face) const {
    const Vec3 normal = problem_.reach.samples(face)[static_cast<size_t>(std::countr_one(covered(face)))].normal;
    std::vector<Vec3> found{normal};
    for (const Vec3& axis : problem_.part.frame.axes)
      for (const Vec3& way : {axis, -axis})
        if (dot(way, normal) > -0.8) found.push_back(unit(normal + way));
    return found;
  }

  const ProblemWithReach& problem_;
  const std::map<FaceId, SampleMask>& done_;
  OptionTable table_;
  PerFace<std::vector<FinishingOption>> options_;
  PerFace<bool> wanted_;
};

}  // namespace

bool isStretched(const Shop& shop, const FinishingOption& option) {
  return !option.isHoleWork() && !option.tool.undercuts() && isSlender(shop, option.tool);
}

OptionTable findOptions(const ProblemWithReach& problem, const FaceList& faces, const std::vector<Vec3>& baseDirections,
                        const std::map<FaceId, SampleMask>& done) {
  return OptionFinder(problem, faces, done).run(baseDirections);
}

OptionTable OptionTable::within(const Reach& reach, const WorkSplit& split,
                                const LayoutConstraints& constraints) const {
  OptionTable less = *this;
  std::erase_if(less.faces, [&](FaceId face) { return !split.machines(face); });
  std::erase_if(less.views, [&](ViewId view) { return constraints.bans(reach.view(view).direction()); });
  return less;
}

}  // namespace capp
