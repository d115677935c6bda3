#include "planning/search/runner_up.h"

namespace capp {
namespace {

/// How much more than another candidate's estimate a proof must cost for that one to be proved too.
constexpr double worthProving = 1.15;
constexpr size_t mostProofs = 3;

bool canBeProved(const Plan& plan) { return !plan.tooLarge && plan.route != Route::sheet; }

bool isOnATiltingMill(const WorkedCandidate* worked) { return worked->planner.candidate().mill->tilts(); }

/// The same setups on another mill would prove no differently.
bool hasOtherSetups(const Plan& plan, const Plan& other) {
  return plan.route != other.route || plan.blank.shape != other.blank.shape ||
         plan.blank.window.has_value() != other.blank.window.has_value() ||
         !std::ranges::equal(plan.setups, other.setups, sameDirection, &Setup::direction, &Setup::direction);
}

bool formsAlike(const Plan& plan, const Plan& other, FaceId face) {
  const auto isInOther = [&](const Operation& operation) {
    return std::ranges::any_of(other.operations, [&](const Operation& twin) {
      return twin.kind == operation.kind && contains(twin.faces, face) &&
             sameDirection(twin.direction, operation.direction);
    });
  };
  return std::ranges::all_of(plan.operations, [&](const Operation& operation) {
    return !contains(operation.faces, face) || isInOther(operation);
  });
}

/// Whether it has some operation on a missed face that the other lacks.
bool triesSomethingNew(const Plan& plan, const Plan& other, const FaceList& missed) {
  return !std::ranges::all_of(missed, [&](FaceId face) { return formsAlike(plan, other, face); });
}

using Differs = std::function<bool(const Plan& other, const Plan& tried)>;

/// The likeliest to do better, of those that differ from all that were tried.
const WorkedCandidate* likeliestOf(Estimated ranked, Estimated tried, const WorkedCandidate& bestProof,
                                   const Differs& differs) {
  const auto firstThat = [&](const auto& suits) -> const WorkedCandidate* {
    const auto found = std::ranges::find_if(ranked, [&](const WorkedCandidate* other) {
      return suits(*other) && canBeProved(other->plan) &&
             Rank{.cost = worthProving * other->rank.cost} < bestProof.rank &&
             std::ranges::all_of(tried,
                                 [&](const WorkedCandidate* known) { return differs(other->plan, known->plan); });
    });
    return found == ranked.end() ? nullptr : *found;
  };
  const WorkedCandidate* cheapest = firstThat([](const WorkedCandidate& other) { return other.rank.isSound(); });
  const WorkedCandidate& first = *tried.front();
  const FaceList& missed = bestProof.costed.verification.unmade;
  if (!first.rank.isSound() || missed.empty() || std::ranges::any_of(tried, isOnATiltingMill)) return cheapest;
  // What only the moves have missed is likeliest to be reached where the table tilts. That plan's estimate cost too
  // much to be refined, so it may still lack a face.
  const WorkedCandidate* tilting = firstThat([&](const WorkedCandidate& other) {
    return isOnATiltingMill(&other) && other.plan.route == first.plan.route && !other.rank.crashes &&
           other.rank.unmatchedPins == 0 && other.rank.unmadeFaces <= missed.size();
  });
  return tilting && (!cheapest || triesSomethingNew(tilting->plan, cheapest->plan, missed)) ? tilting : cheapest;
}

}  // namespace

const WorkedCandidate* runnerUpOf(Estimated ranked, Estimated tried, const WorkedCandidate& bestProof) {
  if (tried.size() >= mostProofs) return nullptr;
  // What made a sound proof cost more than its estimate would do the same to another plan of its route.
  if (bestProof.rank.isSound())
    return likeliestOf(ranked, tried, bestProof,
                       [](const Plan& other, const Plan& known) { return other.route != known.route; });
  const WorkedCandidate* byOtherMeans =
      likeliestOf(ranked, tried, bestProof, [&](const Plan& other, const Plan& known) {
        return triesSomethingNew(other, known, bestProof.costed.verification.unmade);
      });
  // The same operations may still succeed in other grips, which is worth one proof.
  return byOtherMeans || tried.size() > 1 ? byOtherMeans : likeliestOf(ranked, tried, bestProof, hasOtherSetups);
}

}  // namespace capp
