// What the tests share: scratch folders, parts built on the spot, and the program itself.
#pragma once

#include <gtest/gtest.h>

#include "database/record.h"
#include "planning/planning.h"
#include "recognition/brep/kernel.h"
#include "recognition/training/shapes.h"

namespace capp {

struct Ran {
  int status;
  std::string out, errors;
};

/// Gives each test an empty folder to work in.
class InScratch : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;
  /// Runs a shell line in which `capp` is the program under test.
  static Ran shell(const std::string& line);

 private:
  Path folder_;
};

Path example(const std::string& name);
Part examplePart(const std::string& name);
std::string contents(const Path& file);
bool has(std::string_view text, std::string_view piece);
/// The code and message of the InputError that `work` throws; empty if it throws none.
std::string refusal(const std::function<void()>& work);

/// Makes plans.db one of an older format, by dropping the tables that came later.
void turnBackTo(size_t format);
/// A part's JSON without what format 7 added.
void eraseTerms(Json& plan);

/// Builds a part from a block centred on the z axis, or from a half section turned about it.
struct Modeller {
  Modeller(double width, double height, double thickness);
  explicit Modeller(const std::vector<Vec2>& halfSection);
  Modeller& cut(const Outline& outline, Interval heights, double floorRadius = 0, const Frame& frame = {});
  Modeller& add(const Outline& outline, Interval heights, const Frame& frame = {});
  Modeller& drill(const Vec3& mouth, const HoleShape& shape, const Vec3& out = {0, 0, 1});
  Part part() const { return describe(numbered(draft.build())); }
  Draft draft;
};

/// Four turns of M10 x 1.5 that begin and end in the shank, once or several times along it.
Part threadedStud(bool isLeftHand = false, int threads = 1);
/// A shaft of 120 mm, with 36 mm of a thread of 20 x 6 between two necks. Its root is 3 wide and 2 deep, and each flank
/// leans out by `flankRun` over 2.2 mm.
Part leadScrew(double flankRun, bool isLeftHand);
Outline rectangle(double width, double height, double radius = 0);
Outline circle(double diameter, Vec2 centre = {});
Part moved(const Part& part, const gp_Trsf& motion);
gp_Trsf randomMotion(Random& random);

FeatureModel measured(const Part& part, RecognizerKind kind = RecognizerKind::graph);
/// Fails the test unless there is exactly one.
Feature only(const FeatureModel& model, FeatureClass featureClass);
size_t countOf(const FeatureModel& model, FeatureClass featureClass);

inline std::string_view kindOf(const MeasuredOperation& operation) { return nameOf(operation.kind); }

/// Shop text that gives up every service.
inline const std::string noServices = R"(
[services]
laser.available = false
waterjet.available = false
wire_edm.available = false
sinker_edm.available = false
broach.available = false
gear_cutter.available = false
brake.available = false
bench.available = false
surface_grinder.available = false
cylindrical_grinder.available = false
)";

/// The cylinders of a diameter, and the planes that face a way.
FaceList cylindersOf(const Part& part, double diameter);
FaceList planesFacing(const Part& part, const Vec3& normal);
Part demanding(Part part, Tolerance tolerance, const FaceList& faces);

struct Planned {
  explicit Planned(Part of, const PlanRequest& request = {}, const std::string& shopText = "");
  const MeasuredOperation* find(std::string_view kind) const;
  size_t position(std::string_view kind) const;
  bool warns(std::string_view code) const;
  /// Its message; empty if there is none.
  std::string warning(std::string_view code) const;

  Part part;
  FeatureModel model;
  Shop shop;
  PlanResult result;
  const CostedPlan& plan = result.plan;
};

}  // namespace capp
