// A shop's recorded times and past prices, from CSV.
#include <fmt/core.h>

#include <span>

#include "planning/shop/calibration.h"
#include "recognition/base/diagnostics.h"
#include "recognition/base/files.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

struct Row {
  std::vector<std::string> cells;
  size_t line;
  std::string cell(size_t column) const { return column < cells.size() ? std::string(trimmed(cells[column])) : ""; }
};

std::vector<Row> rowsOf(const std::string& text, char separator) {
  std::vector<Row> rows{{{""}, 1}};
  bool quoted = false;
  for (size_t at = 0, line = 1; at < text.size(); at++) {
    const char letter = text[at];
    std::string& cell = rows.back().cells.back();
    line += letter == '\n' ? 1 : 0;
    if (letter == '"' && quoted && text[at + 1] == '"')
      cell += text[at++];
    else if (letter == '"' && (quoted || trimmed(cell).empty()))
      quoted = !quoted;
    else if (letter == separator && !quoted)
      rows.back().cells.emplace_back();
    else if (letter == '\n' && !quoted)
      rows.push_back({{""}, line});
    else
      cell += letter;
  }
  return rows;
}

struct Columns {
  size_t plan = SIZE_MAX, setup = SIZE_MAX, minutes = SIZE_MAX, quantity = SIZE_MAX, price = SIZE_MAX;
};

Columns columnsIn(const Row& row) {
  Columns columns;
  for (size_t at = 0; at < row.cells.size(); at++) {
    std::string name = lowercase(row.cells[at]);
    std::erase_if(name, [](char letter) { return letter < 'a' || letter > 'z'; });
    if (name == "plan" || name == "planid") columns.plan = at;
    if (name == "setup" || name == "setupnumber") columns.setup = at;
    if (contains(std::array{"minutes", "min", "actualminutes", "actualmin", "recordedminutes"}, name))
      columns.minutes = at;
    if (contains(std::array{"quantity", "qty", "batch"}, name)) columns.quantity = at;
    if (contains(std::array{"price", "unitprice", "priceperpart", "priceeach"}, name)) columns.price = at;
  }
  return columns;
}

/// 12.5, 12,5, 1.234,5 or 1,234.5.
std::optional<double> numberIn(std::string text) {
  if (text.find('.') != std::string::npos && text.find(',') != std::string::npos)
    std::erase(text, text.find('.') < text.find(',') ? '.' : ',');
  return parseNumber(text);
}

/// A number, or h:mm:ss.
std::optional<double> minutesIn(const std::string& text) {
  const size_t first = text.find(':'), last = text.rfind(':');
  if (first == last) return numberIn(text);
  const auto hours = parseNumber(text.substr(0, first)),
             minutes = parseNumber(text.substr(first + 1, last - first - 1)), rest = parseNumber(text.substr(last + 1));
  return hours && minutes && rest ? std::optional(*hours * 60 + *minutes + *rest / 60) : std::nullopt;
}

/// A number, with or without a currency's sign and spaces. Nothing for 1,234, which could be either.
std::optional<double> moneyIn(std::string text) {
  constexpr size_t thousandsDigits = 3;
  const size_t first = text.find_first_of("-0123456789"), last = text.find_last_of("0123456789");
  if (last == std::string::npos) return std::nullopt;
  text = text.substr(first, last - first + 1);
  std::erase_if(
      text, [](char letter) { return letter == ' ' || letter == '\'' || static_cast<unsigned char>(letter) > 127; });
  const bool isUnclear =
      !contains(text, '.') && contains(text, ',') && text.size() - text.rfind(',') - 1 == thousandsDigits;
  return isUnclear ? std::nullopt : numberIn(text);
}

/// The rows under the first header that names the plan and one other column.
class Sheet {
 public:
  Sheet(const std::string& text, size_t Columns::*value, std::string fileName, const char* code)
      : value_(value), fileName_(std::move(fileName)), code_(code) {
    if (isZip(text)) throw InputError(code, fileName_ + ": this is a workbook; save the sheet as CSV");
    for (const char separator : {',', ';', '\t', '|'}) {
      rows_ = rowsOf(text, separator);
      for (header_ = 0; header_ < rows_.size(); header_++) {
        columns = columnsIn(rows_[header_]);
        if (hasHeader()) return;
      }
    }
  }

  bool hasHeader() const { return columns.plan != SIZE_MAX && columns.*value_ != SIZE_MAX; }

  /// Without empty ones and totals.
  std::vector<Row> records(const char* valueName) const {
    if (!hasHeader())
      throw InputError(code_, fmt::format("{}: no header row names the columns plan and {}", fileName_, valueName));
    std::vector<Row> found;
    for (const Row& row : std::span(rows_).subspan(header_ + 1)) {
      const bool isTotal =
          lowercase(row.cell(0)).starts_with("total") || lowercase(row.cell(columns.plan)).starts_with("total");
      if (isTotal || (row.cell(columns.plan).empty() && row.cell(columns.*value_).empty())) continue;
      for (size_t extra = rows_[header_].cells.size(); extra < row.cells.size(); extra++)
        if (!row.cell(extra).empty())
          throw refusal(row, "the row has more cells than the header; put a number with a decimal comma in quotes");
      found.push_back(row);
    }
    return found;
  }

  InputError refusal(const Row& row, const std::string& message) const {
    return {code_, fmt::format("{}:{}: {}", fileName_, row.line, printable(message))};
  }

  int whole(const Row& row, size_t column, const char* what) const {
    const auto value = parseCount(row.cell(column), 1'000'000'000);
    if (!value) throw refusal(row, fmt::format("'{}' is not the number of {}", row.cell(column), what));
    return *value;
  }

  std::optional<int> wholeIfAny(const Row& row, size_t column, const char* what) const {
    return row.cell(column).empty() ? std::nullopt : std::optional(whole(row, column, what));
  }

  Columns columns;

 private:
  size_t Columns::*value_;
  std::string fileName_;
  const char* code_;
  std::vector<Row> rows_;
  size_t header_ = 0;
};

std::string textOf(std::string bytes) { return isZip(bytes) ? bytes : asUtf8Lines(std::move(bytes)); }

}  // namespace

std::vector<RecordedTime> readRecordedTimes(std::string bytes, const std::string& fileName) {
  const Sheet sheet(textOf(std::move(bytes)), &Columns::minutes, fileName, "bad_times");
  std::vector<RecordedTime> times;
  for (const Row& row : sheet.records("minutes")) {
    const int plan = sheet.whole(row, sheet.columns.plan, "a plan");
    const std::string cell = row.cell(sheet.columns.minutes);
    const auto minutes = minutesIn(cell);
    if (!minutes || *minutes < 1e-3 || *minutes > 1e7)
      throw sheet.refusal(row, fmt::format("'{}' is not a time in minutes", cell));
    times.push_back({plan, sheet.wholeIfAny(row, sheet.columns.setup, "a setup"), Minutes(*minutes), row.line,
                     contains(cell, ':')});
  }
  return times;
}

std::vector<PastPrice> readPastPrices(std::string bytes, const std::string& fileName) {
  const Sheet sheet(textOf(std::move(bytes)), &Columns::price, fileName, "bad_prices");
  std::vector<PastPrice> prices;
  for (const Row& row : sheet.records("price")) {
    const int plan = sheet.whole(row, sheet.columns.plan, "a plan");
    const std::string cell = row.cell(sheet.columns.price);
    const auto price = moneyIn(cell);
    if (!price || *price < 1e-3 || *price > 1e9)
      throw sheet.refusal(row, fmt::format("'{}' is not a clear price; write it as 1234.50", cell));
    prices.push_back({plan, sheet.wholeIfAny(row, sheet.columns.quantity, "parts"), *price, row.line});
  }
  return prices;
}

bool holdsOnlyPrices(std::string bytes) {
  if (isZip(bytes)) return false;
  const std::string text = asUtf8Lines(std::move(bytes));
  return Sheet(text, &Columns::price, "", "bad_prices").hasHeader() &&
         !Sheet(text, &Columns::minutes, "", "bad_times").hasHeader();
}

}  // namespace capp
