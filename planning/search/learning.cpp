#include "planning/search/learning.h"

namespace capp {
namespace {

using Kind = Finding::Kind;

constexpr int mostRefutations = 4;  ///< of one operation, which is then left out
constexpr size_t mostPointsKeptOff = 48, mostBannedDirections = 3;
constexpr double narrowerShare = 0.7;  ///< of a corner cutter that has left too much

void takePrecaution(const Finding& finding, Precautions& precautions) {
  // Stock that is met again, though the tool knew of it, is avoided like the part.
  const auto isKnown = [&](const Vec3& point) {
    return std::ranges::any_of(precautions.unseenStock, [&](const Vec3& known) { return length(known - point) == 0; });
  };
  const bool keepsOff = finding.kind == Kind::meetsSolid ||
                        (finding.kind == Kind::meetsStock && std::ranges::any_of(finding.points, isKnown));
  if (finding.kind == Kind::meetsStock) append(precautions.unseenStock, finding.points);
  if (finding.kind == Kind::overload) precautions.overloads++;
  if (finding.kind == Kind::freesSlug) precautions.avoidsLooseSlug = true;
  for (size_t at = 0; keepsOff && at < finding.points.size(); at += finding.points.size() / mostPointsKeptOff + 1)
    precautions.keepOff.push_back(finding.points[at]);
}

void learnOfOperation(std::span<const Finding> findings, Constraints& constraints) {
  const OperationKey& key = findings[0].operation;
  bool needsPrecautions = false;
  for (const Finding& finding : findings) {
    if (finding.kind == Kind::cannotRun) {
      constraints.bannedOperations.insert(key);
    } else if (finding.kind == Kind::holesBeyond) {
      append(constraints.holesBeyond[key], finding.features);
    } else {
      takePrecaution(finding, constraints.precautions[key]);
      needsPrecautions = true;
    }
  }
  if (needsPrecautions && ++constraints.precautions[key].count >= mostRefutations)
    constraints.bannedOperations.insert(key);
}

/// A block is turned over whatever holds it. The other setups change with the layout, and so does what they miss.
void banDirection(const Plan& plan, const Setup& setup, Constraints& constraints) {
  LayoutConstraints& layout = constraints.layout;
  const bool isNeeded = isChuck(setup.workholding) || hasDirection(constraints.keptUnheld, setup.direction) ||
                        (plan.setups[0].holdsBlank() && parallel(setup.direction, plan.setups[0].direction));
  if (isNeeded || layout.bans(setup.direction) || layout.bannedDirections.size() >= mostBannedDirections) return;
  layout.bannedDirections.push_back(setup.direction);
  constraints.mustReach.clear();
}

void narrowCorners(const Shop& shop, double wanted, LayoutConstraints& layout) {
  const double narrowest = shop.tools.endMills.empty() ? 0 : shop.tools.endMills.front();
  const double diameter = std::max(narrowest, std::min(wanted, narrowerShare * layout.cornerCutter.value_or(infinity)));
  layout.cornerCutter = diameter;
}

}  // namespace

void learn(const Shop& shop, const Plan& plan, std::span<const Finding> findings, Constraints& constraints) {
  const Finding& finding = findings.front();
  switch (finding.kind) {
    case Kind::gripFails:
      if (const Setup& setup = plan.setups[finding.setup]; setup.grip)
        constraints.layout.gripBans.push_back({finding.setup, setup.direction, *setup.grip});
      break;
    case Kind::hasNoGrip:
      banDirection(plan, plan.setups[finding.setup], constraints);
      break;
    case Kind::missesPoints:
      constraints.mustReach.push_back({finding.setup, finding.missed});
      break;
    case Kind::cornersTooWide:
      narrowCorners(shop, finding.cornerCutter, constraints.layout);
      break;
    case Kind::spendsOnUnmade:
      append(constraints.givenUp, finding.faces);
      sortUnique(constraints.givenUp);
      break;
    default:
      learnOfOperation(findings, constraints);
  }
}

}  // namespace capp
