// From a part to ranked feature candidates. Geometry decides between them later, in dimensioning/.
#pragma once

#include "recognition/labels.h"
#include "recognition/network/network.h"

namespace capp {

enum class RecognizerKind : uint8_t { graph, rules, descriptor, views };

inline constexpr std::array<std::string_view, 4> recognizerNames{"graph", "rules", "descriptor", "views"};

struct Guess {
  FeatureClass featureClass;
  double chance;
};

/// Faces that seem to be one feature, or stock.
struct Candidate {
  FaceList faces;
  std::vector<Guess> guesses;  ///< likeliest first
};

struct Proposal {
  std::vector<Candidate> candidates;  ///< each face stands in one
  PerFace<ClassChances> chances;
  PerFace<float> bottom;
  bool binding = false;  ///< a user's own labels: geometry measures them but does not overrule them

  /// A candidate of these faces, with the classes that suit them all.
  Candidate candidateOf(const FaceList& faces) const;
};

class Recognizer {
 public:
  /// An empty `model` means the built-in weights. Throws InputError for a damaged or mismatched file.
  explicit Recognizer(RecognizerKind kind = RecognizerKind::graph, const Path& model = {});
  /// Not for `views`, which reads meshes.
  Proposal propose(const Part& part) const;

  const Weights& weights() const { return weights_; }
  /// The recogniser and its weights, as stored with a plan.
  std::string identity() const;

 private:
  RecognizerKind kind_;
  Weights weights_;
};

Proposal proposalFrom(const Part& part, const Labels& labels);
Weights loadWeights(RecognizerKind kind, const Path& model);

/// The STEP files at every depth of a folder, in order; STL files too when asked.
std::vector<Path> partFilesUnder(const Path& folder, bool meshesToo = false);

}  // namespace capp
