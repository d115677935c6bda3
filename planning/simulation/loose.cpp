// Runs the program backwards. Cells come back in the reverse of the order in which they went, and join their
// neighbours; so one union-find knows, for every moment, whether some sizeable piece hangs on nothing.
#include "planning/simulation/loose.h"

#include <numeric>
#include <set>

#include "planning/simulation/tolerances.h"

namespace capp {
namespace {

// In random points a foil falls apart into flakes, so only cells with more neighbours than one layer gives are counted.
constexpr int thickNeighbours = 11;
constexpr unsigned fewestCells = 20;

class Pieces {
 public:
  Pieces(const Lattice& lattice, const std::vector<size_t>& held)
      : lattice_(lattice),
        fixture_(static_cast<unsigned>(lattice.size())),
        sizeable_(std::max(fewestCells, static_cast<unsigned>(judged::smallestSlug / lattice.cellVolume()))),
        parents_(lattice.size() + 1),
        sizes_(lattice.size() + 1),
        held_(lattice.size()),
        isThere_(lattice.size()) {
    std::iota(parents_.begin(), parents_.end(), 0U);
    for (const size_t cell : held) held_[cell] = true;
  }

  void add(unsigned cell) {
    isThere_[cell] = true;
    if (held_[cell]) join(cell, fixture_);
    int neighbours = -1;
    lattice_.forNeighbours(cell, [&](size_t other) {
      if (!isThere_[other]) return;
      neighbours++;
      if (parents_[other] != parents_[cell]) join(cell, static_cast<unsigned>(other));
    });
    if (neighbours < thickNeighbours) return;
    const unsigned root = rootOf(cell);
    if (++sizes_[root] == sizeable_ && root != fixture_) loose_.insert(root);
  }

  std::optional<unsigned> anyLoose() const { return loose_.empty() ? std::nullopt : std::optional(*loose_.begin()); }

 private:
  unsigned rootOf(unsigned cell) {
    while (parents_[cell] != cell) cell = parents_[cell] = parents_[parents_[cell]];
    return cell;
  }

  void join(unsigned a, unsigned b) {
    unsigned kept = rootOf(a), joined = rootOf(b);
    if (kept == joined) return;
    if (joined == fixture_ || (kept != fixture_ && sizes_[joined] > sizes_[kept])) std::swap(kept, joined);
    if (sizes_[joined] >= sizeable_) loose_.erase(joined);
    parents_[joined] = kept;
    sizes_[kept] += sizes_[joined];
    if (kept != fixture_ && sizes_[kept] >= sizeable_) loose_.insert(kept);
  }

  const Lattice& lattice_;
  unsigned fixture_, sizeable_;
  std::vector<unsigned> parents_, sizes_;
  std::vector<uint8_t> held_, isThere_;
  std::set<unsigned> loose_;
};

}  // namespace

std::optional<LoosePiece> firstLoosePiece(const Lattice& lattice, const StockPoints& stock,
                                          const std::vector<bool>& solid, const std::vector<size_t>& held,
                                          unsigned firstStroke) {
  Pieces pieces(lattice, held);
  std::vector<std::pair<unsigned, unsigned>> removed;  // stroke and cell
  for (unsigned cell = 0; cell < lattice.size(); cell++) {
    if (solid[cell] || stock.isThere(cell))
      pieces.add(cell);
    else if (stock.goneAt[cell] >= firstStroke)
      removed.emplace_back(stock.goneAt[cell], cell);
  }
  std::ranges::sort(removed, std::greater());
  std::optional<LoosePiece> first;
  unsigned stroke = notYet;
  for (const auto& [goneAt, cell] : removed) {
    const auto root = goneAt == stroke ? std::nullopt : pieces.anyLoose();
    if (root) first = {goneAt, stock.cloud.at(*root)};
    stroke = goneAt;
    pieces.add(cell);
  }
  return first;
}

}  // namespace capp
