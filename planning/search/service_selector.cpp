#include "planning/search/service_selector.h"

#include "planning/operations/service_offers.h"

namespace capp {
namespace {

WorkSplit with(const WorkSplit& split, const ServiceCuts& cuts) {
  FaceList taken;
  for (const ServiceCut& cut : cuts)
    if (!cut.takesRest()) append(taken, cut.shape.faces);
  WorkSplit more = split.without(taken);
  append(more.farmedOut, cuts);
  return more;
}

class ServiceSelector {
 public:
  ServiceSelector(RouteContext& context, const EstimateWith& estimateWith)
      : context_(context), problem_(context.problem), estimateWith_(estimateWith) {}

  ServiceChoice run(double toBeat) {
    const auto& envelope = context_.envelope();
    split_ = with(
        {}, unlessSound(cutsThatMustBeSharp(problem_, {}, envelope ? std::optional(envelope->axis) : std::nullopt)));
    best_ = estimateWith_(split_);
    if (best_.empty()) return {};
    tryOut(split_, cutsOfTeeth(problem_, split_, plan().route == Route::turning));
    if (best_.front().rank.cost <= toBeat) sparkUnmade();
    const double slowShare = slowMinutesOf(problem_.shop, plan()).value / plan().minutes().value;
    if (best_.front().rank.cost * (1 - slowShare) <= toBeat) tryOut(split_, cutsOfSlowFaces(problem_, split_, plan()));
    if (problem_.request.sharpCorners) tryOut(split_, cutsOfCorners(problem_, split_, plan()), true);
    return {std::move(best_), std::move(passedOver_)};
  }

 private:
  const CostedPlan& plan() const { return best_.front().costed; }

  /// Less those whose faces the stock has already, or lacks the metal for.
  ServiceCuts unlessSound(ServiceCuts cuts) const {
    const auto isBare = [&](FaceId face) { return problem_.given->covered[face].empty(); };
    std::erase_if(
        cuts, [&](const ServiceCut& cut) { return problem_.given && std::ranges::all_of(cut.shape.faces, isBare); });
    return cuts;
  }

  void tryOut(const WorkSplit& before, const ServiceCuts& offered, bool atAnyPrice = false) {
    const ServiceCuts cuts = unlessSound(offered);
    if (cuts.empty()) return;
    WorkSplit split = with(before, cuts);
    WorkedCandidates other = estimateWith_(split);
    if (other.empty()) return;
    const Rank &theirs = other.front().rank, &ours = best_.front().rank;
    const bool isTaken = atAnyPrice ? theirs.unmadeFaces <= ours.unmadeFaces : theirs < ours;
    if (isTaken) {
      std::swap(best_, other);
      split_ = std::move(split);
    }
    if (!atAnyPrice) std::ranges::move(other, std::back_inserter(passedOver_));
    // The others lack what the user has asked for.
    if (atAnyPrice && isTaken) passedOver_.clear();
  }

  void sparkUnmade() {
    const WorkSplit before = split_;
    const ServiceCuts whole = cutsOfUnmadeFaces(problem_, before, plan(), false);
    const ServiceCuts rest = cutsOfUnmadeFaces(problem_, before, plan(), true);
    tryOut(before, whole);
    if (std::ranges::any_of(rest, &ServiceCut::takesRest)) tryOut(before, rest);
  }

  RouteContext& context_;
  const ProblemWithReach& problem_;
  const EstimateWith& estimateWith_;
  WorkSplit split_;
  WorkedCandidates best_, passedOver_;
};

}  // namespace

ServiceChoice withServices(RouteContext& context, const EstimateWith& estimateWith, double toBeat) {
  return ServiceSelector(context, estimateWith).run(toBeat);
}

}  // namespace capp
