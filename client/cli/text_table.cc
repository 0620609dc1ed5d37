#include "client/cli/text_table.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "client/cpp/text.h"

namespace unmix::cli {
namespace {

bool StartsCharacter(char byte) { return (byte & 0xC0) != 0x80; }

size_t Characters(absl::string_view text) {
  return std::ranges::count_if(text, StartsCharacter);
}

}  // namespace

std::string Shortened(absl::string_view text, size_t max_characters) {
  std::string printable = client::Printable(text);
  if (Characters(printable) <= max_characters) return printable;
  size_t end = 0;
  for (size_t kept = 0;
       !StartsCharacter(printable[end]) || ++kept + 3 <= max_characters;)
    ++end;
  return printable.substr(0, end) + "...";
}

std::string FormatTable(absl::string_view alignment,
                        const std::vector<std::vector<std::string>>& rows) {
  std::vector<size_t> widths(alignment.size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], Characters(client::Printable(row[i])));
  }
  std::string table;
  for (const auto& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = client::Printable(row[i]);
      const std::string padding(widths[i] - Characters(cell), ' ');
      line += (alignment[i] == 'r' ? padding + cell : cell + padding) + "  ";
    }
    absl::StripTrailingAsciiWhitespace(&line);
    table += line + '\n';
  }
  return table;
}

}  // namespace unmix::cli
