// Threads on a lathe's axis, cut with an insert or a blade.
#include <fmt/core.h>

#include "planning/operations/turning.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Side = LatheForm::Side;
constexpr double layerFeeds = 2;  ///< a blade's chip along a thread, against that of its plunge

/// Its leading side must clear the helix.
Tool groundFor(const ThreadForm& form, Tool blade) {
  blade.name +=
      fmt::format(", ground for a {} mm {}lead", shortNumber(form.pitch), form.isLeftHand ? "left-hand " : "");
  blade.pitch = form.pitch;
  blade.isLeftHand = form.isLeftHand;
  blade.staysLoaded = false;
  return blade;
}

bool cutThread(LatheEnd& end, const Tool& tool, const ThreadForm& form, const char* reason, const FaceList& faces) {
  // Every pass runs toward the chuck. A left-hand helix then needs the spindle reversed, and an insert that faces that
  // way.
  if (tool.isLeftHand != form.isLeftHand) return false;
  const ProblemWithReach& problem = end.problem;
  TurningCut cut = end.cutFor(tool, TurningCut::Way::thread);
  cut.thread = form;
  // The lead must stay true, so the spindle holds one speed.
  cut.surfaceSpeed = {};
  cut.speed = std::min(spindleSpeed(problem.material.turning, 2 * form.radii.high), end.lathe.maxRpm) *
              problem.shop.cutting.reamingSpeedShare;
  cut.speed = std::min({cut.speed, cut.mostRpm, Rpm(end.lathe.maxFeed.value / form.pitch)});
  cut.allowance = 0;
  return end.turn(OperationKind::thread, reason, tool, cut, faces);
}

Interval heightsOf(const LatheEnd& end, const FaceList& faces) {
  return end.problem.part.extent(faces, end.axis.direction).shifted(end.axis.heightOf({}));
}

void cutModelled(LatheEnd& end, const Feature& feature, double above) {
  const ProblemWithReach& problem = end.problem;
  // The crest may run on as a plain diameter.
  FaceList flanks = feature.faces;
  std::erase_if(flanks, [&](FaceId face) { return problem.part.faces[face].is(SurfaceKind::cylinder); });
  ThreadForm form{.pitch = feature.size("pitch"), .heights = heightsOf(end, flanks)};
  if (form.heights.middle() < above) return;
  for (const FaceId face : feature.faces) form.radii.add(problem.part.radii(face, end.axis));
  const bool isInside = end.scene.part.holds({form.radii.high + problem.part.slack(), form.heights.middle()});
  const Frame frame = latheFrame(problem.part, end.axis);
  const std::array slices{sliceOf(problem.part, frame),
                          sliceOf(problem.part, Frame::around(frame.axes[2], frame.axes[1], frame.origin))};
  if (isInside && end.hasTailstock) return;
  for (Tool tool : problem.crib.latheTools(ToolType::threadingTool, isInside ? Side::inside : Side::outside)) {
    tool.pitch = form.pitch;
    const ThreadForm found = threadFormOf(tool, slices, form, static_cast<int>(problem.shop.cutting.threadPasses));
    // An insert cuts lightly, and has a longer run-up once the tailstock is out.
    if (end.hasTailstock && !found.passes.empty()) return;
    if (cutThread(end, tool, found, "modeled thread", feature.faces)) return;
  }
  const double layer = layerFeeds * problem.shop.cutting.groovingFeed;
  for (const Tool& blade : problem.crib.latheTools(ToolType::groovingTool, isInside ? Side::inside : Side::outside)) {
    const ThreadForm found = squareThreadFormOf(blade, slices, form, layer);
    if (cutThread(end, groundFor(found, blade), found, "a modeled thread with a flat root", feature.faces)) return;
  }
}

void cutPlain(LatheEnd& end, const PlainThread& thread) {
  constexpr double widestNosePitches = 0.15, whitworthAngle = 55, usualAngle = 60;
  const ThreadSize& size = thread.size;
  const double crest = end.problem.part.faces[thread.faces[0]].surface.radius;
  const double root = (thread.isOutside ? size.root() : size.major) / 2;
  ThreadForm form{.pitch = size.pitch, .isLeftHand = size.isLeftHand, .heights = heightsOf(end, thread.faces)};
  form.radii = {std::min(crest, root), std::max(crest, root)};
  // Each pass takes a chip of the same area.
  const double passes = std::floor(end.problem.shop.cutting.threadPasses);
  for (int pass = 1; pass <= passes; pass++)
    form.passes.push_back({std::lerp(crest, root, std::sqrt(pass / passes)), form.heights.middle()});
  const double angle = size.series == ThreadSeries::parallelPipe ? whitworthAngle : usualAngle;
  for (Tool tool :
       end.problem.crib.latheTools(ToolType::threadingTool, thread.isOutside ? Side::outside : Side::inside)) {
    const LatheForm insert = Attack(tool).form;
    if (tool.angle != angle || insert.depth < form.radii.size() || tool.cornerRadius > widestNosePitches * size.pitch ||
        insert.leastBore > 2 * crest)
      continue;
    tool.pitch = size.pitch;
    if (cutThread(end, tool, form, thread.isCalledOut ? "called out in the file" : "a thread's diameter", thread.faces))
      return;
  }
}

}  // namespace

void cutModelledThreads(LatheEnd& end, double above) {
  const FaceList done = end.completed();
  for (const Feature& feature : end.problem.model.features)
    if (feature.featureClass == FeatureClass::thread && sameAxis(end.axis, {feature.position, feature.axis}) &&
        !contains(done, feature.faces[0]))
      cutModelled(end, feature, above);
}

void cutThreads(LatheEnd& end, double above) {
  const ProblemWithReach& problem = end.problem;
  const FaceList done = end.completed();
  cutModelledThreads(end, above);
  for (const PlainThread& thread : problem.needs.threads) {
    const FaceId face = thread.faces[0];
    if (thread.isCut && thread.size.series != ThreadSeries::taperPipe && contains(done, face) &&
        !contains(end.threaded, face) && problem.part.faces[face].surface.revolvesAbout(end.axis))
      cutPlain(end, thread);
  }
}

}  // namespace capp
