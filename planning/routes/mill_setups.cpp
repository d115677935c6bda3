#include "planning/routes/mill_setups.h"

#include "planning/workholding/grip.h"

namespace capp {
namespace {

constexpr double leastGripShare = 0.05;  ///< of the blank's height
constexpr double cellsOnASide = 1500;
constexpr double underCut = 0.6;  ///< how far below the part the first setup cuts

using Setups = std::vector<std::vector<Pass>>;

std::vector<FaceWork> workOf(const Job& job, const std::vector<Pass>& passes) {
  std::vector<FaceWork> work;
  for (const Pass& pass : passes)
    for (const Method& method : pass.methods)
      work.push_back({method.face, job.access.view(pass.view).direction(), method.tool});
  return work;
}

std::optional<Grip> gripOnFinished(const Job& job, const GripRequest& request, const FaceList& finished) {
  PerFace<bool> isFinished(job.part.faces.size());
  for (const FaceId face : finished) isFinished[face] = true;
  const Look look = [&](const Frame& frame) {
    return elevationOf(job.part.triangles, isFinished, frame, boxIn(job.part, frame), cellsOnASide);
  };
  const std::vector<Grip> grips = gripsOnPart(job, request, look, true);
  return grips.empty() ? std::nullopt : std::optional(grips[0]);
}

/// The method's tool, or a longer one, if it clears the fixture at the face's lowest point. For a hole, a drill stands
/// in.
std::optional<Tool> clearing(const Job& job, const Method& method, const Setup& setup) {
  const Vec3& direction = job.access.view(method.view).direction();
  const auto& samples = job.access.samples(method.face);
  const SurfacePoint* lowest = nullptr;
  for (size_t at = 0; at < samples.size(); at++)
    if ((method.formed >> at & 1U) && (!lowest || dot(samples[at].point - lowest->point, setup.direction) < 0))
      lowest = &samples[at];
  if (!lowest) return method.tool;
  std::optional<Tool> tool = method.tool;
  Vec3 tip = lowest->point + across(lowest->normal, direction) * (method.tool.diameter / 2);
  if (method.isHoleWork()) {
    const Feature& hole = job.model.features[job.model.owners[method.face]];
    tool = job.crib.drill(hole.size("diameter"), {0, infinity}, hole.size("depth"));
    tip = hole.position + direction * dot(lowest->point - hole.position, direction);
  }
  while (tool && hitsFixture(setup.fixture, *tool, tip, direction)) tool = job.crib.longer(*tool);
  return tool && method.isHoleWork() ? method.tool : tool;
}

/// Gives work from the side a tool that clears the fixture, or hands it to a later setup, new if need be.
void makeRoom(const Job& job, const Machine& machine, const Setup& setup, Setups& setups, size_t now) {
  for (size_t at = 1; at < setups[now].size(); at++) {
    const ViewId view = setups[now][at].view;
    std::vector<Method> handedOn;
    std::vector<Method> kept;
    for (Method method : setups[now][at].methods) {
      const auto tool = clearing(job, method, setup);
      if (tool && *tool != method.tool) method.bulk = 0;
      method.tool = tool.value_or(method.tool);
      (tool ? kept : handedOn).push_back(method);
    }
    setups[now][at].methods = std::move(kept);
    if (handedOn.empty()) continue;
    const auto later =
        std::find_if(setups.begin() + static_cast<ptrdiff_t>(now) + 1, setups.end(), [&](const auto& passes) {
          return passes[0].view == view || canAlsoFace(job, machine, passes, job.access.view(view).direction());
        });
    std::vector<Pass>& passes = later == setups.end() ? setups.emplace_back() : *later;
    const auto known = std::ranges::find(passes, view, &Pass::view);
    append((known == passes.end() ? passes.emplace_back(Pass{view}) : *known).methods, handedOn);
  }
}

}  // namespace

void runLayout(const Job& job, const MillLayout& layout, bool gripsBlank, PlanBuilder& builder) {
  const Machine& machine = *layout.machine;
  if (!layout.fits) builder.exceedTravel();
  Setups setups = layout.setups;
  for (size_t at = 0; at < setups.size(); at++) {
    const Vec3 direction = job.access.view(setups[at][0].view).direction();
    const GripRequest request{machine, direction, workOf(job, setups[at])};
    const bool isRaw = at == 0 && gripsBlank;
    const auto grip = isRaw ? gripOnBlank(job, request, builder.blank())
                            : gripOnFinished(job, request, builder.finishedFaces(setups[at]));
    Setup setup{
        .workholding = Workholding::anglePlate, .grips = "faces that are still to be chosen", .direction = direction};
    if (grip)
      setup = {.workholding = grip->workholding,
               .grips = grip->grips,
               .held = grip->held,
               .direction = direction,
               .fixture = grip->fixture};
    setup.holdsBlank = isRaw;
    if (machine.hasFourthAxis()) setup.rotaryAxis = rotaryAxisOf(job, setups[at]);
    builder.beginSetup(machine, setup);
    if (!grip)
      builder.warn({"no_grip",
                    "No vice, soft jaw or plate finds enough finished area to hold in one setup. It is priced with a "
                    "special fixture.",
                    {}});
    if (isRaw)
      for (Pass& pass : setups[at])
        pass.jaws = Axis{direction * (builder.blank().box.along[2].low + builder.blank().spare - underCut), direction};
    makeRoom(job, machine, setup, setups, at);
    std::erase_if(setups[at][0].methods, [&](const Method& method) {
      return layout.fits && !hasTravelFor(job, machine, direction, overallLength(method.tool));
    });
    builder.run(builder.stepsFor(setups[at], mainSpindle(machine)));
  }
}

Blank blockAround(const Job& job, const Box& needed, const MillLayout& layout, const BlankRoom& room) {
  constexpr double specialOrderStep = 10;
  const auto& stock = job.shop.stock;
  Blank blank{.frame = uprightFrame(job.part, layout.main)};
  for (unsigned corner = 0; corner < 8; corner++)
    blank.box.add(blank.frame.local(job.part.frame.world(needed.corner(corner))));
  auto& [xs, ys, zs] = blank.box.along;
  xs = xs.widened(room.beside);
  ys = ys.widened(room.beside);
  const double grip = std::max(stock.viceGrip, jawGap + leastGripShare * zs.size());
  const bool isCutFromTheSide = layout.setups[0].size() > 1 || room.isWorkedFromTheSide;
  const double underside = zs.low;
  zs = {zs.low - grip - (isCutFromTheSide ? job.shop.workholding.tiltSpare : 0), zs.high + stock.facingAllowance};
  zs.low = std::min(zs.low, zs.high - room.thickness);
  // The thinnest side is the plate's thickness; the other two are sawn to the next millimetre.
  const Interval* thinnest = &zs;
  for (const Interval* side : {&ys, &xs})
    if (side->size() < thinnest->size() - lengthTolerance) thinnest = side;
  for (Interval& side : blank.box.along) {
    const auto plate = std::ranges::lower_bound(stock.plates, side.size() - lengthTolerance);
    const double size = &side != thinnest             ? std::ceil(side.size() - lengthTolerance)
                        : plate != stock.plates.end() ? *plate
                                                      : std::ceil(side.size() / specialOrderStep) * specialOrderStep;
    side = &side == &zs ? Interval{side.high - size, side.high} : side.widened((size - side.size()) / 2);
  }
  blank.spare = underside - zs.low;
  return blank;
}

}  // namespace capp
