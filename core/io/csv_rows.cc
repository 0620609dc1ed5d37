#include "core/io/csv_rows.h"

#include <algorithm>
#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/text.h"

namespace unmix {
namespace {

// A comma may be a decimal mark, one to a cell, and a name may hold any of the
// three. So the comma wins only if it is well ahead.
char GuessSeparator(absl::string_view line) {
  size_t tabs = 0;
  size_t semicolons = 0;
  size_t commas = 0;
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    tabs += static_cast<size_t>(c == '\t');
    semicolons += static_cast<size_t>(c == ';');
    commas += static_cast<size_t>(c == ',');
  }
  const size_t others = std::max(tabs, semicolons);
  if (others == 0 || commas > 3 * others + 1) return ',';
  return tabs >= semicolons ? '\t' : ';';
}

}  // namespace

absl::StatusOr<bool> CsvRows::Next(std::vector<std::string>& cells) {
  while (true) {
    UNMIX_ASSIGN_OR_RETURN(const auto line, lines_.Next());
    if (!line) return false;
    line_number_ = lines_.line_number();
    if (Trim(*line).empty()) continue;
    if (separator_ == '\0') {
      if (line->size() == 5 && absl::StartsWithIgnoreCase(*line, "sep=")) {
        separator_ = line->back();
        continue;
      }
      separator_ = GuessSeparator(*line);
    }
    UNMIX_RETURN_IF_ERROR(Split(*line, cells));
    if (!std::ranges::all_of(cells, &std::string::empty)) return true;
  }
}

absl::Status CsvRows::Split(absl::string_view line,
                            std::vector<std::string>& cells) {
  cells.clear();
  while (true) {
    std::string cell;
    const size_t start = line.find_first_not_of(' ');
    if (start != absl::string_view::npos && line[start] == '"') {
      line.remove_prefix(start + 1);
      while (true) {
        const size_t quote = line.find('"');
        absl::StrAppend(&cell, line.substr(0, quote));
        if (quote != absl::string_view::npos) {
          line.remove_prefix(quote + 1);
          if (!absl::StartsWith(line, "\"")) break;
          cell += '"';
          line.remove_prefix(1);
          continue;
        }
        UNMIX_ASSIGN_OR_RETURN(const auto next, lines_.Next());
        if (!next || cell.size() > LineReader::kMaxLineBytes) {
          return MalformedFileError(absl::StrCat(
              lines_.Place(line_number_), ", column ", cells.size() + 1,
              ": the quote that opens here never closes. Close or remove it."));
        }
        cell += '\n';
        line = *next;
      }
    }
    const size_t end = line.find(separator_);
    absl::StrAppend(&cell, line.substr(0, end));
    cells.emplace_back(Trim(cell));
    if (end == absl::string_view::npos) return absl::OkStatus();
    line.remove_prefix(end + 1);
  }
}

}  // namespace unmix
