#include "planning/warnings.h"

#include <fmt/format.h>

#include "recognition/base/text.h"

namespace capp {
namespace {

class Warner {
 public:
  Warner(const Job& job, Plan& plan) : job_(job), part_(job.part), limits_(job.shop.warnings), plan_(plan) {}

  void run() {
    checkSize();
    if (!plan_.verification.unmade.empty() && !tooLarge_)
      warn("unreachable",
           "No tool in the shop reaches all of these faces, so the plan and its price leave them out. Open them up, "
           "split the part, or quote EDM for them.",
           plan_.verification.unmade);
    for (const std::string& fault : plan_.verification.faults)
      warn("simulation", "The plan does not make the part: " + fault + ".", {});
    checkCutters();
    checkHoles();
    checkWalls();
    std::vector<std::string> toBuy;
    for (const Operation& operation : plan_.operations)
      if (mustBuy(job_.shop, operation.tool)) addOnce(toBuy, operation.tool.name);
    if (!toBuy.empty()) warn("tool_to_buy", fmt::format("The shop's library lacks: {}.", fmt::join(toBuy, "; ")), {});
  }

 private:
  void warn(const char* code, std::string message, FaceList faces) {
    sortUnique(faces);
    plan_.warnings.push_back({code, std::move(message), std::move(faces)});
  }

  void checkSize() {
    tooLarge_ = plan_.tooLarge || std::ranges::any_of(plan_.setups, [&](const Setup& setup) {
                  return !job_.shop.machine(setup.machine)->holds(part_.box.size());
                });
    if (!tooLarge_) return;
    plan_.verification.unmade.clear();
    for (const FaceId face : part_.faces.ids()) plan_.verification.unmade.push_back(face);
    warn("too_large",
         "The part is larger than any machine in the shop. The plan is priced as if it fitted the largest; subcontract "
         "it, or add a machine to the shop file.",
         {});
  }

  void checkCutters() {
    std::map<FaceId, double> cornerRadii;
    FaceList deep, tiny;
    double deepest = 0, smallest = infinity;
    for (const Operation& operation : plan_.operations) {
      if (!std::holds_alternative<MillPath>(operation.removal->shape) || operation.tool.type == ToolType::chamferMill)
        continue;
      const ViewId view = job_.access.viewFrom(operation.direction, operation.removal->ceiling);
      const double radius = operation.tool.diameter / 2;
      for (const FaceId face : operation.faces) {
        const Approach& approach = job_.access.approach(view, face);
        if (!approach.sharpCorners.empty() || (approach.asSharp && operation.tool.type == ToolType::ballMill))
          cornerRadii[face] = std::min(radius, cornerRadii.emplace(face, radius).first->second);
        const double depth = part_.extent(face, operation.direction).size() / operation.tool.diameter;
        if (depth > limits_.deepPocket && operation.tool.reach > limits_.deepPocket * operation.tool.diameter &&
            approach.roomiest < 4 * radius)
          deep.push_back(face), deepest = std::max(deepest, depth);
        if (approach.roomiest < limits_.tinyRadius && radius < limits_.tinyRadius)
          tiny.push_back(face), smallest = std::min(smallest, operation.tool.diameter);
      }
    }
    if (plan_.verification.method == Verification::Method::moves) cornerRadii = plan_.verification.cornerRadii;
    FaceList sharp;
    Interval radii;
    for (const auto& [face, radius] : cornerRadii) sharp.push_back(face), radii.add(radius);
    if (!sharp.empty())
      warn("sharp_corner",
           fmt::format(
               "Inner corners drawn sharp, or nearly, keep the cutter's radius, {} mm. Allow that radius or add "
               "reliefs; a truly sharp corner needs EDM, which is not priced.",
               radii.size() > 0 ? shortNumber(radii.low) + " to " + shortNumber(radii.high) : shortNumber(radii.low)),
           sharp);
    if (!deep.empty())
      warn("deep_pocket",
           fmt::format("Walls up to {} cutter diameters deep need a long, slow tool. Larger corner radii or less depth "
                       "would cut the price.",
                       shortNumber(deepest, 0)),
           deep);
    if (!tiny.empty())
      warn("tiny_radius",
           fmt::format("Small radii or gaps need a {} mm cutter, which is slow and breaks easily. Open them to a "
                       "radius of {} mm or more.",
                       shortNumber(smallest), shortNumber(limits_.tinyRadius)),
           tiny);
  }

  void checkHoles() {
    FaceList deep, threads;
    std::vector<std::string> sizes;
    double deepest = 0;
    for (const Feature& hole : job_.model.features) {
      if (hole.family() != Family::hole) continue;
      if (const double ratio = hole.size("depth") / hole.size("diameter"); ratio > limits_.deepHole)
        append(deep, hole.faces), deepest = std::max(deepest, ratio);
      if (const auto thread = likelyThread(job_.shop, hole))
        append(threads, hole.faces), addOnce(sizes, fmt::format("M{}", thread->first));
    }
    if (!deep.empty())
      warn("deep_hole",
           fmt::format(
               "Holes up to {} diameters deep may wander and need pecking. Widen or shorten them if the design allows.",
               shortNumber(deepest, 0)),
           deep);
    if (!threads.empty() && !job_.request.tapThreads)
      warn("likely_thread",
           fmt::format("Holes have the tap-drill size of {}. Check the drawing; --threads taps them.",
                       fmt::join(sizes, ", ")),
           threads);
  }

  void checkWalls() {
    constexpr double leastSlenderness = 4;  ///< a land that is no taller than this many thicknesses is stiff
    FaceList thin;
    double thinnest = infinity;
    for (const FaceId face : part_.faces.ids()) {
      const auto& samples = job_.access.samples(face);
      size_t count = 0, tried = 0;
      double own = infinity;
      for (size_t at = 0; at < samples.size(); at += samples.size() / 4 + 1, tried++) {
        const auto hit =
            part_.tree.firstHit(samples[at].point - samples[at].normal * job_.access.slack(), -samples[at].normal,
                                limits_.thinWall - job_.access.slack() - lengthTolerance);
        if (hit && !part_.joint(face, hit->face)) count++, own = std::min(own, hit->distance + job_.access.slack());
      }
      if (2 * count > tried && part_.faces[face].area > squared(leastSlenderness * limits_.thinWall))
        thin.push_back(face), thinnest = std::min(thinnest, own);
    }
    if (!thin.empty())
      warn("thin_wall",
           fmt::format("Walls down to {} mm thick will chatter or bend. Thicken them to {} mm, or allow for light cuts "
                       "and support.",
                       shortNumber(thinnest, 2), shortNumber(limits_.thinWall)),
           thin);
  }

  const Job& job_;
  const Part& part_;
  const decltype(Shop::warnings)& limits_;
  Plan& plan_;
  bool tooLarge_ = false;
};

}  // namespace

void addWarnings(const Job& job, Plan& plan) { Warner(job, plan).run(); }

}  // namespace capp
