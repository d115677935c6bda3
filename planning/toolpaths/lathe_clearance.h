// Where a lathe tool can stand, in its own view of the section.
#pragma once

#include "planning/geometry/upper_envelope.h"
#include "planning/shop/lathe_shape.h"

namespace capp {

/// In (radius, height), from the work zero.
struct LatheScene {
  Region part, stock, fixture;
};

struct Allowance {
  double ahead = 0, under = 0;  ///< along the feed, and across it
};

class LatheClearance {
 public:
  /// Stock outside `zone` is to stay.
  LatheClearance(const Tool& tool, const LatheScene& scene, const Region& zone);

  /// How low the programmed point may come.
  UpperEnvelope guide(const Allowance& allowance = {}) const;
  /// How low it comes before any of the tool touches anything.
  UpperEnvelope air() const;
  /// The surface that the insert leaves where it follows its guide.
  UpperEnvelope finest() const;
  /// What lies over a surface, in the section.
  Region above(const UpperEnvelope& surface) const;
  Region inView(const Region& section) const;

  const Attack attack;
  const TurningShape shape;
  double gap;  ///< by which a rapid clears the stock
  Box stockBox;

 private:
  bool isInside() const { return attack.form.side == LatheForm::Side::inside; }
  double deepestInBore(const Tool& tool) const;

  Region kept_, stock_;
  Outline2 follower_;      ///< what may go into the insert's cut
  Outline2 roughingEdge_;  ///< it drops into no hollow, where all of its back edge would cut at once
  UpperEnvelope limit_;    ///< from the fixture, the holder and the tool's reach
};

}  // namespace capp
