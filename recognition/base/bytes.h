// Plain little-endian records, for weights, cached graphs and blobs in the database.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "recognition/base/diagnostics.h"

namespace capp {

static_assert(std::endian::native == std::endian::little);

class ByteWriter {
 public:
  template <class Value>
  void put(const Value& value) {
    static_assert(std::is_trivially_copyable_v<Value>);
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  template <class Value>
  void putList(const std::vector<Value>& values) {
    put(static_cast<uint32_t>(values.size()));
    if (!values.empty()) bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value));
  }
  void putText(std::string_view text) {
    put(static_cast<uint32_t>(text.size()));
    bytes.append(text);
  }
  std::string bytes;
};

/// Throws InputError rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}
  bool done() const { return rest_.empty(); }
  template <class Value>
  Value get() {
    Value value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  template <class Value>
  std::vector<Value> getList() {
    const std::string_view data = take(get<uint32_t>() * sizeof(Value));
    std::vector<Value> values(data.size() / sizeof(Value));
    if (!data.empty()) std::memcpy(values.data(), data.data(), data.size());
    return values;
  }
  std::string_view getText() { return take(get<uint32_t>()); }

 private:
  std::string_view take(size_t count) {
    if (count > rest_.size()) throw InputError("damaged", "the data ends early");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }
  std::string_view rest_;
};

}  // namespace capp
