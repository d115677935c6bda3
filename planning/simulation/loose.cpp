// Runs the program backwards. Cells come back in the reverse of the order in which they went, and join their
// neighbours; so one union-find knows, for every moment, whether some sizeable piece hangs on nothing.
#include "planning/simulation/loose.h"

#include <bit>
#include <cstring>
#include <set>

#include <boost/sort/spreadsort/integer_sort.hpp>
#include <ranges>
#include "planning/simulation/tolerances.h"

namespace capp {
namespace {

// In random points a foil falls apart into flakes, so only cells with more neighbours than one layer gives are counted.
constexpr unsigned thickNeighbours = 11;
constexpr unsigned fewestCells = 20, cellBits = 32;

/// The cells lie inside a rim of empty ones, so that every cell's neighbours are at the same offsets. Nearly all of
/// them hang on the fixture, and only the others need the union-find.
class Pieces {
 public:
  Pieces(const Lattice& lattice, const std::vector<size_t>& held)
      : across_(static_cast<unsigned>(lattice.counts[0])),
        deep_(static_cast<unsigned>(lattice.counts[1])),
        row_(across_ + 2),
        layer_(row_ * (deep_ + 2)),
        sizeable_(std::max(fewestCells, static_cast<unsigned>(judged::smallestSlug / lattice.cellVolume()))),
        fixture_(layer_ * static_cast<unsigned>(lattice.counts[2] + 2)),
        states_(fixture_ + sizeof(uint32_t), absent),
        isHeld_(fixture_),
        parents_(fixture_ + 1),
        sizes_(parents_.size()) {
    parents_[fixture_] = fixture_;
    for (const size_t cell : held) isHeld_[placeOf(static_cast<unsigned>(cell))] = true;
  }

  /// The cells that are there in the end, in their order.
  void begin(const std::vector<unsigned>& cells) {
    std::vector<unsigned> places, seeds;
    for (const unsigned cell : cells) {
      const unsigned place = places.emplace_back(placeOf(cell));
      states_[place] = waiting;
      if (isHeld_[place]) seeds.push_back(place);
    }
    attachFrom(std::move(seeds));
    std::erase_if(places, [&](unsigned place) { return states_[place] == attached; });
    for (const unsigned place : places) states_[place] = absent;
    for (const unsigned place : places) addAt(place);
  }

  void add(unsigned cell) { addAt(placeOf(cell)); }

  /// One of its cells.
  std::optional<unsigned> anyLoose() const {
    if (loose_.empty()) return std::nullopt;
    const unsigned place = *loose_.begin();
    return place % row_ - 1 + across_ * (place % layer_ / row_ - 1 + deep_ * (place / layer_ - 1));
  }

 private:
  /// Nine of them add up within a byte, with the doubtful ones in its upper half.
  enum State : uint8_t { absent = 0, attached = 1, waiting = 2, doubtful = 16 };
  static constexpr unsigned noRoot = UINT_MAX;

  /// Calls `visit(place)` for the first of each three cells in a row, round a place.
  template <class Visit>
  void forRowsRound(unsigned place, const Visit& visit) const {
    for (const unsigned layer : {place - layer_, place, place + layer_})
      for (const unsigned row : {layer - row_, layer, layer + row_}) visit(row - 1);
  }

  /// Fills whole rows of waiting cells at a time.
  void attachFrom(std::vector<unsigned> seeds) {
    while (!seeds.empty()) {
      unsigned first = seeds.back(), end = first;
      seeds.pop_back();
      if (states_[first] != waiting) continue;
      while (states_[first - 1] == waiting) first--;
      while (states_[end] == waiting) end++;
      std::fill(&states_[first], &states_[end], attached);
      for (const unsigned start : {first - layer_, first - row_, first + row_, first + layer_})
        for (unsigned place = start; place < start + end - first; place++)
          if (states_[place] == waiting && (place == start || states_[place - 1] != waiting)) seeds.push_back(place);
    }
  }

  void addAt(unsigned place) {
    static_assert(std::endian::native == std::endian::little);
    constexpr uint32_t attachedBits = 0x0F0F0F, doubtfulBits = 0xF0F0F0;
    uint32_t sums = 0;
    forRowsRound(place, [&](unsigned first) {
      uint32_t row = 0;
      std::memcpy(&row, &states_[first], sizeof(row));
      sums += row;
    });
    const bool isAttached = isHeld_[place] || (sums & attachedBits) != 0;
    if (isAttached && (sums & doubtfulBits) == 0)
      states_[place] = attached;
    else
      addAmongDoubtful(place, isAttached ? fixture_ : noRoot);
  }

  void addAmongDoubtful(unsigned place, unsigned root) {
    unsigned neighbours = 0;
    forRowsRound(place, [&](unsigned first) {
      for (unsigned other = first; other < first + 3; other++) {
        if (states_[other] != doubtful) continue;
        neighbours++;
        root = root == noRoot ? rootOf(other) : joined(root, rootOf(other));
        if (root == fixture_) states_[other] = attached;
      }
    });
    if (root == noRoot) root = place;
    parents_[place] = root;
    states_[place] = root == fixture_ ? attached : doubtful;
    if (root != fixture_ && neighbours >= thickNeighbours && ++sizes_[root] == sizeable_) loose_.insert(root);
  }

  unsigned placeOf(unsigned cell) const {
    const unsigned rows = cell / across_;
    return cell % across_ + 1 + row_ * (rows % deep_ + 1) + layer_ * (rows / deep_ + 1);
  }

  unsigned rootOf(unsigned place) {
    while (parents_[place] != place) place = parents_[place] = parents_[parents_[place]];
    return place;
  }

  unsigned joined(unsigned kept, unsigned other) {
    if (kept == other) return kept;
    if (other == fixture_ || (kept != fixture_ && sizes_[other] > sizes_[kept])) std::swap(kept, other);
    if (sizes_[other] >= sizeable_) loose_.erase(other);
    parents_[other] = kept;
    sizes_[kept] += sizes_[other];
    if (kept != fixture_ && sizes_[kept] >= sizeable_) loose_.insert(kept);
    return kept;
  }

  unsigned across_, deep_, row_, layer_, sizeable_, fixture_;
  std::vector<State> states_;
  std::vector<bool> isHeld_;
  std::vector<unsigned> parents_, sizes_;
  std::set<unsigned> loose_;
};

}  // namespace

std::optional<LoosePiece> firstLoosePiece(const Lattice& lattice, const StockPoints& stock,
                                          const std::vector<bool>& solid, const std::vector<size_t>& held,
                                          unsigned firstStroke) {
  Pieces pieces(lattice, held);
  std::vector<unsigned> left;
  std::vector<uint64_t> removed;  // the stroke, then the cell
  for (unsigned cell = 0; cell < lattice.size(); cell++) {
    if (solid[cell] || stock.isThere(cell))
      left.push_back(cell);
    else if (stock.goneAt[cell] >= firstStroke)
      removed.push_back(uint64_t{stock.goneAt[cell]} << cellBits | cell);
  }
  pieces.begin(left);
  boost::sort::spreadsort::integer_sort(removed.begin(), removed.end());
  std::optional<LoosePiece> first;
  unsigned stroke = notYet;
  for (const uint64_t entry : removed | std::views::reverse) {
    const auto goneAt = static_cast<unsigned>(entry >> cellBits);
    const auto root = goneAt == stroke ? std::nullopt : pieces.anyLoose();
    if (root) first = {goneAt, stock.cloud.at(*root)};
    stroke = goneAt;
    pieces.add(static_cast<unsigned>(entry));
  }
  return first;
}

}  // namespace capp
