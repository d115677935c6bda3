#include "planning/routes/directions.h"

#include "planning/operations/sawing.h"
#include "recognition/base/parallel.h"

namespace capp {
namespace {

constexpr size_t mostExtraDirections = 14, mostHoleDirections = 96;
constexpr Minutes slowBallFinish(0.5);  ///< a sloped plane that takes longer is worth a direction of its own
constexpr double unformedPenalty = 1e4, cornerPenalty = 60, undercutPenalty = 0.3, splitPenalty = 1.2;
/// Minutes for each face. These cutters have their own stock to clear and their own entries, which a method's time
/// leaves out.
constexpr double stretchPenalty = 0.15, ballPenalty = 0.08;

bool isBored(const Feature& feature) { return !feature.bore.empty() || feature.family() == Family::thread; }

bool isStretched(const Shop& shop, const Method& method) {
  return !method.isHoleWork() && !method.tool.undercuts() && isSlender(shop, method.tool);
}

class OptionFinder {
 public:
  OptionFinder(const Job& job, const FaceList& faces, const std::map<FaceId, SampleMask>& done)
      : job_(job),
        done_(done),
        options_{faces, {}, PerFace<std::vector<Method>>(job.part.faces.size())},
        wanted_(job.part.faces.size()) {
    for (const FaceId face : faces) wanted_[face] = true;
  }

  Options run(const std::vector<Vec3>& base) {
    for (const Vec3& direction : base) addView(direction);
    for (const FeatureId id : job_.model.featuresOf(options_.faces)) addHole(id);
    FaceList milled;
    std::ranges::copy_if(options_.faces, std::back_inserter(milled), [&](FaceId face) { return !isDrilled(face); });
    addMilling(options_.views, milled);
    addSaws(milled);
    const size_t limit = options_.views.size() + mostExtraDirections;
    for (const int round : {0, 1}) {
      FaceList needy;
      std::ranges::copy_if(milled, std::back_inserter(needy),
                           [&](FaceId face) { return !isCovered(face) || (round == 0 && isPoorlyServed(face)); });
      std::ranges::stable_sort(needy, std::greater(),
                               [&](FaceId face) { return std::round(job_.part.faces[face].area * 10); });
      for (const FaceId face : needy) {
        if (isCovered(face) && (round > 0 || !isPoorlyServed(face))) continue;
        for (const Vec3& direction : round == 0 ? ownDirections(face) : slantedDirections(face)) {
          if (options_.views.size() >= limit || contains(options_.views, job_.access.viewFrom(direction)) ||
              (round > 0 && isCovered(face)))
            continue;
          const auto trial = bestMilling(job_, job_.access.viewFrom(direction), face, job_.access.all(face));
          if (trial && (trial->formed == job_.access.all(face) || (trial->formed & ~covered(face)) != 0))
            addMilling({addView(direction)}, withTheirFeatures(needy));
        }
      }
      if (round == 0) addUndercuts(milled, base.size());
    }
    return std::move(options_);
  }

 private:
  ViewId addView(const Vec3& direction) {
    const ViewId view = job_.access.viewFrom(direction);
    addOnce(options_.views, view);
    return view;
  }

  SampleMask covered(FaceId face) const {
    SampleMask mask = 0;
    for (const Method& method : options_.methods[face]) mask |= method.formed;
    return mask;
  }
  /// Leaves out very long cutters: one can enter a T-slot from its end, but nobody would cut it so.
  SampleMask stoutlyCovered(FaceId face) const {
    SampleMask mask = 0;
    for (const Method& method : options_.methods[face])
      if (!isStretched(job_.shop, method)) mask |= method.formed;
    return mask;
  }
  bool isCovered(FaceId face) const { return covered(face) == job_.access.all(face); }
  bool isDrilled(FaceId face) const { return isCovered(face) && !options_.methods[face].empty(); }

  bool isPoorlyServed(FaceId face) const {
    const auto isGood = [&](const Method& method) {
      return method.formed == job_.access.all(face) && !method.leavesCorner && !isStretched(job_.shop, method) &&
             (method.tool.type != ToolType::ballMill || method.minutes < slowBallFinish ||
              !job_.part.faces[face].isPlane());
    };
    return std::ranges::none_of(options_.methods[face], isGood);
  }

  void addHole(FeatureId id) {
    const Feature& hole = job_.model.features[id];
    if (!isBored(hole)) return;
    for (const Vec3& direction : {hole.axis, -hole.axis}) {
      const ViewId view = job_.access.viewFrom(direction);
      if (!contains(options_.views, view) && options_.views.size() >= mostHoleDirections) continue;
      for (const Method& method : holeMethods(job_, view, id))
        if (wanted_[method.face]) options_.methods[method.face].push_back(method), addOnce(options_.views, view);
    }
  }

  std::vector<Method> millingFrom(ViewId view, const FaceList& faces) const {
    std::vector<Method> methods;
    for (const FaceId face : faces) {
      const SampleMask done = done_.contains(face) ? done_.at(face) : 0;
      auto method = bestMilling(job_, view, face, job_.access.all(face) & ~done);
      if (!method || (done != 0 && isSlender(job_.shop, method->tool))) continue;
      method->formed |= done;
      methods.push_back(std::move(*method));
    }
    return methods;
  }

  void addMilling(const std::vector<ViewId>& views, const FaceList& faces) {
    std::vector<std::vector<Method>> found(views.size());
    inParallel(views.size(), [&](size_t at) { found[at] = millingFrom(views[at], faces); });
    for (std::vector<Method>& methods : found)
      for (Method& method : methods) options_.methods[method.face].push_back(std::move(method));
  }

  void addSaws(FaceList& milled) {
    for (const Method& method : sawMethods(job_, milled)) {
      if (!wanted_[method.face]) continue;
      std::vector<Method>& known = options_.methods[method.face];
      // No other cutter leaves a key's seat with square corners.
      if (method.tool.type == ToolType::woodruffCutter)
        std::erase_if(known, [](const Method& other) { return !other.tool.saws(); });
      known.push_back(method);
      addOnce(options_.views, method.view);
      std::erase(milled, method.face);
    }
  }

  void addUndercuts(const FaceList& faces, size_t baseViews) {
    for (const FaceId face : faces)
      for (size_t at = 0; at < baseViews && stoutlyCovered(face) != job_.access.all(face); at++)
        if (const auto method = bestUndercut(job_, options_.views[baseViews - 1 - at], face);
            method && (method->formed & ~stoutlyCovered(face)) != 0)
          options_.methods[face].push_back(*method);
  }

  FaceList withTheirFeatures(FaceList faces) const {
    for (const FeatureId feature : job_.model.featuresOf(faces)) append(faces, job_.model.features[feature].faces);
    sortUnique(faces);
    std::erase_if(faces, [&](FaceId face) {
      return !wanted_[face] ||
             (!options_.methods[face].empty() && options_.methods[face][0].isHoleWork() && isCovered(face));
    });
    return faces;
  }

  std::vector<Vec3> ownDirections(FaceId id) const {
    const Face& face = job_.part.faces[id];
    std::vector<Vec3> found;
    if (const FeatureId owner = job_.model.owners[id]; owner.valid())
      found = {job_.model.features[owner].axis, -job_.model.features[owner].axis};
    if (face.isPlane()) found.push_back(face.surface.axis);
    if (face.surface.hasAxis()) found.insert(found.end(), {face.surface.axis, -face.surface.axis});
    return found;
  }

  /// Toward the first point that nothing has reached: along its normal, and between that and the frame's axes.
  std::vector<Vec3> slantedDirections(FaceId face) const {
    const Vec3 normal = job_.access.samples(face)[static_cast<size_t>(std::countr_one(covered(face)))].normal;
    std::vector<Vec3> found{normal};
    for (const Vec3& axis : job_.part.frame.axes)
      for (const Vec3& way : {axis, -axis})
        if (dot(way, normal) > -0.8) found.push_back(unit(normal + way));
    return found;
  }

  const Job& job_;
  const std::map<FaceId, SampleMask>& done_;
  Options options_;
  PerFace<bool> wanted_;
};

double costOf(const Shop& shop, const Method& method) {
  const double awkward = isStretched(shop, method)                ? stretchPenalty
                         : method.tool.type == ToolType::ballMill ? ballPenalty
                                                                  : 0;
  return method.minutes.value + awkward + (method.leavesCorner ? cornerPenalty : 0) +
         (method.tool.undercuts() && !method.tool.saws() ? undercutPenalty : 0);
}

class CoverFinder {
 public:
  CoverFinder(const Job& job, const Options& options, const std::vector<ViewOffer>& offers)
      : job_(job), options_(options), offers_(offers), inUse_(offers.size(), true) {
    for (size_t at = 0; at < offers.size(); at++) {
      rankOfView_.resize(std::max(rankOfView_.size(), offers[at].view.index() + 1), offers.size());
      rankOfView_[offers[at].view.index()] = at;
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
  size_t rankOf(const Method& method) const {
    return method.view.index() < rankOfView_.size() ? rankOfView_[method.view.index()] : offers_.size();
  }
  bool isUsable(const Method& method) const {
    const size_t rank = rankOf(method);
    return rank < offers_.size() && inUse_[rank] && overallLength(method.tool) <= offers_[rank].longestTool;
  }

  /// The methods that between them form most of a face, for when no single one forms it all.
  template <class Take>
  SampleMask combine(FaceId face, const Take& take) const {
    SampleMask formed = 0;
    while (true) {
      const Method* best = nullptr;
      const auto gain = [&](const Method& method) {
        return std::pair(std::popcount(method.formed & ~formed), -static_cast<int>(rankOf(method)));
      };
      for (const Method& method : options_.methods[face])
        if (isUsable(method) && gain(method).first > 0 && (!best || gain(method) > gain(*best))) best = &method;
      if (!best) return formed;
      take(*best, best->formed & ~formed);
      formed |= best->formed;
    }
  }

  double faceCost(FaceId face) const {
    const SampleMask all = job_.access.all(face);
    double whole = infinity, pieces = 0;
    for (const Method& method : options_.methods[face])
      if (method.formed == all && isUsable(method)) whole = std::min(whole, costOf(job_.shop, method));
    if (whole < infinity) return whole;
    const SampleMask formed = combine(face, [&](const Method& method, SampleMask share) {
      pieces += splitPenalty * costOf(job_.shop, method) * std::popcount(share) / std::popcount(all);
    });
    return formed == all ? pieces : unformedPenalty;
  }

  double totalCost() const {
    double sum = 0;
    for (size_t at = 0; at < offers_.size(); at++) sum += inUse_[at] ? offers_[at].price.value : 0;
    for (const FaceId face : options_.faces) sum += faceCost(face);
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
  std::vector<const Method*> goodMethods(FaceId face) const {
    const double limit = 3 * faceCost(face) + 0.3;
    std::vector<const Method*> good;
    for (const Method& method : options_.methods[face])
      if (method.formed == job_.access.all(face) && isUsable(method) && costOf(job_.shop, method) <= limit)
        good.push_back(&method);
    if (!std::ranges::all_of(good, &Method::fromBehind))
      std::erase_if(good, [](const Method* method) { return method->fromBehind; });
    // A far wall is not cut through a near window, where a short tool can come to it from its own side.
    const auto isLong = [&](const Method* method) { return isStretched(job_.shop, *method); };
    if (std::ranges::any_of(good, [&](const Method* method) {
          return !isLong(method) &&
                 (method->tool.type == ToolType::endMill || method->tool.type == good[0]->tool.type) &&
                 !method->tool.undercuts();
        }))
      std::erase_if(good, isLong);
    if (std::ranges::any_of(good, [](const Method* method) { return method->tool.saws(); }))
      std::erase_if(good, [](const Method* method) { return !method->tool.saws(); });
    std::ranges::stable_sort(good, {}, [&](const Method* method) {
      return std::pair(method->tool.type == ToolType::ballMill, rankOf(*method));
    });
    return good;
  }

  /// For each feature, the direction that serves most of its faces; of equals, its own axis, then the earliest.
  IdVector<FeatureId, size_t> favourites() const {
    IdVector<FeatureId, std::vector<double>> votes(job_.model.features.size());
    for (const FaceId face : options_.faces) {
      const FeatureId owner = job_.model.owners[face];
      if (!owner.valid()) continue;
      votes[owner].resize(offers_.size());
      for (const Method* method : goodMethods(face)) {
        const bool isOwnAxis = job_.model.features[owner].family() != Family::edge &&
                               parallel(job_.model.features[owner].axis, job_.access.view(method->view).direction());
        votes[owner][rankOf(*method)] += (method->tool.type == ToolType::ballMill ? 0.5 : 1) + (isOwnAxis ? 0.01 : 0);
      }
    }
    IdVector<FeatureId, size_t> best;
    for (const auto& tally : votes)
      best.push_back(static_cast<size_t>(std::ranges::max_element(tally) - tally.begin()));
    return best;
  }

  bool isDeepThroughWall(FaceId face) const {
    const Feature& hole = job_.model.features[job_.model.owners[face]];
    return hole.featureClass == FeatureClass::throughHole && job_.part.faces[face].is(SurfaceKind::cylinder) &&
           hole.size("depth") > job_.shop.warnings.deepHole * hole.size("diameter") &&
           job_.needs.zone[face] == infinity;
  }

  Cover assign(double total) const {
    Cover cover{.total = Minutes(total)};
    std::vector<Pass> passes;
    for (const ViewOffer& offer : offers_) passes.push_back({offer.view});
    const auto favourite = favourites();
    PerFace<size_t> given(job_.part.faces.size(), offers_.size());
    const auto give = [&](Method method, SampleMask share) {
      method.formed = share;
      cover.cutting += method.minutes;
      given[method.face] = rankOf(method);
      passes[rankOf(method)].methods.push_back(std::move(method));
    };
    FaceList faces = options_.faces;  // datums before the faces that refer to them
    std::ranges::stable_sort(faces, {}, [&](FaceId face) { return job_.needs.relatedTo[face].valid(); });
    for (const FaceId face : faces) {
      const auto good = goodMethods(face);
      const FaceId related = job_.needs.relatedTo[face];
      const FeatureId owner = job_.model.owners[face];
      const auto at = [&](size_t rank) {
        return std::ranges::find_if(good, [&](const Method* method) { return rankOf(*method) == rank; });
      };
      auto chosen = related.valid() ? at(given[related]) : good.end();
      if (chosen == good.end() && owner.valid()) chosen = at(favourite[owner]);
      if (good.empty()) {
        if (combine(face, give) != job_.access.all(face)) cover.unformed.push_back(face);
      } else if (good.size() == 2 && good[0]->isHoleWork() && isDeepThroughWall(face)) {
        for (const Method* end : good)
          give({.face = face, .view = end->view, .minutes = end->minutes, .halfway = true}, end->formed);
      } else {
        give(chosen == good.end() ? *good[0] : **chosen, job_.access.all(face));
      }
    }
    for (size_t at = 0; at < passes.size(); at++)
      if (offers_[at].forced || !passes[at].methods.empty()) cover.passes.push_back(std::move(passes[at]));
    return cover;
  }

  const Job& job_;
  const Options& options_;
  const std::vector<ViewOffer>& offers_;
  std::vector<bool> inUse_;
  std::vector<size_t> rankOfView_;
};

}  // namespace

Options findOptions(const Job& job, const FaceList& faces, const std::vector<Vec3>& baseDirections,
                    const std::map<FaceId, SampleMask>& done) {
  return OptionFinder(job, faces, done).run(baseDirections);
}

Cover cheapestCover(const Job& job, const Options& options, const std::vector<ViewOffer>& offers) {
  return CoverFinder(job, options, offers).run();
}

}  // namespace capp
