#include "planning/toolpaths/contact_curves.h"

#include <tbb/parallel_for.h>
#include <map>

#include "planning/stock/accuracy.h"
#include "recognition/base/union_find.h"

namespace capp {
namespace {

enum class Field : uint8_t { height, u, v, x, y };
constexpr double waterlinePreference = 1.4;  ///< they join up across faces, which saves links
constexpr double gentlestSlope = 0.03;
constexpr size_t densityBins = 512;
constexpr double rimInset = 2e-4;  ///< of the field's range
constexpr double joinedWithin = 2e-3;

using Patches = std::vector<const Patch*>;
using Corners = std::array<unsigned, 3>;

double valueAt(const Patch::Node& node, Field field) {
  return std::array{node.point.z, node.parameters.x, node.parameters.y, node.point.x,
                    node.point.y}[static_cast<size_t>(field)];
}

/// How fast the field changes along the surface.
double gradientOn(const Patch& patch, const Corners& corners, Field field) {
  const Patch::Node &a = patch.nodes[corners[0]], &b = patch.nodes[corners[1]], &c = patch.nodes[corners[2]];
  if (field == Field::u || field == Field::v) {
    const Vec3 first = b.point - a.point, second = c.point - a.point;
    const Vec3 level =
        second * (valueAt(b, field) - valueAt(a, field)) - first * (valueAt(c, field) - valueAt(a, field));
    return length(level) / std::max(length(cross(first, second)), roundingNoise);
  }
  const double facing = valueAt({unit(a.normal + b.normal + c.normal), {}, {}}, field);
  return std::max(gentlestSlope, std::sqrt(std::max(0.0, 1 - squared(facing))));
}

Interval rangeOn(const Patch& patch, const Corners& corners, Field field) {
  Interval range;
  for (const unsigned corner : corners) range.add(valueAt(patch.nodes[corner], field));
  return range;
}

double areaOf(const Patch& patch, const Corners& corners) {
  const Vec3& first = patch.nodes[corners[0]].point;
  return length(cross(patch.nodes[corners[1]].point - first, patch.nodes[corners[2]].point - first)) / 2;
}

/// How many curves each stretch of a field's range needs.
struct Density {
  Density(const Patches& patches, Field field, const Spacing& spacing) : curves(densityBins) {
    constexpr double leastArea = 1e-5;
    for (const Patch* patch : patches)
      for (const Patch::Node& node : patch->nodes) range.add(valueAt(node, field));
    if (range.size() < roundingNoise) return;
    for (const Patch* patch : patches) {
      const double apart = spacing(patch->face);
      for (const Corners& corners : patch->triangles) {
        const Interval own = rangeOn(*patch, corners, field);
        if (areaOf(*patch, corners) < leastArea) continue;
        const double needed =
            range.size() / densityBins / (apart * std::max(gradientOn(*patch, corners, field), roundingNoise));
        for (size_t bin = binOf(own.low); bin <= binOf(own.high); bin++) curves[bin] = std::max(curves[bin], needed);
      }
    }
  }

  size_t binOf(double value) const {
    return std::min(densityBins - 1, static_cast<size_t>((value - range.low) / range.size() * densityBins));
  }

  /// From the highest value down; one in the middle where a single curve covers all.
  std::vector<double> levels() const {
    double total = 0;
    for (const double count : curves) total += count;
    if (total < 1) return {range.middle()};
    const double each = total / std::ceil(total);
    std::vector<double> found{range.high - rimInset * range.size()};
    double passed = 0;
    for (size_t bin = densityBins; bin-- > 0;) {
      const auto next = [&] { return each * static_cast<double>(found.size()); };
      while (next() < std::min(passed + curves[bin], total - each / 2))
        found.push_back(range.low +
                        range.size() * (static_cast<double>(bin) + 1 - (next() - passed) / curves[bin]) / densityBins);
      passed += curves[bin];
    }
    found.push_back(range.low + rimInset * range.size());
    return found;
  }

  Interval range;
  std::vector<double> curves;
};

/// The length of all curves, with a charge for each one's link.
double pathWith(const Patch& patch, Field field, const Spacing& spacing) {
  constexpr double linkLength = 3;
  const Density density({&patch}, field, spacing);
  if (density.range.size() < roundingNoise) return infinity;
  double path = 0;
  for (const double count : density.curves) path += count * linkLength;
  for (const Corners& corners : patch.triangles) {
    const double perUnit =
        density.curves[density.binOf(rangeOn(patch, corners, field).middle())] * densityBins / density.range.size();
    path += areaOf(patch, corners) * gradientOn(patch, corners, field) * perUnit;
  }
  return path;
}

bool hasNearlyLevelArea(const Patch& patch) {
  constexpr double mostLevelShare = 0.2;
  double level = 0, all = 0;
  for (const Corners& corners : patch.triangles) {
    all += areaOf(patch, corners);
    if (gradientOn(patch, corners, Field::height) <= gentlestSlope) level += areaOf(patch, corners);
  }
  return level > mostLevelShare * all;
}

Field bestField(const Patch& patch, const Spacing& spacing) {
  return std::ranges::min({Field::height, Field::u, Field::v, Field::x, Field::y}, {}, [&](Field field) {
    if (field != Field::height) return pathWith(patch, field, spacing);
    return hasNearlyLevelArea(patch) ? infinity : pathWith(patch, field, spacing) / waterlinePreference;
  });
}

using Piece = std::array<SurfacePoint, 2>;

std::vector<ContactCurve> chained(std::vector<Piece> pieces) {
  const auto startX = [](const Piece& piece) { return piece[0].point.x + 0.37 * piece[0].point.y; };
  std::ranges::sort(pieces, {}, startX);
  constexpr size_t none = SIZE_MAX;
  std::vector<size_t> next(pieces.size(), none);
  std::vector<bool> follows(pieces.size()), used(pieces.size());
  for (size_t at = 0; at < pieces.size(); at++) {
    const double endX = startX({pieces[at][1], {}});
    double nearest = joinedWithin;
    for (auto other = std::ranges::lower_bound(pieces, endX - 2 * joinedWithin, {}, startX);
         other != pieces.end() && startX(*other) < endX + 2 * joinedWithin; ++other) {
      const auto index = static_cast<size_t>(other - pieces.begin());
      const double gap = length((*other)[0].point - pieces[at][1].point);
      if (index == at || follows[index] || gap >= nearest) continue;
      nearest = gap;
      next[at] = index;
    }
    if (next[at] != none) follows[next[at]] = true;
  }
  std::vector<ContactCurve> curves;
  for (const bool loops : {false, true})
    for (size_t first = 0; first < pieces.size(); first++) {
      if (used[first] || follows[first] != loops) continue;
      ContactCurve& curve = curves.emplace_back();
      for (size_t at = first; at != none && !used[at]; at = next[at]) {
        used[at] = true;
        curve.insert(curve.end(), pieces[at].begin(), pieces[at].end());
      }
      if (loops) curve.push_back(curve.front());
    }
  return curves;
}

void addCrossing(const Patch& patch, const Corners& corners, Field field, double level, std::vector<Piece>& pieces) {
  Piece piece;
  bool crosses = false;
  for (size_t at = 0; at < 3; at++) {
    const Patch::Node &from = patch.nodes[corners[at]], &to = patch.nodes[corners[(at + 1) % 3]];
    const double start = valueAt(from, field), stop = valueAt(to, field);
    if ((start > level) == (stop > level)) continue;
    const double share = (level - start) / (stop - start);
    piece[start > level ? 1 : 0] = {from.point + (to.point - from.point) * share,
                                    unit(from.normal + (to.normal - from.normal) * share)};
    crosses = true;
  }
  if (crosses) pieces.push_back(piece);
}

CurveLevels levelsOn(const Patches& patches, Field field, const Spacing& spacing) {
  const std::vector<double> values = Density(patches, field, spacing).levels();
  std::vector<std::vector<Piece>> pieces(values.size());
  for (const Patch* patch : patches)
    for (const Corners& corners : patch->triangles) {
      const Interval range = rangeOn(*patch, corners, field);
      for (auto value = std::ranges::lower_bound(values, range.high, std::greater());
           value != values.end() && *value >= range.low; ++value)
        addCrossing(*patch, corners, field, *value, pieces[static_cast<size_t>(value - values.begin())]);
    }
  CurveLevels levels(values.size());
  tbb::parallel_for(size_t{0}, levels.size(), [&](size_t at) { levels[at] = chained(std::move(pieces[at])); });
  const auto heightOf = [](const std::vector<ContactCurve>& curves) {
    return curves.empty() ? 0 : curves[0][0].point.z;
  };
  if (field != Field::height && heightOf(levels.back()) > heightOf(levels.front())) std::ranges::reverse(levels);
  return levels;
}

/// The sets of patches that share nodes.
std::vector<Patches> touching(const Patches& patches) {
  UnionFind joined(patches.size());
  std::map<std::array<long, 3>, size_t> owners;
  for (size_t at = 0; at < patches.size(); at++)
    for (const Patch::Node& node : patches[at]->nodes) {
      const Vec3 place = node.point / joinedWithin;
      joined.join(
          at, owners.try_emplace({std::lround(place.x), std::lround(place.y), std::lround(place.z)}, at).first->second);
    }
  std::vector<Patches> sets;
  for (const auto& members : joined.sets()) {
    Patches& set = sets.emplace_back();
    for (const size_t member : members) set.push_back(patches[member]);
  }
  return sets;
}

}  // namespace

std::vector<CurveLevels> coveringCurves(const std::vector<Patch>& patches, const Spacing& spacing) {
  std::vector<CurveLevels> groups;
  Patches waterlined;
  std::vector<std::optional<Field>> fields(patches.size());
  tbb::parallel_for(size_t{0}, patches.size(), [&](size_t at) {
    if (!patches[at].triangles.empty()) fields[at] = bestField(patches[at], spacing);
  });
  for (size_t at = 0; at < patches.size(); at++) {
    if (const std::optional<Field> field = fields[at]; field == Field::height)
      waterlined.push_back(&patches[at]);
    else if (field)
      groups.push_back(levelsOn({&patches[at]}, *field, spacing));
  }
  for (const Patches& set : touching(waterlined)) groups.push_back(levelsOn(set, Field::height, spacing));
  return groups;
}

std::vector<ContactCurve> waterlinesAt(const Patches& patches, double height) {
  std::vector<Piece> pieces;
  for (const Patch* patch : patches)
    for (const Corners& corners : patch->triangles) addCrossing(*patch, corners, Field::height, height, pieces);
  return chained(std::move(pieces));
}

ContactCurve refined(const ContactCurve& curve, double step, double offset) {
  const double widestTurn = std::sqrt(4 * paths::fit / std::max(offset, paths::fit));
  ContactCurve points{curve.front()};
  for (const SurfacePoint& to : curve) {
    const SurfacePoint from = points.back();
    const double run = length(to.point - from.point), turn = angleBetween(from.normal, to.normal);
    const int steps = static_cast<int>(std::ceil(std::max(run / step, turn / widestTurn) - 1e-3));
    for (int at = 1; at <= steps; at++) {
      const double share = static_cast<double>(at) / steps;
      const double toShare = turn < radians(1) ? share : std::sin(turn * share),
                   fromShare = turn < radians(1) ? 1 - share : std::sin(turn * (1 - share));
      points.push_back(
          {from.point + (to.point - from.point) * share, unit(from.normal * fromShare + to.normal * toShare)});
    }
  }
  return points;
}

}  // namespace capp
