// What the quick plan measures of an operation. Its time is a weighted sum of these, and the weights are fitted to the
// moves of generated parts: see docs/reference/estimate.md.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace capp {

enum class Term : uint8_t {
  // Lengths, run at the operation's feed.
  ideal,      ///< the shortest path that forms its faces or holes
  bulk,       ///< its volume over the section of a roughing cut
  walls,      ///< once along its walls at each level
  floors,     ///< once over its floors
  rims,       ///< round the rim of its faces
  leads,      ///< a tool's diameter for each pass
  slowed,     ///< what a lower feed adds, round a tight circle or along a tall wall
  sides,      ///< once round the stock that it takes, at each level
  tops,       ///< once over that stock
  layers,     ///< over it at each of the levels that roughing takes
  excess,     ///< what its volume needs beyond the ideal path
  deepBulk,   ///< the bulk again, where it is cleared adaptively
  deepSides,  ///< the sides again, likewise
  stairs,     ///< along each stair of the slopes that it roughs
  // Minutes.
  stops,        ///< to reach each feature or hole
  hops,         ///< a second for each pass
  returns,      ///< along the sides, through the air
  deepReturns,  ///< back to the start of each adaptive pass
  once,         ///< a second
};
inline constexpr size_t termCount = static_cast<size_t>(Term::once) + 1,
                        firstTimeTerm = static_cast<size_t>(Term::stops);

struct Effort {
  std::array<double, termCount> terms{};

  double& operator[](Term term) { return terms[static_cast<size_t>(term)]; }
  double operator[](Term term) const { return terms[static_cast<size_t>(term)]; }
};

}  // namespace capp
