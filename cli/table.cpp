#include "cli/table.h"

#include <algorithm>

#include "recognition/base/text.h"

namespace capp {
namespace {

size_t widthOf(const std::string& text) {
  size_t width = 0;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool continues = (byte & 0xC0U) == 0x80, isWide = byte >= 0xE3 && byte <= 0xED;  // East Asian scripts
    width += continues ? 0 : isWide ? 2 : 1;
  }
  return width;
}

}  // namespace

std::string formatTable(const std::vector<TableRow>& rows, std::string_view indent) {
  std::vector<size_t> widths;
  std::vector<int> numbers;  // less the texts
  const bool hasHeadings = std::ranges::any_of(rows, [](const TableRow& row) { return row.size() > 1; });
  for (const TableRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    numbers.resize(widths.size());
    for (size_t at = 0; at < row.size() && row.size() > 1; at++) {
      widths[at] = std::max(widths[at], widthOf(printable(row[at])));
      if (!row[at].empty()) numbers[at] += parseNumber(row[at]) ? 2 : -1;
    }
  }
  std::string text;
  for (const TableRow& row : rows) {
    const bool isHeading = hasHeadings && row.size() == 1;
    std::string line(isHeading ? "" : indent);
    for (size_t at = 0; at < row.size(); at++) {
      const std::string cell = printable(row[at]), padding(row.size() == 1 ? 0 : widths[at] - widthOf(cell), ' ');
      line += (numbers[at] > 0 ? padding + cell : cell + padding) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string csvCell(std::string_view text, bool isText) {
  const std::string_view start = trimmed(text).substr(0, 1);
  std::string cell(
      isText && !start.empty() && (start.find_first_of("=+-@") == 0 || text.find_first_of("\t\r") == 0) ? "'" : "");
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\t\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace capp
