#include "planning/requirements.h"

#include "recognition/base/text.h"

namespace capp {

double gradeWidth(double grade, double size) {
  constexpr std::array<double, 13> sizes{3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500};
  constexpr std::array<std::array<double, 13>, 6> micrometres{
      {// IT6 to IT11; five grades on is ten times as wide
       {6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40},
       {10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63},
       {14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97},
       {25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155},
       {40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250},
       {60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400}}};
  if (grade > 11) return 10 * gradeWidth(grade - 5, size);
  if (grade < 6) return gradeWidth(grade + 5, size) / 10;
  const auto column = std::min(
      static_cast<size_t>(std::ranges::lower_bound(sizes, size - lengthTolerance) - sizes.begin()), sizes.size() - 1);
  return micrometres[static_cast<size_t>(grade) - 6][column] / 1000;
}

double generalZone(char toleranceClass, double size) {
  constexpr std::array<double, 6> sizes{3, 6, 30, 120, 400, 1000};
  constexpr std::array<std::array<double, 7>, 4> deviations{{{0.05, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5},
                                                             {0.1, 0.1, 0.2, 0.3, 0.5, 0.8, 1.2},
                                                             {0.2, 0.3, 0.5, 0.8, 1.2, 2, 3},
                                                             {0.5, 0.5, 1, 1.5, 2.5, 4, 6}}};
  return 2 * deviations.at(std::string_view("fmcv").find(toleranceClass))[static_cast<size_t>(
                 std::ranges::lower_bound(sizes, size - lengthTolerance) - sizes.begin())];
}

FaceList facesOf(const Part& part, const Tolerance& tolerance) {
  FaceList faces;
  for (const FaceId face : part.faces.ids())
    if (std::ranges::find_first_of(part.faces[face].entities, tolerance.entities) != part.faces[face].entities.end())
      faces.push_back(face);
  return faces;
}

std::optional<std::pair<double, double>> likelyThread(const Shop& shop, const Feature& hole) {
  constexpr double tapDrillSlack = 0.055;
  if (hole.featureClass != FeatureClass::blindHole && hole.featureClass != FeatureClass::throughHole)
    return std::nullopt;
  for (const auto& thread : shop.tools.threads)
    if (std::abs(thread.first - thread.second - hole.size("diameter")) < tapDrillSlack &&
        hole.size("depth") > 2 * thread.second)
      return thread;
  return std::nullopt;
}

Requirements requirementsOf(const Part& part, const FeatureModel& model, const Shop& shop, const PlanRequest& request) {
  Requirements needs{PerFace<double>(part.faces.size(), infinity), PerFace<FaceId>(part.faces.size())};
  needs.tightZone = shop.cutting.tightZone;
  // Roughness goes with the feed squared.
  needs.finishFeedShare = std::sqrt(std::min(1.0, request.finishRa.value_or(infinity) / shop.cutting.milledRa));
  for (const Feature& feature : model.features) {
    if (!request.toleranceClass) break;
    const double size = feature.size("diameter") > 0 ? feature.size("diameter")
                                                     : std::max(feature.size("width"), feature.size("depth"));
    for (const FaceId face : feature.family() == Family::edge ? FaceList() : feature.faces)
      needs.zone[face] = generalZone(*request.toleranceClass, size);
  }
  std::map<std::string, FaceList> datums;
  for (const Tolerance& tolerance : part.tolerances)
    if (tolerance.group == Tolerance::Group::datum) append(datums[tolerance.kind], facesOf(part, tolerance));
  for (const Tolerance& tolerance : part.tolerances) {
    std::optional<double> zone = tolerance.zone;
    if (const auto grade = parseNumber(
            tolerance.fit.substr(std::min(tolerance.fit.find_first_of("0123456789"), tolerance.fit.size())));
        grade && *grade >= 1 && *grade <= 18)
      zone = gradeWidth(*grade, tolerance.nominal.value_or(0));
    if (!zone) continue;
    needs.toInspect++;
    const FaceList faces = facesOf(part, tolerance),
                   &references = tolerance.datums.empty() ? faces : datums[tolerance.datums[0]];
    for (const FaceId face : faces) {
      if (tolerance.kind != "angle") needs.zone[face] = std::min(needs.zone[face], *zone);
      if (!references.empty() && references[0] != face) needs.relatedTo[face] = references[0];
    }
  }
  return needs;
}

}  // namespace capp
