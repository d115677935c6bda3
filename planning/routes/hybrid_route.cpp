#include <fmt/core.h>

#include "planning/operations/deposition.h"
#include "planning/routes/hybrid_base.h"
#include "planning/routes/ranking.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr std::array<double, 4> tierHeights{40, 24, 12, 6};  ///< mm
constexpr double mostTiers = 40;
constexpr Minutes perTier(1.5);  ///< what one more change between depositing and cutting is taken to be worth
constexpr double skim = 0.2;     ///< taken off the base, to give the first layer clean metal

/// Machining between deposits, for faces that cannot be reached once the whole part stands.
struct Tiers {
  std::vector<double> ceilings;  ///< the first is the base's top, the last infinite
  std::vector<Pass> passes;
  FaceList faces;
  Minutes minutes;  ///< of finishing, and of changing between nozzle and cutter
};

Tiers tiersOf(const Job& job, const BuildSide& side, const FaceList& unformed, double height) {
  Tiers tiers{{side.level + job.shop.stock.facingAllowance}, {}, {}, {}};
  const double top = job.part.extent(side.direction).high;
  if (top - side.level > mostTiers * height) return {};
  while (tiers.ceilings.back() + height < top) tiers.ceilings.push_back(tiers.ceilings.back() + height);
  tiers.ceilings.push_back(infinity);
  for (const double ceiling : tiers.ceilings)
    tiers.passes.push_back({job.access.viewFrom(side.direction, ceiling)}), tiers.minutes += perTier;
  for (const FaceId face : unformed) {
    std::vector<SampleMask> wanted(tiers.ceilings.size());
    const auto& samples = job.access.samples(face);
    for (size_t at = 0; at < samples.size(); at++) {
      const double level = dot(samples[at].point, side.direction);
      const auto tier =
          level < side.level - lengthTolerance
              ? 0
              : std::max<ptrdiff_t>(1, std::ranges::lower_bound(tiers.ceilings, level) - tiers.ceilings.begin());
      wanted[static_cast<size_t>(tier)] |= SampleMask{1} << at;
    }
    std::vector<std::optional<Method>> methods;
    SampleMask formed = 0;
    for (size_t tier = 0; tier < wanted.size(); tier++) {
      methods.push_back(bestMilling(job, tiers.passes[tier].view, face, wanted[tier]));
      formed |= methods.back().value_or(Method{}).formed;
    }
    if (formed != job.access.all(face)) continue;
    tiers.faces.push_back(face);
    for (size_t tier = 0; tier < methods.size(); tier++)
      if (const auto& method = methods[tier])
        tiers.passes[tier].methods.push_back(*method),
            tiers.minutes += method->minutes * (std::popcount(method->formed) / static_cast<double>(samples.size()));
  }
  return tiers;
}

Tiers bestTiers(const Job& job, const HybridBase& base, const FaceList& unformed) {
  Tiers best;
  if (unformed.empty() || base.sides.empty() || job.shop.machine(base.process->machine)->kind != Machine::Kind::mill)
    return best;
  for (const double height : tierHeights) {
    Tiers tiers = tiersOf(job, base.sides[0], unformed, height);
    if (std::pair(tiers.faces.size(), best.minutes) > std::pair(best.faces.size(), tiers.minutes))
      best = std::move(tiers);
  }
  return best;
}

Step benchStep(OperationKind kind, const char* reason, Stage stage, const Vec3& direction, Minutes minutes) {
  return {{.process = Process::other,
           .kind = kind,
           .reason = reason,
           .direction = direction,
           .removal = removalOf(std::monostate())},
          stage,
          infinity,
          0,
          minutes};
}

Step prepareStep(const Job& job, const Machine& machine, const Vec3& direction, const Blank& blank, double baseTop) {
  if (machine.kind != Machine::Kind::mill || blank.shape != Blank::Shape::block)
    return benchStep(OperationKind::prepare, "grind and degrease, so that the deposit bonds", Stage::prepare, direction,
                     machine.load);
  const Tool& tool = job.crib.ofType(ToolType::faceMill)[0];
  const CuttingData data = job.cutter(mainSpindle(machine)).roughMilling(tool);
  const double area = blank.box.volume() / std::abs(dot(blank.box.size(), blank.frame.localDirection(direction)));
  return {{.kind = OperationKind::prepare,
           .reason = "skim to clean metal, so that the deposit bonds",
           .direction = direction,
           .tool = tool,
           .spindle = data.speed,
           .feed = data.feed,
           .path = area / data.width + tool.diameter,
           .removal = removalOf(FacePath{baseTop}, baseTop)},
          Stage::prepare,
          data.section()};
}

void relieveStress(const Job& job, const Vec3& direction, PlanBuilder& builder) {
  if (job.material.stressRelief)
    builder.run({benchStep(OperationKind::stressRelief, "in the furnace, before machining frees the stresses",
                           Stage::deposit, direction, {})});
}

void warnOfSupports(const Job& job, const BuildSide& side, const DepositPath& shape, const DepositionProcess& process,
                    PlanBuilder& builder) {
  FaceList overhanging;
  for (const FaceId id : job.part.faces.ids()) {
    const Face& face = job.part.faces[id];
    const bool isSteep =
        dot(face.meanNormal, side.direction) < -std::sin(radians(process.overhangDegrees)) - directionTolerance;
    if (isSteep && dot(face.centroid, side.direction) > side.level + depositMargin(process) &&
        familyOf(job.model.classOf(id)) != Family::hole && face.area > squared(2 * process.bead))
      overhanging.push_back(id);
  }
  if (!overhanging.empty() && volumeOf(shape) > 0)
    builder.warn({"overhang",
                  fmt::format("These faces overhang by more than {} degrees, so material is built up under them and "
                              "cut away. Slope them to save it.",
                              shortNumber(process.overhangDegrees)),
                  overhanging});
}

Plan onBlock(RouteContext& context, const HybridBase& base, const Tiers& tiers) {
  const Job& job = context.job;
  const DepositionProcess& process = *base.process;
  const Machine& machine = *job.shop.machine(process.machine);
  Options options = context.blockOptions();
  std::erase_if(options.faces, [&](FaceId face) { return contains(tiers.faces, face); });
  const Vec3 main = base.sides[0].direction;
  MillLayout layout = layOutBlock(job, options, main);
  for (auto& setup : layout.setups)
    for (Pass& pass : setup)
      if (std::ranges::any_of(base.sides, [&](const BuildSide& side) {
            return sameDirection(side.direction, job.access.view(pass.view).direction());
          }))
        pass.facesOff = false;
  const Blank blank =
      blockAround(job, base.box, layout, std::max(job.shop.stock.sideAllowance, depositMargin(process)));
  PlanBuilder builder(job, Route::hybrid, blank);
  builder.setDeposition(process);
  for (const BuildSide& side : base.sides) {
    const bool isFirst = &side == base.sides.data();
    if (isFirst || !machine.tilts() || dot(side.direction, main) < -0.5)
      builder.beginSetup(
          machine,
          {.workholding = Workholding::clamps, .grips = "the base's spare edges", .direction = side.direction});
    double baseTop = -infinity;
    for (unsigned corner = 0; corner < 8; corner++)
      baseTop = std::max(baseTop, dot(blank.frame.world(blank.box.corner(corner)), side.direction));
    if (machine.kind == Machine::Kind::mill) baseTop -= std::min(skim, job.shop.stock.facingAllowance / 2);
    builder.run({prepareStep(job, machine, side.direction, blank, baseTop)});
    const DepositPath shape = nearNetShape(job, side.direction, side.level, baseTop, process);
    warnOfSupports(job, side, shape, process, builder);
    if (!isFirst || tiers.faces.empty()) {
      builder.run({depositStep(job, side.direction, shape, process)});
      continue;
    }
    for (size_t tier = 0; tier < tiers.ceilings.size(); tier++) {
      if (tier > 0)
        builder.run({depositStep(
            job, side.direction,
            tierOf(shape, {tier == 1 ? -infinity : tiers.ceilings[tier - 1], tiers.ceilings[tier]}), process)});
      Pass pass = tiers.passes[tier];
      pass.local = true;
      builder.run(builder.stepsFor({pass}, mainSpindle(machine)));
    }
  }
  relieveStress(job, main, builder);
  runLayout(job, layout, true, builder);
  return builder.finish();
}

Plan onBar(RouteContext& context, const Envelope& envelope, const HybridBase& base) {
  const Job& job = context.job;
  const Machine &machine = *job.shop.machine(base.process->machine), &lathe = *latheFor(job, envelope);
  Blank blank = barFor(job, envelope, base.barRadius, lathe);
  const DepositPath rings = ringsOn(envelope, blank.box.size().x / 2, *base.process);
  for (const Zone& ring : rings.rings.zones) blank.box.along[2].add(ring.heights);
  PlanBuilder builder(job, Route::hybrid, blank);
  builder.setDeposition(*base.process);
  const Vec3 side = blank.frame.axes[0];
  builder.beginSetup(
      machine, {.workholding = Workholding::chuck, .grips = "the bar, turning under the nozzle", .direction = side});
  builder.run({prepareStep(job, machine, side, blank, 0), depositStep(job, side, rings, *base.process)});
  relieveStress(job, side, builder);
  runTurning(job, envelope, blank, std::max(blank.box.size().x / 2, envelope.radius() + base.process->allowance), lathe,
             builder);
  return builder.finish();
}

}  // namespace

Attempt planHybrid(RouteContext& context, const Plan* toBeat, bool forced) {
  const Job& job = context.job;
  if (std::ranges::none_of(job.shop.processes, [&](const DepositionProcess& process) {
        return job.shop.machine(process.machine) && job.material.feedstockPerKg(process) > 0;
      }))
    return {{}, fmt::format("the shop cannot deposit {}", job.material.name)};
  const bool mayMakeMore = forced || (toBeat && !toBeat->verification.complete());
  const FaceList unformed = mayMakeMore ? layOutBlock(job, context.blockOptions()).unformed : FaceList();
  const std::vector<HybridBase> bases = hybridBases(context, !unformed.empty());
  if (bases.empty())
    return {{}, "there is nothing to deposit: nothing stands out from a base that a deposition machine takes"};
  Attempt best{{},
               fmt::format("depositing costs about {:.2f} {} a part more than the stock and roughing that it saves, "
                           "before its own setup",
                           -bases[0].saving, job.shop.currency)};
  for (const HybridBase& base : bases) {
    const Tiers tiers = bestTiers(job, base, unformed);
    if (base.onlyToAlternate && tiers.faces.empty()) continue;
    // The estimate is rough, so a runner-up that also promises a saving is worked out too.
    const bool promising = base.saving > 0 && base.saving > bases[0].saving / 2;
    if (!promising && tiers.faces.empty() && !(forced && (!best.plan || base.sides.size() == bases[0].sides.size())))
      continue;
    const auto& envelope = context.envelope();
    Plan plan = base.sides.empty() && envelope ? onBar(context, *envelope, base) : onBlock(context, base, tiers);
    if (!best.plan || rankOf(job, plan) < rankOf(job, *best.plan)) best = {std::move(plan), {}};
  }
  return best;
}

}  // namespace capp
