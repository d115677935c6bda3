#pragma once

#include "dimensioning/mending.h"
#include "recognition/rules/rules.h"
#include "tests/support.h"

namespace capp {

inline FaceList facesWhere(const Part& part, const std::function<bool(const Face&)>& passes) {
  FaceList faces;
  for (const FaceId face : part.faces.ids())
    if (passes(part.faces[face])) faces.push_back(face);
  return faces;
}

/// What becomes of features that the rules have named so.
inline std::vector<Feature> mended(const Part& part, const std::vector<std::pair<FeatureClass, FaceList>>& named) {
  const Proposal proposal = Recognizer(RecognizerKind::rules, {}).propose(part);
  const Evidence evidence(part, proposal);
  std::vector<Feature> features;
  for (const auto& [featureClass, faces] : named) {
    features.push_back(extract(evidence, faces, featureClass).value_or(Feature()));
    features.back().confidence = ruleChance;
    EXPECT_EQ(features.back().faces, faces);
  }
  mend(evidence, features);
  return features;
}

}  // namespace capp
