// One operation's moves as they are made: it lowers the stock behind the tool, and finds the safe way between cuts.
#pragma once

#include "planning/model/plan.h"
#include "planning/nc/program.h"
#include "planning/shop/cutting_data.h"
#include "planning/stock/obstacles.h"
#include "planning/stock/stock_view.h"

namespace capp {

/// Where an operation works, in its program's coordinates.
struct Workspace {
  const FineMesh& mesh;
  Frame frame;
  const Obstacles& obstacles;
  StockView& stock;
  std::vector<Box> tabs;                 ///< of a window frame; they are among the obstacles
  const Obstacles* jaws = nullptr;       ///< the fixture alone, which is among them too
  const Obstacles* heldStock = nullptr;  ///< the spare stock in the jaws, of which a cutter takes as little as it can
  std::vector<Vec3> slivers;             ///< points of stock that an earlier attempt met, and that the map may not show

  /// Where a cutter of some radius would be in the held stock, with its tip at a level.
  Region overHeldStock(double level, double radius) const;
  /// The meshes of some faces, in these coordinates.
  std::vector<Patch> patchesOf(const FaceList& faces) const;
};

struct Feeds {
  FeedRate cutting, linking;
  FeedRate returning;   ///< along the floor of a cleared level
  FeedRate descending;  ///< down through air
  FeedRate rapid;
  std::optional<CuttingData> adaptive;
  double depth = 0, width = 0;  ///< of a roughing cut
  double finishDepth = 0, finishWidth = 0;
  double removalRate = 0;  ///< mm3/min; where the tool meets more, it slows
  double rampSlope = 0;
  double clearance = 0;
  bool leavesAllowance = false;
  bool widensInShallowStock = false;
};
Feeds feedsOf(const FeedsAndSpeeds& speeds, const Tool& tool, FeedRate cutting, bool roughs);
/// Lighter for each overload that the simulation has found in it.
Feeds feedsOf(const FeedsAndSpeeds& speeds, const Operation& operation);

/// A control takes up the wear along a line that is longer than the wear.
inline constexpr double shortestWearLead = 0.15;

/// To start and stop on the way up, across and down.
inline constexpr Minutes quickestHop = seconds(0.4);

class ToolpathBuilder {
 public:
  ToolpathBuilder(const Workspace& in, const Tool& with, const Feeds& at);

  bool isPlaced() const { return !moves_.empty(); }
  const Vec3& position() const { return at_; }
  /// How much further than its own radius a shank, holder or flange keeps from the cells of the stock.
  double holderMargin() const;
  /// Whether shank, holder or flange would run into stock between two places at a height.
  bool holderMeetsStock(Vec2 from, Vec2 to, double height) const;
  /// Whether stock stands over the flutes, where it would rub the neck or catch them on the way up. A cut higher up
  /// would clear it.
  bool neckMeetsStock(Vec2 from, Vec2 to, double height) const;
  /// The height of the stock at a place under the tool. Nothing where the map's cell lies too far out for the tool to
  /// lower it, since no number of passes would clear that.
  double stockCutAt(Vec2 place, Vec2 axis) const;
  /// The lowest height at which the tool can rapid anywhere over the x and y of a box. Controls differ in the line that
  /// a rapid takes, so all of the box counts.
  double safeOver(const Box& area) const;

  /// Whether the control adds the tool's wear to the next moves. Each change needs a level line, of `shortestWearLead`.
  void compensate(bool isOn) { compensates_ = isOn; }
  /// On the way up, it feeds as far as a sliver hangs over the tool.
  void rapidTo(const Vec3& to);
  /// At rapid, to stand over a place, as low as is safe and no lower than the place.
  void hopOver(const Vec3& place);
  /// About what that takes, with the way on down to the place.
  Minutes hopTime(const Vec3& place) const;
  /// Slowed where it meets more stock than the feeds allow; at the linking feed where it meets none, if `hurries`.
  void cutAlong(std::span<const Vec3> points, bool hurries);
  void lineTo(const Vec3& to, FeedRate feed);
  /// Anticlockwise for a positive turn, which may be of any size.
  void circle(Vec2 centre, double turn, double endHeight, FeedRate feed);
  void cycle(const Vec3& bottom, const Cycle& cycle, FeedRate feed);
  /// Empty if nothing was cut.
  Moves finish();

  const Workspace& space;
  const Tool& tool;
  const Feeds feeds;
  const ToolEnd end, grazing;  ///< as it is, and with room for the mesh's error

 private:
  void add(Move move);
  double hopHeight(const Vec3& place) const;
  /// How low a rapid may come down over a place.
  double lowestRapid(const Vec3& place) const;
  double removeTo(const Vec3& to);
  double top() const { return safeOver(space.stock.tops().bounds()) + feeds.clearance; }

  ToolEnd removing_;  ///< a little narrow while roughing, so that an allowance thinner than a cell shows in the stock
  Moves moves_;
  Vec3 at_;
  bool compensates_ = false;
};

}  // namespace capp
