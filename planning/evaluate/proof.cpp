#include "planning/evaluate/proof.h"

#include <spdlog/spdlog.h>

#include "planning/evaluate/conclusion.h"
#include "planning/evaluate/holding.h"
#include "planning/evaluate/promises.h"
#include "planning/evaluate/service_run.h"
#include "planning/evaluate/setup_sheet.h"
#include "planning/evaluate/sweeps.h"
#include "planning/model/plain_threads.h"
#include "planning/model/tapers.h"
#include "recognition/base/progress.h"

namespace capp {
namespace {

using Findings = std::vector<Finding>;

CheckExemptions exemptionsOf(const Problem& problem) {
  CheckExemptions exemptions;
  exemptions.drillPoints = problem.needs.drillPoints;
  for (const FaceId face : problem.part.faces.ids()) {
    if (countsAsSharp(problem.part, problem.model, problem.shop, face)) exemptions.asSharp.push_back(face);
    if (problem.model.classOf(face) == FeatureClass::thread)
      append(exemptions.threads, facesCutByThread(problem.part, face));
  }
  for (const PlainThread& thread : problem.needs.threads)
    for (const FaceId face : thread.isCut ? thread.faces : FaceList()) {
      append(exemptions.threads, facesCutByThread(problem.part, face));
      const Surface& core = problem.part.faces[face].surface;
      if (!thread.isOutside)
        exemptions.threadMouths.push_back({{core.origin, core.axis}, threadChamferDiameter(thread.size) / 2});
    }
  sortUnique(exemptions.threads);
  return exemptions;
}

std::vector<Prism> drilledHolesOf(const Problem& problem, const Plan& plan) {
  std::vector<Prism> holes;
  const auto add = [&](FaceId wall, double radius, const Vec3& up) {
    const Vec3& origin = problem.part.faces[wall].surface.origin;
    const Interval along = problem.part.extent(wall, up);
    const Vec3 foot = origin + up * (along.low - dot(origin, up));
    holes.push_back({Frame::around(up, anySquareTo(up), foot), along.size(), Region::disc({}, radius).loops()[0], {}});
  };
  for (const Operation& operation : plan.operations) {
    if (!operation.as<PlungePath>() || operation.isRestWork) continue;
    for (const FaceId id : operation.faces)
      if (const Surface& surface = problem.part.faces[id].surface;
          surface.is(SurfaceKind::cylinder) && parallel(surface.axis, operation.direction))
        add(id, surface.radius, operation.direction);
    for (const FeatureId id : operation.tool.type == ToolType::drill ? operation.features : std::vector<FeatureId>())
      if (const BoreStep* taper = bareTaperOf(problem.model.features[id]))
        add(taper->face, taper->radii.high, operation.direction);
  }
  return holes;
}

double growthOf(const Shop& shop, const Plan& plan) {
  const auto process = std::ranges::find(shop.processes, plan.deposition, &DepositionProcess::key);
  return process == shop.processes.end() ? 0 : process->allowance + process->bead;
}

WorkInHand workOf(const Problem& problem, const Plan& plan) {
  return {Workpiece(problem.part, plan.blank, plan.route == Route::hybrid ? roomForDeposits(problem.shop) : 0)};
}

}  // namespace

/// One of the plan's setups, as far as it has been run.
struct SetupRecord {
  struct Tried {
    std::string identity;
    bool leftATrace;
  };
  std::string identity;
  Simulation::Checkpoint checkpoint;
  WorkInHand before;
  std::vector<Tried> tried;
  std::optional<MeasuredSetup> kept;
  std::vector<Done> done;
  std::string trouble;  ///< why it was given up

  /// A place from which it can go on in another way.
  struct Moment {
    size_t tried;
    std::unique_ptr<SetupRun> run;
    std::shared_ptr<const Simulation::Pause> simulation;
    WorkInHand work;
  };
  std::vector<Moment> moments;  ///< before the corners, before the rest work, and before the end
  bool wasReopened = false;
};

namespace {

/// Keeps the first tries for as long as they are still planned, in the same order, or have left no trace; and the
/// moments among those. Returns whether all were kept.
bool forgetChanged(SetupRecord& record, std::span<const Operation> operations) {
  std::vector<SetupRecord::Tried> still;
  std::vector<size_t> stillBefore{0};
  for (const SetupRecord::Tried& tried : record.tried) {
    const bool isPlanned = still.size() < operations.size() && identityOf(operations[still.size()]) == tried.identity;
    if (!isPlanned && tried.leftATrace) break;
    if (isPlanned) still.push_back(tried);
    stillBefore.push_back(still.size());
  }
  const size_t good = stillBefore.size() - 1;
  const bool keepsAll = good == record.tried.size();
  std::erase_if(record.moments, [&](const SetupRecord::Moment& moment) { return moment.tried > good; });
  for (SetupRecord::Moment& moment : record.moments) moment.tried = stillBefore[moment.tried];
  record.tried = std::move(still);
  return keepsAll;
}

/// Findings most often change the corner cutters and the rest work, which come last.
bool isWorthAMoment(std::span<const Operation> operations, size_t next) {
  const auto stageOf = [&](size_t at) {
    return operations[at].isRestWork ? 2 : operations[at].kind == OperationKind::finishCorner ? 1 : 0;
  };
  for (size_t before = 0; before < next; before++)
    if (stageOf(before) >= stageOf(next)) return false;
  return next > 0;
}

}  // namespace

class Prover {
 public:
  Prover(const ProblemWithReach& problem, const FineMesh& mesh, const Plan& plan)
      : blank(identityOf(problem.part, plan.blank)),
        problem_(problem),
        simulation_(problem.part, mesh, asLoaded(plan.blank), problem.material, exemptionsOf(problem),
                    growthOf(problem.shop, plan)),
        state_{problem, mesh, simulation_, workOf(problem, plan), {}, {}},
        progress_("proving", plan.operations.size() + 1) {}

  Evaluation run(const Plan& plan, Deadline deadline) {
    keepWhatStillHolds(plan);
    state_.drilledHoles = drilledHolesOf(problem_, plan);
    const Promises promises(problem_, plan, broken_);
    while ((open_ || records_.size() < plan.setups.size()) && !hasLostTheBlank()) {
      if (std::chrono::steady_clock::now() > deadline) return {.isWhole = false};
      Findings findings = open_ ? goOn(plan, promises) : begin(plan);
      if (findings.empty() && !open_ && promises.endsTheMachining(records_.size() - 1))
        findings = missedPoints(promises.missedInTheEnd(simulation_.surface()), plan.setups.size());
      const bool isAtTheEnd = !findings.empty() && findings[0].kind == Finding::Kind::missesPoints &&
                              promises.endsTheMachining(records_.size() - 1);
      if (isAtTheEnd) broken_.note(plan, findings[0].missed);
      if (!findings.empty()) return {.findings = std::move(findings), .isWhole = false};
    }
    return concluded(problem_, plan, proceedings(), simulation_, state_.work);
  }

  const std::string blank;
  size_t operationsRun = 0;

 private:
  bool hasLostTheBlank() const { return !records_.empty() && !records_[0].trouble.empty(); }

  size_t operationsDone() const {
    size_t count = 0;
    for (const SetupRecord& record : records_) count += record.done.size();
    return count;
  }

  void keepWhatStillHolds(const Plan& plan) {
    for (size_t at = 0; at < records_.size(); at++) {
      SetupRecord& record = records_[at];
      const bool isOpen = open_ && at + 1 == records_.size();
      const bool isSame = at < plan.setups.size() && identityOf(plan.setups[at]) == record.identity;
      const auto operations = isSame ? plan.operationsOf(at) : std::span<const Operation>();
      const bool holds = isSame && forgetChanged(record, operations);
      if (holds && (isOpen || record.tried.size() == operations.size())) continue;
      if (isSame && !record.moments.empty()) {
        spdlog::debug("setup {} goes on after {} operations", at + 1, record.moments.back().tried);
        records_.erase(records_.begin() + static_cast<ptrdiff_t>(at) + 1, records_.end());
        record.wasReopened = holds;
        return resume(record);
      }
      spdlog::debug("setup {} has changed, and is proved again", at + 1);
      undo(record);
      records_.erase(records_.begin() + static_cast<ptrdiff_t>(at), records_.end());
    }
  }

  void keepMoment(SetupRecord& record) const {
    if (!record.moments.empty() && record.moments.back().tried == record.tried.size()) return;
    record.moments.push_back({record.tried.size(), open_->paused(), simulation_.pause(), state_.work});
  }

  void resume(SetupRecord& record) {
    SetupRecord::Moment& moment = record.moments.back();
    simulation_.resume(*moment.simulation);
    state_.work = std::move(moment.work);
    open_ = std::move(moment.run);
    record.tried.resize(moment.tried);
    record.moments.pop_back();
    record.kept.reset();
    record.done.clear();
  }

  void undo(SetupRecord& record) {
    record.moments.clear();
    open_.reset();
    simulation_.returnTo(record.checkpoint);
    state_.work = record.before;
  }

  /// The setup stays out of the proof unless the plan changes it.
  void giveUp(const Plan& plan, const std::string& why) {
    SetupRecord& record = records_.back();
    spdlog::debug("refuted: setup {} {}", records_.size(), why);
    undo(record);
    record.trouble = "a setup that the part needs " + why;
    for (const Operation& operation : plan.operationsOf(records_.size() - 1).subspan(record.tried.size()))
      record.tried.push_back({identityOf(operation), false});
  }

  Proceedings proceedings() const {
    Proceedings all;
    for (const SetupRecord& record : records_) {
      if (!record.trouble.empty()) {
        all.troubles.push_back(record.trouble);
        all.leftOut.push_back(static_cast<size_t>(&record - records_.data()));
      }
      if (!record.kept) continue;
      for (const Done& done : record.done) all.done.emplace_back(done).operation.setup = all.setups.size();
      all.setups.push_back(*record.kept);
    }
    return all;
  }

  Findings begin(const Plan& plan) {
    const size_t at = records_.size();
    const Setup& planned = plan.setups[at];
    records_.push_back({identityOf(planned), simulation_.unclamp(), state_.work});
    spdlog::debug("setup {} begins", at + 1);
    if (problem_.shop.service(planned.machine)) {
      sendOut(plan);
      return {};
    }
    LoadedWork loaded{problem_.part, plan.blank, true, plan.blank.faces};
    const size_t operationsBefore = operationsDone();
    for (const SetupRecord& record : records_)
      for (const Done& done : record.done) append(loaded.finished, done.operation.faces);
    sortUnique(loaded.finished);
    // A part that was finished once is located by its faces.
    const bool wasFinished = plan.blank.given && 2 * problem_.part.areaOf(plan.blank.faces) > problem_.part.area &&
                             plan.blank.given->volume < problem_.part.volume;
    loaded.isRaw = operationsBefore == 0 && !wasFinished;
    if (const std::optional<Setup> fitted = fittedToTheWork(state_, plan, at)) {
      const auto heldStock = planned.holdsBlank() ? std::optional(heldStockOf(plan.blank)) : std::nullopt;
      open_ = std::make_unique<SetupRun>(state_, *problem_.shop.machine(planned.machine), *fitted, heldStock, loaded,
                                         operationsBefore);
    }
    if (open_ && open_->isClamped()) return {};
    giveUp(plan, "finds nothing to hold");
    return {{.kind = planned.grip ? Finding::Kind::gripFails : Finding::Kind::hasNoGrip, .setup = at}};
  }

  void sendOut(const Plan& plan) {
    SetupRecord& record = records_.back();
    const Setup& planned = plan.setups[records_.size() - 1];
    const Operation& operation = plan.operationsOf(records_.size() - 1).front();
    record.tried.push_back({identityOf(operation), true});
    if (auto done = runService(state_, plan.blank, operation, operationsDone() + 1)) {
      record.done.push_back(std::move(*done));
      record.kept = {planned};
    } else {
      record.trouble = fmt::format("its {} would cut into the part", problem_.shop.machine(planned.machine)->name);
    }
  }

  /// Runs the next operation; or looks at what the setup has left, and then ends it.
  Findings goOn(const Plan& plan, const Promises& promises) {
    const size_t at = records_.size() - 1;
    SetupRecord& record = records_.back();
    const auto left = plan.operationsOf(at).subspan(record.tried.size());
    const bool isPastCutting = left.empty() || left[0].kind == OperationKind::partOff;
    if (isPastCutting && operationsRun != lookedAfter_ && promises.mayTakeRestWork(at)) {
      // The later setups have had their turn at what a reopened one still misses, so any setup may take that.
      const bool isFinal = record.wasReopened || (left.empty() && promises.endsTheMachining(at));
      const size_t where = isFinal ? plan.setups.size() : at;
      if (Findings findings = missedPoints(promises.missedAfter(at, simulation_.surface()), where); !findings.empty())
        return findings;
    }
    if (left.empty()) return close(plan);
    const Operation& operation = left[0];
    if (isWorthAMoment(plan.operationsOf(at), record.tried.size())) keepMoment(record);
    const size_t doneBefore = open_->done().size();
    Findings findings;
    if (const auto task = promises.taskFor(operation, state_))
      findings = open_->run(*task, promises.formedAlongWith(operation));
    record.tried.push_back({identityOf(operation), open_->done().size() > doneBefore});
    operationsRun++;
    progress_.advance();
    return findings;
  }

  /// The same points are not reported twice, unless something has run since.
  Findings missedPoints(MissedFaces missed, size_t setup) {
    const bool isNews = std::exchange(lookedAfter_, operationsRun) != operationsRun;
    if (missed.empty() || !isNews) return {};
    return {{.kind = Finding::Kind::missesPoints, .setup = setup, .missed = std::move(missed)}};
  }

  Findings close(const Plan& plan) {
    SetupRecord& record = records_.back();
    const size_t at = records_.size() - 1;
    // Cleaning and stress relief are not worth a setup whose deposit has failed.
    if (std::ranges::all_of(open_->done(), [](const Done& done) { return done.operation.process == Process::other; })) {
      undo(record);
      return {};
    }
    keepMoment(record);
    const std::vector<Fault> faults = open_->close();
    if (faults.empty()) {
      record.done = open_->done();
      record.kept = open_->setup();
      open_.reset();
      return {};
    }
    Finding finding{.kind = Finding::Kind::gripFails, .setup = at, .points = faults[0].points};
    if (faults[0].kind == Fault::Kind::loosePiece)
      finding = open_->findingsOf({faults[0]}, open_->done().back().operation).front();
    giveUp(plan, describe(faults[0]));
    return {finding};
  }

  const ProblemWithReach& problem_;
  Simulation simulation_;
  ProofState state_;
  Progress progress_;
  std::vector<SetupRecord> records_;
  std::unique_ptr<SetupRun> open_;  ///< of the last record
  BrokenPromises broken_;
  size_t lookedAfter_ = 0;  ///< how many operations had run when missed points were last looked for
};

ProofCache::ProofCache(const ProblemWithReach& problem, const FineMesh& mesh) : problem_(problem), mesh_(mesh) {}

ProofCache::~ProofCache() = default;

size_t ProofCache::operationsRun() const { return runBefore_ + (prover_ ? prover_->operationsRun : 0); }

Evaluation prove(const Plan& plan, ProofCache& cache, Deadline deadline) {
  if (!cache.prover_ || cache.prover_->blank != identityOf(cache.problem_.part, plan.blank)) {
    cache.runBefore_ = cache.operationsRun();
    cache.prover_.reset();
    cache.prover_ = std::make_unique<Prover>(cache.problem_, cache.mesh_, plan);
  }
  return cache.prover_->run(plan, deadline);
}

}  // namespace capp
