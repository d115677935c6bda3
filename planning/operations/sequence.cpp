#include "planning/operations/sequence.h"

namespace capp {
namespace {

bool shareFeature(const Operation& a, const Operation& b) {
  for (auto first = a.features.begin(), second = b.features.begin();
       first != a.features.end() && second != b.features.end();) {
    if (*first == *second) return true;
    *first < *second ? ++first : ++second;
  }
  return false;
}

}  // namespace

bool mustPrecede(const Step& first, const Step& second) {
  if (first.stage > second.stage) return false;
  // Steps of these stages were made in the order in which they depend on each other.
  if (first.stage == second.stage)
    return first.stage <= Stage::rough || shareFeature(first.operation, second.operation);
  const bool opensTheWay =
      first.stage <= Stage::rough || (first.stage <= Stage::enlarge && second.stage >= Stage::finish);
  return opensTheWay || second.stage >= Stage::breakEdge || shareFeature(first.operation, second.operation);
}

std::vector<Step> sequenced(std::vector<Step> steps) {
  std::ranges::stable_sort(steps, {}, &Step::stage);
  std::vector<std::vector<size_t>> followers(steps.size());
  std::vector<int> waitingFor(steps.size());
  for (size_t first = 0; first < steps.size(); first++)
    for (size_t second = first + 1; second < steps.size(); second++)
      if (mustPrecede(steps[first], steps[second])) followers[first].push_back(second), waitingFor[second]++;
  std::vector<Step> order;
  while (order.size() < steps.size()) {
    size_t best = 0;
    int bestScore = -1;
    for (size_t at = 0; at < steps.size(); at++) {
      if (waitingFor[at] != 0) continue;
      const Operation &next = steps[at].operation, &last = order.empty() ? next : order.back().operation;
      const int score = order.empty()
                            ? 0
                            : (next.tool == last.tool ? 2 : 0) +
                                  (next.tool == last.tool && sameDirection(next.direction, last.direction) ? 1 : 0);
      if (score > bestScore) bestScore = score, best = at;
    }
    waitingFor[best] = -1;
    for (const size_t follower : followers[best]) waitingFor[follower]--;
    order.push_back(std::move(steps[best]));
  }
  return order;
}

}  // namespace capp
