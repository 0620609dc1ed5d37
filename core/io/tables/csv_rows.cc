// Delimited text: guesses the separator, and splits the lines into cells.

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/line_reader.h"
#include "core/io/tables/rows.h"

namespace unmix {
namespace {

struct Line {
  int64_t number;
  std::string text;
};

// How many of `separator` a line usually has outside quotes. Titles and notes
// have fewer, so it is the count two thirds of the way up.
size_t UsualCount(const std::deque<Line>& lines, char separator) {
  std::vector<size_t> counts;
  bool quoted = false;
  for (const Line& line : lines) {
    if (Trim(line.text).empty()) continue;
    if (!quoted) counts.push_back(0);
    char before = ',';
    for (const char c : line.text) {
      // As an inch sign, a quote opens nothing.
      if (c == '"' && (quoted || absl::StrContains(",;\t| \"", before)))
        quoted = !quoted;
      counts.back() += static_cast<size_t>(c == separator && !quoted);
      before = c;
    }
  }
  std::ranges::sort(counts);
  return counts.empty() ? 0 : counts[2 * counts.size() / 3];
}

// Whether commas part the header and each line under it alike, while the header
// has no semicolon. Those are then in the names, as in "SM 34:1;O2".
bool HasHeaderOfCommas(const std::deque<Line>& lines, size_t commas) {
  const auto fits = [&](const Line& line) {
    return Trim(line.text).empty() || UsualCount({line}, ',') == commas;
  };
  const auto first = std::ranges::find_if(lines, [](const Line& line) {
    return absl::StrContains(line.text, ';');
  });
  return commas > 0 && first != lines.begin() &&
         absl::StrContains((first - 1)->text, ',') &&
         std::all_of(first - 1, lines.end(), fits);
}

// A comma may be a decimal mark, one to a cell, and a name may hold any of
// them. So the comma wins only if it is well ahead.
char GuessSeparator(const std::deque<Line>& lines) {
  // Room for a decimal comma in each cell, and for names that hold several.
  constexpr int kMaxCommasPerSeparator = 3;
  const size_t commas = UsualCount(lines, ',');
  const size_t tabs = UsualCount(lines, '\t');
  const size_t semicolons =
      HasHeaderOfCommas(lines, commas) ? 0 : UsualCount(lines, ';');
  if (const size_t others = std::max(tabs, semicolons);
      others > 0 && commas <= kMaxCommasPerSeparator * others + 1)
    return tabs >= semicolons ? '\t' : ';';
  if (const size_t bars = UsualCount(lines, '|');
      bars > 0 && (commas == 0 || (bars > 1 && commas <= bars + 1)))
    return '|';
  const bool by_spaces = commas == 0 && UsualCount(lines, ' ') > 0 &&
                         std::ranges::any_of(lines, [](const Line& line) {
                           const absl::string_view text = Trim(line.text);
                           return absl::StrContains(text, ' ') &&
                                  ParseNumber(text.substr(text.rfind(' ')));
                         });
  return by_spaces ? ' ' : ',';
}

class CsvSplitter {
 public:
  explicit CsvSplitter(LineReader& lines) : lines_(lines) {}

  // Looks ahead for the separator, unless a "sep=" line names it.
  absl::Status Start() {
    // Enough lines to outvote the titles, or fewer if they are very long.
    constexpr size_t kLinesAhead = 30;
    constexpr size_t kBytesAhead = 4 << 20;
    for (size_t bytes = 0; ahead_.size() < kLinesAhead &&
                           (bytes < kBytesAhead || ahead_.size() < 2);) {
      UNMIX_ASSIGN_OR_RETURN(const auto line, lines_.Next());
      if (!line) break;
      if (ahead_.empty() && Trim(*line).empty()) continue;
      if (ahead_.empty() && line->size() == 5 &&
          absl::StartsWithIgnoreCase(*line, "sep=")) {
        separator_ = line->back();
        return absl::OkStatus();
      }
      ahead_.push_back({lines_.line_number(), std::string(*line)});
      bytes += line->size();
    }
    separator_ = GuessSeparator(ahead_);
    return absl::OkStatus();
  }

  // False at the end of the file.
  absl::StatusOr<bool> Next(Row& row) {
    do {
      UNMIX_ASSIGN_OR_RETURN(const auto line, NextLine());
      if (!line) return false;
      row.number = current_.number;
      row.fraction = lines_.fraction();
      UNMIX_RETURN_IF_ERROR(Split(*line, row));
    } while (std::ranges::all_of(row.cells, &std::string::empty));
    return true;
  }

 private:
  absl::StatusOr<std::optional<absl::string_view>> NextLine() {
    if (ahead_.empty()) {
      auto line = lines_.Next();
      current_.number = lines_.line_number();
      return line;
    }
    current_ = std::move(ahead_.front());
    ahead_.pop_front();
    return current_.text;
  }

  // `line` begins after the opening quote, and is left after the closing one.
  absl::Status Unquote(absl::string_view& line, Row& row) {
    std::string& cell = row.cells.back();
    while (true) {
      const size_t quote = line.find('"');
      absl::StrAppend(&cell, line.substr(0, quote));
      if (quote != absl::string_view::npos) {
        line.remove_prefix(quote + 1);
        if (!absl::ConsumePrefix(&line, "\"")) return absl::OkStatus();
        cell += '"';
        continue;
      }
      UNMIX_ASSIGN_OR_RETURN(const auto next, NextLine());
      if (!next || cell.size() > kMaxLineBytes) {
        return MalformedFileError(absl::StrCat(
            lines_.Place(row.number), ", column ", row.cells.size(),
            ": the quote that opens here never closes. Close or remove it."));
      }
      cell += '\n';
      line = *next;
    }
  }

  absl::Status Split(absl::string_view line, Row& row) {
    row.cells.clear();
    // NumPy writes its header as a comment.
    if (separator_ == ' ') line = Trim(absl::StripPrefix(line, "# "));
    while (row.cells.size() < kMaxCellsPerRow) {
      line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
      std::string& cell = row.cells.emplace_back();
      if (absl::ConsumePrefix(&line, "\""))
        UNMIX_RETURN_IF_ERROR(Unquote(line, row));
      const size_t end = line.find(separator_);
      cell = std::string(cell.empty()
                             ? Trim(line.substr(0, end))
                             : Trim(absl::StrCat(cell, line.substr(0, end))));
      // As WriteRow() guards what a spreadsheet would run.
      if (cell.size() > 1 && cell[0] == '\'' &&
          absl::StrContains("=+-@", cell[1]))
        cell.erase(0, 1);
      if (end == absl::string_view::npos) return absl::OkStatus();
      line.remove_prefix(end + 1);
    }
    return MalformedFileError(absl::StrCat(
        lines_.Place(row.number), ": the row has over ", kMaxCellsPerRow,
        " cells. Check the line ends, or bin the columns."));
  }

  LineReader& lines_;
  char separator_ = ',';
  std::deque<Line> ahead_;
  Line current_ = {0, ""};
};

}  // namespace

absl::Status ReadCsvRows(const InputFile& file, const TableFormat& format,
                         Context& context, RowOrigin& origin, RowSink sink) {
  UNMIX_ASSIGN_OR_RETURN(
      LineReader lines,
      LineReader::Open(file, "reading a table", context, format.encoding));
  origin = {file.name};
  CsvSplitter splitter(lines);
  UNMIX_RETURN_IF_ERROR(splitter.Start());
  for (Row row;;) {
    UNMIX_ASSIGN_OR_RETURN(const bool found, splitter.Next(row));
    if (!found) break;
    UNMIX_RETURN_IF_ERROR(sink(row));
  }
  origin.warnings = lines.warnings();
  return absl::OkStatus();
}

}  // namespace unmix
