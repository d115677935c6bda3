#include "planning/stock/facet_tree.h"

#include <bit>

#include "planning/geometry/region.h"

namespace capp {
namespace {

constexpr unsigned leafSize = 4;

/// Both facets of a side cut it at the very same point.
Vec2 crossingOf(const Vec3& from, const Vec3& to, double level) {
  const Vec3 &low = from.z < to.z ? from : to, &high = from.z < to.z ? to : from;
  return flat(low + (high - low) * ((level - low.z) / (high.z - low.z)));
}

/// Equal for the corners that a region cannot tell apart.
std::pair<long, long> keyOf(const Vec3& corner) { return Region::gridPointOf(flat(corner)); }

uint64_t hashOf(const Vec3& corner) {
  constexpr uint64_t multiplier = 0x9E3779B97F4A7C15;
  const auto [x, y] = keyOf(corner);
  const uint64_t mixed = (std::rotl(static_cast<uint64_t>(x) * multiplier, 32) ^ static_cast<uint64_t>(y)) * multiplier;
  return std::rotl(mixed, 32) * multiplier;
}

}  // namespace

void FacetTree::build(const std::vector<const Facet*>& facets) {
  std::vector<Entry> entries;
  entries.reserve(facets.size());
  for (const Facet* facet : facets) entries.push_back({(*facet)[0] + (*facet)[1] + (*facet)[2], facet});
  facets_.reserve(facets.size());
  addNode(entries);
}

Box FacetTree::addNode(std::span<Entry> entries) {
  const size_t node = nodes_.size(), half = entries.size() / 2;
  nodes_.push_back({{}, static_cast<unsigned>(facets_.size()), static_cast<unsigned>(entries.size())});
  Box box, centres;
  if (entries.size() <= leafSize) {
    for (const Entry& entry : entries) box.add(boxOf(facets_.emplace_back(*entry.facet)));
    return nodes_[node].box = box;
  }
  for (const Entry& entry : entries) centres.add(entry.place);
  const Vec3 size = centres.size();
  const size_t wider = size.x > size.y ? 0 : 1;
  const size_t axis = size.z > size[wider] ? 2 : wider;
  std::ranges::nth_element(entries, entries.subspan(half).begin(), std::greater(),
                           [axis](const Entry& entry) { return entry.place[axis]; });
  box = addNode(entries.first(half));
  nodes_[node].second = static_cast<unsigned>(nodes_.size());
  box.add(addNode(entries.subspan(half)));
  return nodes_[node].box = box;
}

bool FacetTree::hasAnyBetween(const Interval& heights) const {
  bool found = false;
  const auto matters = [&](const Box& box) {
    return !found && box.along[2].high > heights.low && box.along[2].low <= heights.high;
  };
  search(matters, [&](const Facet& facet) { found |= matters(boxOf(facet)); });
  return found;
}

void FacetTree::findRim() const {
  const auto sideAt = [&](size_t at) { return Side{facets_[at / 3][at % 3], facets_[at / 3][(at + 1) % 3]}; };
  std::vector<std::pair<uint64_t, size_t>> sides(3 * facets_.size());
  for (size_t at = 0; at < sides.size(); at++) sides[at] = {hashOf(sideAt(at).from) + hashOf(sideAt(at).to), at};
  std::ranges::sort(sides);
  for (size_t at = 0; at < sides.size(); at++) {
    Side side = sideAt(sides[at].second), next = sideAt(sides[(at + 1) % sides.size()].second);
    if (at + 1 == sides.size() || keyOf(side.from) != keyOf(next.to) || keyOf(side.to) != keyOf(next.from)) {
      rim_.push_back(side);
      continue;
    }
    at++;
    if (side.from.z == next.to.z && side.to.z == next.from.z) continue;
    side.cancelledUnder = next.cancelledUnder = std::min({side.from.z, side.to.z, next.from.z, next.to.z});
    rim_.insert(rim_.end(), {side, next});
  }
}

void FacetTree::addOutlineAbove(double level, std::vector<std::array<Vec2, 2>>& edges) const {
  std::call_once(hasRim_, [&] { findRim(); });
  for (const auto& [from, to, cancelledUnder] : rim_)
    if (level >= cancelledUnder && (from.z > level || to.z > level))
      edges.push_back({from.z > level ? flat(from) : crossingOf(from, to, level),
                       to.z > level ? flat(to) : crossingOf(from, to, level)});
  const auto isCut = [&](const Box& box) { return box.along[2].high > level && box.along[2].low <= level; };
  search(isCut, [&](const Facet& facet) {
    if (!isCut(boxOf(facet))) return;
    std::array<Vec2, 2>& cut = edges.emplace_back();
    for (size_t at = 0; at < 3; at++) {
      const Vec3 &from = facet[at], &to = facet[(at + 1) % 3];
      if ((from.z > level) != (to.z > level)) cut[from.z > level ? 0 : 1] = crossingOf(from, to, level);
    }
  });
}

}  // namespace capp
