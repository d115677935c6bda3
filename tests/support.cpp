#include "tests/support.h"

#include "database/schema.h"
#include "recognition/brep/step_reader.h"

#include <spdlog/cfg/env.h>
#include <sys/wait.h>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepLib.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <Geom2d_Line.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <TopExp_Explorer.hxx>
#include <fstream>
#include <nlohmann/json.hpp>

namespace capp {

// SPDLOG_LEVEL=debug shows what the planner does.
const bool logIsSet = (spdlog::cfg::load_env_levels(), true);

void InScratch::SetUp() {
  std::string name = std::filesystem::temp_directory_path() / "capp-test-XXXXXX";
  folder_ = mkdtemp(name.data());
  std::filesystem::current_path(folder_);
  std::filesystem::create_directory_symlink(CAPP_ROOT "/examples", "examples");
}

void InScratch::TearDown() {
  std::filesystem::current_path(folder_.parent_path());
  std::filesystem::remove_all(folder_);
}

Ran InScratch::shell(const std::string& line) {
  writeFile(".line", "PATH='" + Path(CAPP_PROGRAM).parent_path().string() + "':$PATH\n" + line);
  const int status = std::system("bash .line > .out 2> .errors");
  return {WEXITSTATUS(status), contents(".out"), contents(".errors")};
}

void turnBackTo(size_t format) {
  Connection old("old", Connection::Mode::inMemory), database("plans.db", Connection::Mode::existing);
  const auto steps = migrations();
  migrate(old, std::span(steps).first(format));
  for (const Json& row : database.rows("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY rowid DESC"))
    if (old.value("SELECT name FROM sqlite_master WHERE name = ?", {row["name"]}).is_null())
      database.script("DROP TABLE " + row["name"].get<std::string>());
  database.script("PRAGMA user_version = " + std::to_string(format));
}

void eraseTerms(Json& plan) {
  for (const char* key : {"part_number", "revision", "units", "demands"}) plan.erase(key);
  for (const char* key : {"lead_days", "expedited_days", "expedited_per_part"}) plan["price"].erase(key);
  for (Json& driver : plan["price"]["drivers"]) driver.erase("planned_again");
}

Path example(const std::string& name) { return Path(CAPP_ROOT) / "examples" / (name + ".step"); }

std::string contents(const Path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

bool has(std::string_view text, std::string_view piece) { return text.find(piece) != std::string_view::npos; }

std::string refusal(const std::function<void()>& work) {
  try {
    work();
    return "";
  } catch (const InputError& error) {
    return error.code() + ": " + error.what();
  }
}

Modeller::Modeller(double width, double height, double thickness) {
  addBase(draft, rectangle(width, height), thickness);
}
Modeller::Modeller(const std::vector<Vec2>& halfSection) {
  draft.add({{}, Outline::polygon(halfSection, {}), {}, {}, {}, true});
}

Modeller& Modeller::cut(const Outline& outline, Interval heights, double floorRadius, const Frame& frame) {
  return draft.add({frame, outline, heights, {}, {}, false, {}, floorRadius}), *this;
}
Modeller& Modeller::add(const Outline& outline, Interval heights, const Frame& frame) {
  return draft.add({frame, outline, heights, {}, {}, true}), *this;
}

Modeller& Modeller::drill(const Vec3& mouth, const HoleShape& shape, const Vec3& out) {
  EXPECT_TRUE(sketchHole(draft, Frame::around(out, anySquareTo(out), mouth), shape));
  return *this;
}

namespace {

/// A profile in the half plane of x, swept along a helix from the foot of its core.
TopoDS_Shape helicalGroove(const TopoDS_Wire& profile, const Vec2& start, double pitch, int turns, bool isLeftHand) {
  const Handle(Geom_Surface) core = new Geom_CylindricalSurface(gp_Ax3(gp_Pnt(0, 0, start.y), gp::DZ()), start.x);
  const Handle(Geom2d_Curve) rise = new Geom2d_Line(gp::Origin2d(), gp_Dir2d(isLeftHand ? -2 * pi : 2 * pi, pitch));
  BRepBuilderAPI_MakeWire helix;
  const double turn = std::hypot(2 * pi, pitch);
  for (int at = 0; at < turns; at++) helix.Add(BRepBuilderAPI_MakeEdge(rise, core, at * turn, (at + 1) * turn).Edge());
  BRepLib::BuildCurves3d(helix.Wire());
  BRepOffsetAPI_MakePipeShell groove(helix.Wire());
  groove.SetMode(gp::DZ());
  groove.Add(profile);
  groove.Build();
  groove.MakeSolid();
  return groove.Shape();
}

}  // namespace

Part threadedStud(bool isLeftHand, int threads) {
  const TopoDS_Wire profile =
      BRepBuilderAPI_MakePolygon({5.1, 0, 7.4}, {5.1, 0, 8.6}, {4.2, 0, 8.1}, {4.2, 0, 7.9}, true).Wire();
  const TopoDS_Shape groove = helicalGroove(profile, {5, 8}, 1.5, 4, isLeftHand);
  const double length = 16 * threads;
  TopoDS_Shape stud = Modeller({{0, 0}, {8, 0}, {8, 6}, {5, 6}, {5, length}, {0, length}}).draft.build();
  for (int at = 0; at < threads; at++) {
    gp_Trsf along;
    along.SetTranslation(gp_Vec(0, 0, 16 * at));
    stud = TopExp_Explorer(BRepAlgoAPI_Cut(stud, groove.Moved(along)).Shape(), TopAbs_SOLID).Current();
  }
  return describe(numbered(stud));
}

Part leadScrew(double flankRun, bool isLeftHand) {
  const TopoDS_Wire profile = BRepBuilderAPI_MakePolygon({10.2, 0, 58.5 - flankRun}, {10.2, 0, 61.5 + flankRun},
                                                         {8, 0, 61.5}, {8, 0, 58.5}, true)
                                  .Wire();
  const TopoDS_Shape shaft =
      Modeller({{0, 0}, {12, 0}, {12, 40}, {7.5, 40}, {7.5, 57}, {10, 57}, {10, 93}, {7.5, 93}, {7.5, 120}, {0, 120}})
          .draft.build();
  gp_Trsf lower;
  lower.SetTranslation(gp_Vec(0, 0, -6.5));
  const TopoDS_Shape groove = helicalGroove(profile, {10, 60}, 6, 7, isLeftHand).Moved(lower);
  return describe(numbered(TopExp_Explorer(BRepAlgoAPI_Cut(shaft, groove).Shape(), TopAbs_SOLID).Current()));
}

Part examplePart(const std::string& name) { return readStep(example(name)).at(0); }

Outline rectangle(double width, double height, double radius) {
  Outline outline = Outline::rectangle(width, height, {});
  if (radius > 0) outline.roundCorners(radius);
  return outline;
}

Outline circle(double diameter, Vec2 centre) { return Outline::circle(diameter / 2, {}).moved(centre); }

Part moved(const Part& part, const gp_Trsf& motion) {
  return describe(numbered(BRepBuilderAPI_Transform(part.solid->shape, motion, true).Shape()));
}

gp_Trsf randomMotion(Random& random) {
  const auto point = [&] {
    return gp_XYZ(random.between(-300, 300), random.between(-300, 300), random.between(-300, 300));
  };
  gp_Trsf turn, mirror;
  turn.SetRotation(gp_Ax1(point(), point()), random.between(0, 6));
  if (random.chance(0.5)) mirror.SetMirror(gp_Ax2(point(), point()));
  return turn * mirror;
}

FeatureModel measured(const Part& part, RecognizerKind kind) {
  return measureFeatures(part, Recognizer(kind).propose(part));
}

size_t countOf(const FeatureModel& model, FeatureClass featureClass) {
  return static_cast<size_t>(std::ranges::count(model.features, featureClass, &Feature::featureClass));
}

Feature only(const FeatureModel& model, FeatureClass featureClass) {
  std::string seen;
  for (const Feature& feature : model.features) seen += std::string(nameOf(feature.featureClass)) + " ";
  EXPECT_EQ(countOf(model, featureClass), 1U) << nameOf(featureClass) << " among " << seen;
  const auto found = std::ranges::find(model.features, featureClass, &Feature::featureClass);
  return found == model.features.end() ? Feature{} : *found;
}

Planned::Planned(Part of, const PlanRequest& request, const std::string& shopText)
    : part(std::move(of)),
      model(measured(part)),
      shop(shopFromText(shopText, "shop.toml")),
      result(planPart(part, model, shop, request)) {
  if (!std::getenv("CAPP_SHOW_PLANS")) return;
  for (const auto& operation : plan.operations)
    std::cout << operation.setup + 1 << ' ' << nameOf(operation.kind) << ", " << operation.tool.name << ", "
              << operation.minutes.value << " min: " << operation.reason << '\n';
  for (const auto& setup : plan.setups) std::cout << setup.program.value_or(NcProgram()).text << '\n';
}

size_t Planned::position(std::string_view kind) const {
  return static_cast<size_t>(std::ranges::find(plan.operations, kind, kindOf) - plan.operations.begin());
}
const MeasuredOperation* Planned::find(std::string_view kind) const {
  return position(kind) < plan.operations.size() ? &plan.operations[position(kind)] : nullptr;
}
bool Planned::warns(std::string_view code) const { return std::ranges::count(plan.warnings, code, &Warning::code) > 0; }

std::string Planned::warning(std::string_view code) const {
  return warns(code) ? std::ranges::find(plan.warnings, code, &Warning::code)->message : "";
}

FaceList cylindersOf(const Part& part, double diameter) {
  FaceList faces;
  for (const FaceId face : part.faces.ids())
    if (part.faces[face].is(SurfaceKind::cylinder) && sameLength(2 * part.faces[face].surface.radius, diameter))
      faces.push_back(face);
  return faces;
}

FaceList planesFacing(const Part& part, const Vec3& normal) {
  FaceList faces;
  for (const FaceId face : part.faces.ids())
    if (part.faces[face].isPlane() && sameDirection(part.faces[face].surface.axis, normal)) faces.push_back(face);
  return faces;
}

Part demanding(Part part, Tolerance tolerance, const FaceList& faces) {
  EXPECT_FALSE(faces.empty());
  tolerance.entities = part.entitiesOf(faces);
  part.tolerances.push_back(tolerance);
  return part;
}

}  // namespace capp
