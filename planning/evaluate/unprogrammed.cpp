#include "planning/evaluate/unprogrammed.h"

#include "planning/evaluate/estimate.h"

namespace capp {
namespace {

/// Stands for the estimated operations of a setup, less those whose faces the programs have made another way.
std::optional<Operation> workLeftIn(const Problem& problem, const Plan& plan, size_t setup, const Evaluation& quick,
                                    const FaceList& unmade) {
  const auto isUnmade = [&](FaceId face) { return std::ranges::binary_search(unmade, face); };
  Minutes minutes;
  FaceList faces;
  for (const Operation& planned : plan.operationsOf(setup)) {
    const auto estimated = std::ranges::find(quick.operations, planned.key, &Operation::key);
    if (estimated == quick.operations.end()) continue;
    if (planned.faces.empty() || std::ranges::any_of(planned.faces, isUnmade)) minutes += estimated->minutes;
    std::ranges::copy_if(planned.faces, std::back_inserter(faces), isUnmade);
  }
  if (faces.empty()) return std::nullopt;
  sortUnique(faces);
  Operation operation{.process = Process::other,
                      .kind = OperationKind::unprogrammed,
                      .reason = "its time is estimated: no sound way was found to run this setup",
                      .features = problem.model.featuresOf(faces),
                      .direction = plan.setups[setup].direction,
                      .tool = {.name = "still to be chosen"},
                      .strategy = strategyOf(BenchWork{minutes})};
  operation.key = keyOf(problem.part, operation.kind, faces, operation.direction, static_cast<int>(setup));
  return operation;
}

}  // namespace

bool addUnprogrammed(const ProblemWithReach& problem, const Plan& plan, const std::vector<size_t>& leftOut,
                     Evaluation& proof) {
  const size_t programmed = proof.setups.size();
  if (leftOut.empty() || programmed == 0 || proof.verification.unmade.empty()) return false;
  EstimateCache cache;
  const Evaluation quick = estimate(problem, plan, cache);
  for (const size_t at : leftOut) {
    std::optional<Operation> work = workLeftIn(problem, plan, at, quick, proof.verification.unmade);
    if (!work) continue;
    work->setup = proof.setups.size();
    proof.operations.push_back(withoutMoves(*work, 0));
    proof.setups.push_back({plan.setups[at]});
  }
  return proof.setups.size() > programmed;
}

}  // namespace capp
