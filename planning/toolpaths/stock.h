// The stock as it stands, for the planner of moves. A tool that does not undercut empties all that lies above it, so
// what was cut from one direction is a height map; the stock is the blank, less each direction's map.
#pragma once

#include "planning/toolpaths/obstacles.h"
#include "planning/toolpaths/stock_view.h"

namespace capp {

class Stock {
 public:
  /// `blank` is a block.
  Stock(const Prism& blank, const FineMesh& mesh);

  /// The view to cut in. It stays valid until another is asked for.
  StockView& seenFrom(const Frame& frame);
  /// A look at the stock, on any grid.
  HeightMap look(const Frame& frame, const HeightMap& part) const;
  Box boundsIn(const Frame& frame) const;
  double cell() const { return cell_; }

 private:
  struct Cuts {
    Frame frame;
    HeightMap floors;
  };
  float topOf(const Frame& frame, Vec2 column, float part, const std::vector<const Cuts*>& along,
              const std::vector<const Cuts*>& across) const;

  Prism blank_;
  Box box_;
  const FineMesh* mesh_;
  double cell_;
  std::vector<std::shared_ptr<const Cuts>> cuts_;
  std::optional<Frame> frame_;
  StockView view_;
};

/// The highest of the facets that look up, on the grid of `map`.
HeightMap heightsOf(const std::vector<Facet>& facets, HeightMap map);

}  // namespace capp
