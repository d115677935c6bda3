// The state behind stepsOf, shared by milling.cpp, roughing.cpp and finishing.cpp.
#pragma once

#include "planning/operations/milling.h"

namespace capp {

class GroupPlanner {
 public:
  GroupPlanner(const ProblemWithReach& problem, const OrientationGroup& group, const Box& stock, const Spindle& spindle,
               std::optional<double> cornerCutter)
      : problem_(problem),
        part_(problem.part),
        group_(group),
        view_(problem.reach.view(group.view)),
        up_(view_.direction()),
        stock_(stock),
        speeds_(problem.feedsAndSpeeds(spindle)),
        cutting_(problem.shop.cutting),
        cornerCutter_(cornerCutter) {}

  std::vector<Step> run();

 private:
  static constexpr double breakthrough = 0.5;  ///< below the foot of a wall that ends in the air

  const Approach& approachOf(const FinishingOption& option) const {
    return problem_.reach.approach(group_.view, option.target());
  }
  Attitude attitudeOf(FaceId face) const;
  void add(Stage stage, OperationKind kind, const char* reason, const Tool& tool, const CuttingData& data,
           const FaceList& faces, Strategy strategy);
  /// The parts of some faces that a tool is there for; any tool, for a roughing cutter.
  std::map<FaceId, FacePortion> portionsOf(const FaceList& faces, const Tool* tool) const;
  /// Then no laser has cut there before.
  bool cutsAllWallsBeside(const FaceList& faces) const;
  void planHoles();
  void faceOff();
  void splitOffBulk();
  /// A dovetail cutter's end forms the floor under its own flank.
  void shareDovetails();
  /// Gives a group of faces to a narrower tool that is in use anyway, where that is quicker than one more tool.
  void shareTools();
  bool isOutline(FaceId face) const;

  // roughing.cpp
  /// Those that roughing leaves to the drills.
  std::vector<FeatureId> drilledHoles() const;
  double playBeside(FaceId face, const Tool& tool) const;
  double tallestStair() const;
  /// Of those that are planned so far for some faces; 0 for none.
  double narrowestRougherOver(double diameter, const FaceList& faces) const;
  /// A cutter of a size between takes the bulk of sharp corners, where the one that picks them out would be slow.
  void roughCornersFor(const Tool& picker, FaceList faces);
  void roughRest(const Tool& tool, FaceList faces);
  /// Slots that are just too tight for the first rougher, and whose finishers are far narrower. Returns the diameter of
  /// the narrowest rougher so far.
  double roughWideSlots(const Tool& first, const FaceList& faces);
  void roughSlotsOfItsWidth(const Tool& finisher, FaceList faces);
  double leastRoughedFor(const FaceList& faces, const Tool& tool) const;
  /// A blend's own cutter takes the little that is left in it.
  bool needsRestRoughing(const FinishingOption& option) const;
  /// The widest end mill up to `widest` that reaches `depth` stiffly, or else the stoutest that reaches most.
  const Tool& rougher(double widest, double depth) const;
  /// After any facing.
  double topOfStock() const;
  void addRoughing(OperationKind kind, const char* reason, const Tool& tool, MillPath path, const FaceList& faces);
  void rough();
  void clearOutline();
  /// From the shortest up.
  std::vector<Tool> twinsUpTo(const Tool& longest) const;
  /// A long tool is slow, so its shorter twins take the upper levels.
  void roughShortToolsFirst(const Tool& longest, const FaceList& faces, double lowest);
  void roughOpenAreas(const Tool& tool, const FaceList& faces, double lowest);

  // finishing.cpp
  std::pair<OperationKind, const char*> finishingKind(const FinishingOption& option) const;
  void addFinishing(OperationKind kind, const char* reason, const Tool& tool, const FaceList& faces);
  void finish();
  /// Goes back into corners drawn sharp with the narrowest cutter that is still stiff enough there.
  void pickCorners();
  void pickCornersTo(double diameter);

  const ProblemWithReach& problem_;
  const Part& part_;
  const OrientationGroup& group_;
  const View& view_;
  Vec3 up_;
  Box stock_;
  FeedsAndSpeeds speeds_;
  const decltype(Shop::cutting)& cutting_;
  std::optional<double> cornerCutter_;
  std::vector<FinishingOption> milled_;
  FaceList piloted_;  ///< tapers that a drill opens, and that need no rougher
  std::vector<Step> steps_;
};

}  // namespace capp
