#include "planning/setups/directions.h"

#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double unformedPenalty = 1e4, cornerPenalty = 60, undercutPenalty = 0.3, splitPenalty = 1.2;
/// Minutes for each face. These cutters have their own stock to clear and their own entries, which a method's time
/// leaves out.
constexpr double stretchPenalty = 0.15, ballPenalty = 0.08;

/// Whether a cutter from the side comes lower than the part's underside.
bool dipsUnderThePart(const Reach& reach, const FinishingOption& option, const Vec3& up) {
  constexpr double harmlessDip = 1;
  const Vec3& direction = reach.view(option.view).direction();
  const double radius = option.tool.diameter / 2;
  double lowestPoint = infinity, lowestAxis = infinity;
  for (const auto& [point, normal] : reach.samples(option.face)) {
    lowestPoint = std::min(lowestPoint, dot(point, up));
    lowestAxis = std::min(lowestAxis, dot(point + across(normal, direction) * radius, up));
  }
  // The face goes on past its lowest sample.
  const double lowest = reach.part.extent(option.face, up).low + lowestAxis - lowestPoint;
  return lowest - radius * length(cross(direction, up)) < reach.part.extent(up).low - harmlessDip;
}

class CoverFinder {
 public:
  CoverFinder(const ProblemWithReach& problem, const OptionTable& table, const std::vector<ViewOffer>& offers)
      : problem_(problem),
        table_(table),
        offers_(offers),
        inUse_(offers.size(), true),
        barred_(problem.part.faces.size()) {
    for (size_t at = 0; at < offers.size(); at++) {
      rankOfView_.resize(std::max(rankOfView_.size(), offers[at].view.index() + 1), offers.size());
      rankOfView_[offers[at].view.index()] = at;
    }
    for (const FaceId face : table.faces) {
      const bool isFaced =
          std::ranges::any_of(table.of(face), [&](const FinishingOption& option) { return isFacing(option); });
      for (const FinishingOption& option : table.of(face))
        if (isUsable(option) && (isFaced ? !isFacing(option) : needlesslyCutsSpareStock(option)))
          barred_[face].push_back(&option);
    }
  }

  Cover run() {
    // Drop the direction that saves most until none does; then see whether a dropped one can stand for two kept.
    double best = dropWhileCheaper();
    for (size_t back = 0; back < offers_.size() && offers_.size() <= 2 * mostExtraDirections; back++) {
      if (inUse_[back]) continue;
      const std::vector<bool> before = inUse_;
      inUse_[back] = true;
      const double cost = dropWhileCheaper(back);
      if (cost < best - 1e-6)
        best = cost;
      else
        inUse_ = before;
    }
    return assign(best);
  }

 private:
  size_t rankOf(const FinishingOption& option) const {
    return option.view.index() < rankOfView_.size() ? rankOfView_[option.view.index()] : offers_.size();
  }
  /// The face mill passes over the top of the first and second sides anyway.
  bool isFacing(const FinishingOption& option) const {
    const View& view = problem_.reach.view(option.view);
    return isUsable(option) && offers_[rankOf(option)].forced && option.formed == problem_.reach.all(option.face) &&
           isFloor(problem_.part, option.face, view.direction()) &&
           dot(problem_.part.faces[option.face].centroid, view.direction()) > view.box.along[2].high - lengthTolerance;
  }
  /// No rougher goes into that stock, since it holds the part. So a face that the first or second side makes as well is
  /// left to them.
  bool needlesslyCutsSpareStock(const FinishingOption& option) const {
    const std::optional<Vec3>& up = offers_[rankOf(option)].standsUp;
    if (!up || option.isHoleWork() || !dipsUnderThePart(problem_.reach, option, *up)) return false;
    const bool mayTakeABall = option.tool.type == ToolType::ballMill ||
                              dot(problem_.part.faces[option.face].meanNormal, *up) < -directionTolerance;
    return std::ranges::any_of(table_.of(option.face), [&](const FinishingOption& other) {
      return isUsable(other) && offers_[rankOf(other)].forced && other.formed == problem_.reach.all(other.face) &&
             (option.leavesCorner || !other.leavesCorner) && !isStretched(problem_.shop, other) &&
             !other.tool.undercuts() && (mayTakeABall || other.tool.type != ToolType::ballMill);
    });
  }
  bool isUsable(const FinishingOption& option) const {
    if (contains(barred_[option.face], &option)) return false;
    const size_t rank = rankOf(option);
    return rank < offers_.size() && inUse_[rank] && overallLength(option.tool) <= offers_[rank].longestTool;
  }

  /// The methods that between them form most of a face, for when no single one forms it all.
  template <class Take>
  SampleMask combine(FaceId face, const Take& take) const {
    SampleMask formed = 0;
    while (true) {
      const FinishingOption* best = nullptr;
      const auto gain = [&](const FinishingOption& option) {
        return std::pair(std::popcount(option.formed & ~formed), -static_cast<int>(rankOf(option)));
      };
      for (const FinishingOption& option : table_.of(face))
        if (isUsable(option) && gain(option).first > 0 && (!best || gain(option) > gain(*best))) best = &option;
      if (!best) return formed;
      take(*best, best->formed & ~formed);
      formed |= best->formed;
    }
  }

  double faceCost(FaceId face) const {
    const SampleMask all = problem_.reach.all(face);
    double whole = infinity, pieces = 0;
    for (const FinishingOption& option : table_.of(face))
      if (option.formed == all && isUsable(option)) whole = std::min(whole, costOf(problem_.shop, option));
    if (whole < infinity) return whole;
    const SampleMask formed = combine(face, [&](const FinishingOption& option, SampleMask share) {
      pieces += splitPenalty * costOf(problem_.shop, option) * std::popcount(share) / std::popcount(all);
    });
    return formed == all ? pieces : unformedPenalty;
  }

  double totalCost() const {
    double sum = 0;
    for (size_t at = 0; at < offers_.size(); at++) sum += inUse_[at] ? offers_[at].price.value : 0;
    for (const FaceId face : table_.faces) sum += faceCost(face);
    return sum;
  }

  double dropWhileCheaper(size_t keep = SIZE_MAX) {
    double cost = totalCost();
    while (true) {
      size_t drop = offers_.size();
      for (size_t at = offers_.size(); at-- > 0;) {
        if (!inUse_[at] || offers_[at].forced || at == keep) continue;
        inUse_[at] = false;
        if (const double without = totalCost(); without < cost - 1e-6) cost = without, drop = at;
        inUse_[at] = true;
      }
      if (drop == offers_.size()) return cost;
      inUse_[drop] = false;
    }
  }

  /// The methods that form the whole face and are not much worse than the best, earliest direction first.
  std::vector<const FinishingOption*> goodOptions(FaceId face) const {
    const double limit = 3 * faceCost(face) + 0.3;
    std::vector<const FinishingOption*> good;
    for (const FinishingOption& option : table_.of(face))
      if (option.formed == problem_.reach.all(face) && isUsable(option) && costOf(problem_.shop, option) <= limit)
        good.push_back(&option);
    if (!std::ranges::all_of(good, &FinishingOption::fromBehind))
      std::erase_if(good, [](const FinishingOption* option) { return option->fromBehind; });
    // A far wall is not cut through a near window, where a short tool can come to it from its own side.
    const auto isLong = [&](const FinishingOption* option) { return isStretched(problem_.shop, *option); };
    if (std::ranges::any_of(good, [&](const FinishingOption* option) {
          return !isLong(option) &&
                 (option->tool.type == ToolType::endMill || option->tool.type == good[0]->tool.type) &&
                 !option->tool.undercuts();
        }))
      std::erase_if(good, isLong);
    if (std::ranges::any_of(good, [](const FinishingOption* option) { return option->tool.saws(); }))
      std::erase_if(good, [](const FinishingOption* option) { return !option->tool.saws(); });
    std::ranges::stable_sort(good, {}, [&](const FinishingOption* option) {
      return std::pair(option->tool.type == ToolType::ballMill, rankOf(*option));
    });
    return good;
  }

  /// For each feature, the direction that serves most of its faces; of equals, its own axis, then the earliest.
  IdVector<FeatureId, size_t> favourites() const {
    IdVector<FeatureId, std::vector<double>> votes(problem_.model.features.size());
    for (const FaceId face : table_.faces) {
      const FeatureId owner = problem_.model.owners[face];
      if (!owner.valid()) continue;
      votes[owner].resize(offers_.size());
      for (const FinishingOption* option : goodOptions(face)) {
        const bool isOwnAxis =
            problem_.model.features[owner].family() != Family::edge &&
            parallel(problem_.model.features[owner].axis, problem_.reach.view(option->view).direction());
        votes[owner][rankOf(*option)] += (option->tool.type == ToolType::ballMill ? 0.5 : 1) + (isOwnAxis ? 0.01 : 0);
      }
    }
    IdVector<FeatureId, size_t> best;
    for (const auto& tally : votes)
      best.push_back(static_cast<size_t>(std::ranges::max_element(tally) - tally.begin()));
    return best;
  }

  bool isDeepThroughWall(FaceId face) const {
    const Feature& hole = problem_.model.features[problem_.model.owners[face]];
    return hole.featureClass == FeatureClass::throughHole && problem_.part.faces[face].is(SurfaceKind::cylinder) &&
           hole.size("depth") > problem_.shop.warnings.deepHole * hole.size("diameter") &&
           problem_.needs.zone[face] == infinity;
  }

  Cover assign(double total) const {
    Cover cover{.total = Minutes(total)};
    std::vector<OrientationGroup> groups;
    for (const ViewOffer& offer : offers_) groups.push_back({offer.view});
    const auto favourite = favourites();
    PerFace<size_t> given(problem_.part.faces.size(), offers_.size());
    const auto give = [&](FinishingOption option, SampleMask share) {
      option.formed = share;
      cover.cutting += option.minutes;
      given[option.face] = rankOf(option);
      groups[rankOf(option)].options.push_back(std::move(option));
    };
    FaceList faces = table_.faces;  // datums before the faces that refer to them
    std::ranges::stable_sort(faces, {}, [&](FaceId face) { return problem_.needs.relatedTo[face].valid(); });
    for (const FaceId face : faces) {
      const auto good = goodOptions(face);
      const FaceId related = problem_.needs.relatedTo[face];
      const FeatureId owner = problem_.model.owners[face];
      const auto at = [&](size_t rank) {
        return std::ranges::find_if(good, [&](const FinishingOption* option) { return rankOf(*option) == rank; });
      };
      auto chosen = related.valid() ? at(given[related]) : good.end();
      if (chosen == good.end() && owner.valid()) chosen = at(favourite[owner]);
      if (good.empty()) {
        if (combine(face, give) != problem_.reach.all(face)) cover.unformed.push_back(face);
      } else if (good.size() == 2 && good[0]->isHoleWork() && isDeepThroughWall(face)) {
        for (const FinishingOption* end : good)
          give({.face = face, .view = end->view, .minutes = end->minutes, .halfway = true}, end->formed);
      } else {
        give(chosen == good.end() ? *good[0] : **chosen, problem_.reach.all(face));
      }
    }
    for (size_t at = 0; at < groups.size(); at++)
      if (offers_[at].forced || !groups[at].options.empty()) cover.groups.push_back(std::move(groups[at]));
    return cover;
  }

  const ProblemWithReach& problem_;
  const OptionTable& table_;
  const std::vector<ViewOffer>& offers_;
  std::vector<bool> inUse_;
  std::vector<size_t> rankOfView_;
  PerFace<std::vector<const FinishingOption*>> barred_;
};

}  // namespace

Cover cheapestCover(const ProblemWithReach& problem, const OptionTable& table, const std::vector<ViewOffer>& offers) {
  return CoverFinder(problem, table, offers).run();
}

double costOf(const Shop& shop, const FinishingOption& option) {
  const double awkward = isStretched(shop, option)                ? stretchPenalty
                         : option.tool.type == ToolType::ballMill ? ballPenalty
                                                                  : 0;
  return option.minutes.value + awkward + (option.leavesCorner ? cornerPenalty : 0) +
         (option.tool.undercuts() && !option.tool.saws() ? undercutPenalty : 0);
}

}  // namespace capp
