// Typed numbers, so that a face's index does not fit where a feature's is wanted.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <vector>

namespace capp {

template <class Tag>
struct Id {
  int value = -1;
  constexpr Id() = default;
  constexpr explicit Id(int number) : value(number) {}
  constexpr explicit Id(size_t position) : value(static_cast<int>(position)) {}
  constexpr size_t index() const { return static_cast<size_t>(value); }
  constexpr bool valid() const { return value >= 0; }
  constexpr auto operator<=>(const Id&) const = default;
};

using FaceId = Id<struct FaceTag>;  ///< a group of touching file faces on one surface
using EdgeId = Id<struct EdgeTag>;
using EntityId = Id<struct EntityTag>;    ///< 17 for `#17=ADVANCED_FACE`
using FeatureId = Id<struct FeatureTag>;  ///< counts from 0; output adds 1
using FaceList = std::vector<FaceId>;

/// The ids 0 to count - 1, for range loops.
template <class Key>
struct IdRange {
  struct Iterator {
    int at;
    Key operator*() const { return Key(at); }
    void operator++() { at++; }
    bool operator==(const Iterator&) const = default;
  };
  int count;
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count}; }
};

/// A vector that only its own kind of id can index.
template <class Key, class Value>
class IdVector : public std::vector<Value> {
 public:
  using Base = std::vector<Value>;
  using Base::Base;
  typename Base::reference operator[](Key key) { return Base::operator[](key.index()); }
  typename Base::const_reference operator[](Key key) const { return Base::operator[](key.index()); }
  IdRange<Key> ids() const { return {static_cast<int>(Base::size())}; }
  Key add(Value value) {
    Base::push_back(std::move(value));
    return Key(Base::size() - 1);
  }
};
template <class Value>
using PerFace = IdVector<FaceId, Value>;

template <class Range, class Value>
bool contains(const Range& range, const Value& value) {
  return std::find(range.begin(), range.end(), value) != range.end();
}
template <class Value>
void addOnce(std::vector<Value>& list, const Value& value) {
  if (!contains(list, value)) list.push_back(value);
}
template <class Value>
void append(std::vector<Value>& list, const std::vector<Value>& more) {
  list.insert(list.end(), more.begin(), more.end());
}
template <class Value>
void sortUnique(std::vector<Value>& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

}  // namespace capp
