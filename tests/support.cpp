#include "tests/support.h"

#include <spdlog/cfg/env.h>
#include <sys/wait.h>

#include <BRepBuilderAPI_Transform.hxx>
#include <fstream>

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
      result(planPart(part, model, shop, request)) {}

size_t Planned::position(std::string_view kind) const {
  return static_cast<size_t>(std::ranges::find(plan.operations, kind, kindOf) - plan.operations.begin());
}
const Operation* Planned::find(std::string_view kind) const {
  return position(kind) < plan.operations.size() ? &plan.operations[position(kind)] : nullptr;
}
bool Planned::warns(std::string_view code) const { return std::ranges::count(plan.warnings, code, &Warning::code) > 0; }

}  // namespace capp
