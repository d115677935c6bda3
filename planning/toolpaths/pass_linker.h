// Takes a milling cutter along passes that clear the part, and answers for the stock: it leaves out what cuts only air
// or would hit the holder, cuts higher up first where the stock is too deep, and enters from free space or by a ramp.
#pragma once

#include <functional>

#include "planning/toolpaths/toolpath_builder.h"

namespace capp {

using Polyline = std::vector<Vec3>;
/// Whether a place of the tool's axis is wanted; empty for everywhere.
using Zone2 = std::function<bool(Vec2)>;

struct PassStyle {
  bool onlyInStock = false;
  bool leads = false;  ///< comes to the wall on its right, and leaves it, in an arc
  double allowance = 0;
  double bite = 0, skim = 0;  ///< stock that stands less far into its side, or over its tip, does not count
  bool compensates = false;   ///< for wear, wherever there is room to come to the wall and leave it
};

class PassLinker {
 public:
  PassLinker(ToolpathBuilder& on, const PassStyle& with);

  /// Each loop is run with the material on its right, which is climb milling. The nearest goes first.
  void cutLoops(const std::vector<Outline2>& loops, double level, const Zone2& zone = {});
  void cut(const Polyline& pass);
  /// To a place at which the tool is free: along its level if there is an open way, and else over the top.
  void returnTo(const Vec3& place);
  /// The stretches of a loop that lie in a zone.
  std::vector<Polyline> stretchesOf(const Outline2& loop, double level, const Zone2& zone) const;

  ToolpathBuilder& toolpath;
  const PassStyle style;

 private:
  enum class Need : uint8_t { none, cut, blocked };
  Polyline sampled(const Polyline& pass) const;
  Need needAt(const Vec3& point, const Zone2& zone) const;
  std::vector<Polyline> runsOf(const Polyline& samples, const std::vector<Need>& needs, double bridged) const;
  void cutNearestFirst(std::vector<Polyline> runs);
  size_t firstWithRoom(const Polyline& loop) const;
  void cutRun(Polyline run);
  double excessDepth(const Vec3& point, Vec2 heading) const;
  void cutAboveFirst(const Polyline& run);

  // entries.cpp
  /// No lower than the line itself.
  double stockUnder(const Vec3& from, const Vec3& to) const {
    return toolpath.space.stock.highest(flat(from), flat(to), toolpath.end.radius - style.bite, std::min(from.z, to.z));
  }
  bool isAir(const Vec3& point) const {
    return !toolpath.space.stock.standsOver(flat(point), flat(point), toolpath.end.radius - style.bite,
                                            point.z + style.skim);
  }
  double longestSlideAt(double height) const;
  double clearHeight(const Vec3& from, const Vec3& to, double height) const;
  bool mayCutTo(const Vec3& from, const Vec3& to) const;
  bool isClear(const Vec3& from, const Vec3& to) const;
  bool isLightEntry(const Vec3& air, const Vec3& start) const;
  bool slideOver(const Vec3& place);
  void comeDownTo(const Vec3& place);
  void enter(const Polyline& run);
  std::optional<Vec3> airBeside(const Polyline& run) const;
  void clearBuriedStart(const Polyline& run);
  bool helixTo(const Vec3& start);
  void rampAlong(const Polyline& run);
  Polyline leadAt(const Vec3& point, Vec2 heading, bool leaving) const;
  Polyline wearLeadAt(const Vec3& point, Vec2 heading, bool leaving) const;

  ToolEnd keeping_;  ///< with half the allowance, for links
  double step_;
};

inline bool isClosed(const Polyline& pass) {
  return pass.size() > 2 && length(pass.front() - pass.back()) < roundingNoise;
}
double lengthOf(const Polyline& pass);

}  // namespace capp
