#pragma once

#include <string>
#include <vector>

namespace capp {

using TableRow = std::vector<std::string>;

/// Columns padded to one width; a column of numbers is set to the right. A row of one cell is a heading.
std::string formatTable(const std::vector<TableRow>& rows, std::string_view indent = "");
/// One cell of CSV. A text cell that a spreadsheet would run as a formula is led by an apostrophe.
std::string csvCell(std::string_view text, bool isText);

}  // namespace capp
