#include "planning/proof/giving_up.h"

namespace capp {
namespace {

constexpr double noticedShare = 0.05;  ///< of a plan's time

/// Of the faces that an operation mills to.
double shareAmong(const Operation& operation, const FaceList& faces) {
  if (!followsFaces(operation) || operation.near.empty()) return 0;
  const auto among =
      std::ranges::count_if(operation.near, [&](FaceId face) { return std::ranges::binary_search(faces, face); });
  return static_cast<double>(among) / static_cast<double>(operation.near.size());
}

}  // namespace

bool spendsOnUnmade(const Plan& plan) {
  Minutes spent;
  for (const Operation& operation : plan.operations)
    spent += operation.minutes * shareAmong(operation, plan.verification.unmade);
  return spent > plan.minutes() * noticedShare;
}

Plan withoutMillingOf(const FaceList& faces, Plan estimate) {
  std::erase_if(estimate.candidates, [&](const Operation& operation) { return shareAmong(operation, faces) == 1; });
  for (Operation& operation : estimate.candidates)
    for (FaceList* list : {&operation.faces, &operation.near})
      std::erase_if(*list,
                    [&](FaceId face) { return followsFaces(operation) && std::ranges::binary_search(faces, face); });
  return estimate;
}

}  // namespace capp
