// Facets in a tree of boxes.
#pragma once

#include <mutex>
#include <span>

#include "planning/stock/tool_end.h"

namespace capp {

inline Box boxOf(const Facet& facet) {
  Box box;
  for (const Vec3& corner : facet) box.add(corner);
  return box;
}

/// Its queries may run on several threads.
class FacetTree {
 public:
  void build(const std::vector<const Facet*>& facets);

  /// Calls `visit(facet)` under the nodes whose box passes the test, which may tighten meanwhile.
  template <class Test, class Visit>
  void search(const Test& matters, const Visit& visit) const {
    std::array<unsigned, 64> pending;
    pending[0] = 0;
    for (size_t waiting = 1; waiting > 0;) {
      const unsigned at = pending[--waiting];
      const Node& node = nodes_[at];
      if (node.count == 0 || !matters(node.box)) continue;
      if (node.second == 0) {
        std::ranges::for_each(std::span(facets_).subspan(node.first, node.count), visit);
        continue;
      }
      pending[waiting++] = node.second;
      pending[waiting++] = at + 1;
    }
  }

  /// Whether a facet has some of itself over the lower height, and not all of itself over the upper one.
  bool hasAnyBetween(const Interval& heights) const;
  /// Adds edges that wind round a point of the plan as often as facets lie over it, above a level.
  void addOutlineAbove(double level, std::vector<std::array<Vec2, 2>>& edges) const;

 private:
  struct Node {
    Box box;
    unsigned first = 0, count = 0, second = 0;  ///< the first child is the next node; a leaf has no second
  };
  struct Entry {
    Vec3 place;  ///< the sum of its corners
    const Facet* facet;
  };
  struct Side {
    Vec3 from, to;
    double cancelledUnder = -infinity;  ///< at lower levels, the other rim of an upright wall runs against it in plan
  };

  Box addNode(std::span<Entry> entries);
  void findRim() const;

  std::vector<Facet> facets_;  ///< in the order of the leaves
  std::vector<Node> nodes_;
  mutable std::once_flag hasRim_;
  mutable std::vector<Side> rim_;  ///< the sides that no other facet shares
};

}  // namespace capp
