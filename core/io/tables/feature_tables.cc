// The feature tables of studies and of other programs. All have a row for each
// feature.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_line.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/data_columns.h"
#include "core/io/tables/table_layout.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

// Tries one row as the header of each program's feature table.
class FeatureTableHeader {
 public:
  FeatureTableHeader(std::span<const Row> head, size_t index)
      : head_(head), index_(index) {
    layout_.samples_in_columns = true;
    layout_.header = head[index].cells;
    layout_.first_number = head[index].number;
    layout_.first_data = index + 1;
    std::vector<std::string>& header = layout_.header;
    while (header.back().empty()) header.pop_back();
    // R writes no name over the row names.
    if (index + 1 < head.size() &&
        head[index + 1].cells.size() == head[index].cells.size() + 1 &&
        !head[index + 1].cells.back().empty())
      header.insert(header.begin(), "");
    layout_.width = header.size();
    for (const std::string& cell : header) keys_.push_back(NormalKey(cell));
  }

  absl::StatusOr<std::optional<TableLayout>> Recognise(
      const RowOrigin& origin, const TableFormat& format) {
    if (!AsStudyAreas() && !AsMsDial() && !AsMzmine() &&
        !AsCompoundDiscoverer() && !AsProgenesis() && !AsXcms() &&
        !AsMetaboLights())
      return std::nullopt;
    // A row of units has no number.
    if (!layout_.is_study_areas && index_ + 2 < head_.size() &&
        std::ranges::none_of(head_[index_ + 1].cells, IsNumberCell))
      ++layout_.first_data;
    UNMIX_RETURN_IF_ERROR(ChooseDataColumns(
        unmarked_, head_.subspan(layout_.first_data), origin, format, layout_));
    UNMIX_RETURN_IF_ERROR(ApplyNamedColumns(origin, format, layout_));
    for (const auto& [row, title] : descriptions_)
      layout_.DescribeByRow(row, title);
    layout_.left_out.clear();
    std::vector<bool> used(layout_.width);
    for (const size_t column : layout_.name_columns) used[column] = true;
    for (const size_t column : layout_.data_columns) used[column] = true;
    for (size_t column = 0; column < layout_.width; ++column) {
      if (!used[column] && !keys_[column].empty())
        layout_.left_out.push_back(layout_.header[column]);
    }
    return std::move(layout_);
  }

 private:
  // The width if there is none.
  size_t Find(absl::string_view key) const {
    return std::ranges::find(keys_, key) - keys_.begin();
  }
  bool Has(absl::string_view key) const { return Find(key) < keys_.size(); }

  void NameRowsBy(std::initializer_list<absl::string_view> keys) {
    for (const absl::string_view key : keys) {
      if (Has(key)) layout_.name_columns.push_back(Find(key));
    }
  }

  void AddSample(size_t column, absl::string_view name) {
    layout_.data_columns.push_back(column);
    layout_.data_names.emplace_back(name);
  }

  bool AsStudyAreas() {
    const size_t names = Find(NormalKey(kAreasCorner));
    if (names == layout_.width) return false;
    layout_.is_study_areas = true;
    layout_.name_columns = {names};
    for (size_t column = 0; column < layout_.width; ++column) {
      const auto holds = [&](auto kind) {
        return std::ranges::any_of(
            head_.subspan(index_ + 1),
            [&](const Row& row) { return kind(CellOf(row, column)); });
      };
      if (column == names) continue;
      // Someone may have added remarks.
      if (holds(IsNumberCell) || !holds(std::not_fn(IsMissingCell)))
        AddSample(column, layout_.header[column]);
    }
    return !layout_.data_columns.empty();
  }

  // Four rows above the header describe the samples, which come last but for
  // each class's mean and deviation.
  bool AsMsDial() {
    if (!Has("averagertmin") || !(Has("alignmentid") || Has("fill")))
      return false;
    layout_.dialect = Dialect::kMsDial;
    NameRowsBy({"alignmentid", "averagemz", "quantmass", "averagertmin"});
    size_t last_annotation = std::min(Find("msmsspectrum"), Find("eispectrum"));
    const auto title_of = [](const Row& row) {
      return std::ranges::find_if_not(row.cells, &std::string::empty);
    };
    for (const Row& row : head_.first(index_)) {
      if (NormalKey(*title_of(row)) == "class")
        last_annotation = title_of(row) - row.cells.begin();
    }
    for (size_t column = last_annotation + 1; column < layout_.width;
         ++column) {
      if (std::ranges::any_of(head_.first(index_), [&](const Row& row) {
            return CellOf(row, column) == "Average" ||
                   CellOf(row, column) == "Stdev";
          }))
        continue;
      AddSample(column, layout_.header[column]);
    }
    for (const Row& row : head_.first(index_)) {
      if (DescribesSamples(*title_of(row)))
        descriptions_.emplace_back(row, *title_of(row));
    }
    return !layout_.data_columns.empty();
  }

  // The export for GNPS, or the full feature table. Areas are preferred to
  // heights.
  bool AsMzmine() {
    for (const auto& [prefix, suffix] : {std::pair("", " Peak area"),
                                         {"", " Peak height"},
                                         {"datafile:", ":area"},
                                         {"datafile:", ":height"}}) {
      for (size_t column = 0; column < layout_.width; ++column) {
        absl::string_view name = layout_.header[column];
        if (absl::ConsumePrefix(&name, prefix) &&
            absl::EndsWithIgnoreCase(name, suffix))
          AddSample(column, name.substr(0, name.size() - std::strlen(suffix)));
      }
      if (layout_.data_columns.empty()) continue;
      if (!Has("rowid") && !Has("rowmz") && !Has("mz")) break;
      layout_.dialect = Dialect::kMzmine;
      NameRowsBy({"rowid", "rowmz", "rowretentiontime", "id", "mz", "rt"});
      return true;
    }
    layout_.data_columns.clear();
    layout_.data_names.clear();
    return false;
  }

  // After npeaks come, under the names of the classes, the numbers of their
  // samples with a peak. Together they are at most npeaks.
  size_t EndOfClassCounts(size_t npeaks) const {
    size_t end = layout_.width;
    for (const Row& row : head_.subspan(index_ + 1)) {
      double left = ParseNumber(CellOf(row, npeaks)).value_or(0);
      for (size_t column = npeaks + 1; column < end; ++column) {
        const double count = ParseNumber(CellOf(row, column)).value_or(-1);
        left -= count;
        if (count < 0 || count != std::round(count) || left < 0) end = column;
      }
    }
    return end;
  }

  bool AsXcms() {
    if (!Has("npeaks") || !Has("mzmin")) return false;
    layout_.dialect = Dialect::kXcms;
    if (Has("name")) {
      NameRowsBy({"name"});
    } else {
      if (keys_[0].empty()) layout_.name_columns.push_back(0);
      NameRowsBy({"mzmed", "mz", "rtmed", "rt"});
    }
    JudgeFrom(EndOfClassCounts(Find("npeaks")));
    return true;
  }

  // A sample is "Area: name.raw (F1)". Areas are preferred to normalized ones.
  bool AsCompoundDiscoverer() {
    if (!Has("rtmin") && !Has("calcmw") && !Has("molecularweight"))
      return false;
    for (const absl::string_view prefix : {"Area: ", "Norm. Area: "}) {
      for (size_t column = 0; column < layout_.width; ++column) {
        if (absl::string_view name = layout_.header[column];
            absl::ConsumePrefix(&name, prefix))
          AddSample(column, name.substr(0, name.rfind(" (F")));
      }
      if (layout_.data_columns.empty()) continue;
      layout_.dialect = Dialect::kCompoundDiscoverer;
      NameRowsBy({"name",
                  Has("mz")       ? "mz"
                  : Has("calcmw") ? "calcmw"
                                  : "molecularweight",
                  "rtmin"});
      return true;
    }
    return false;
  }

  // Two rows above the header, a title begins each block of samples, and the
  // row between has each class over its first sample. Raw abundances are
  // preferred.
  bool AsProgenesis() {
    if (index_ == 0 || !(Has("compound") || Has("mz"))) return false;
    for (const absl::string_view block :
         {"rawabundance", "normalisedabundance", "normalizedabundance"}) {
      const std::vector<std::string>& titles =
          head_[index_ - std::min<size_t>(index_, 2)].cells;
      size_t column =
          std::ranges::find(titles, block, NormalKey) - titles.begin();
      if (column == titles.size()) continue;
      Row classes = head_[index_ - 1];
      classes.cells.resize(layout_.width);
      for (const size_t first = column;
           column < layout_.width &&
           (column == first || column >= titles.size() ||
            titles[column].empty()) &&
           !CellLine(head_.subspan(index_ + 1), column).MostlyText() &&
           keys_[column] != "acceptedcompoundid";
           ++column) {
        AddSample(column, layout_.header[column]);
        if (column > first && classes.cells[column].empty())
          classes.cells[column] = classes.cells[column - 1];
      }
      if (index_ > 1) descriptions_.emplace_back(std::move(classes), "class");
      layout_.dialect = Dialect::kProgenesis;
      NameRowsBy({Has("compound") ? "compound" : "mz"});
      return true;
    }
    return false;
  }

  // A metabolite assignment file, of MS or NMR.
  bool AsMetaboLights() {
    if (!Has("metaboliteidentification") || !Has("databaseidentifier"))
      return false;
    layout_.dialect = Dialect::kMetaboLights;
    NameRowsBy({"metaboliteidentification", "masstocharge", "retentiontime"});
    size_t first = Find("metaboliteidentification") + 1;
    for (size_t column = first; column < layout_.width; ++column) {
      if (keys_[column].starts_with("smallmoleculeabundance"))
        first = column + 1;
    }
    JudgeFrom(first);
    return true;
  }

  void JudgeFrom(size_t column) {
    for (; column < layout_.width; ++column) {
      if (std::ranges::count(layout_.name_columns, column) == 0)
        unmarked_.push_back(column);
    }
  }

  std::span<const Row> head_;
  size_t index_;
  TableLayout layout_;
  std::vector<std::string> keys_;
  // Where the program does not mark its samples, the columns that they are
  // among.
  std::vector<size_t> unmarked_;
  // Rows that describe the samples, with their titles.
  std::vector<std::pair<Row, std::string>> descriptions_;
};

}  // namespace

absl::StatusOr<std::optional<TableLayout>> RecogniseFeatureTable(
    std::span<const Row> head, const RowOrigin& origin,
    const TableFormat& format) {
  // MS-DIAL puts four rows above its header, and a user may add titles.
  constexpr size_t kMaxRowsAbove = 12;
  // No study has as many samples. A wider table has its features across.
  constexpr size_t kMaxColumns = 100'000;
  for (size_t i = 0; i < std::min(head.size(), kMaxRowsAbove) &&
                     head[i].cells.size() <= kMaxColumns;
       ++i) {
    if (auto layout = FeatureTableHeader(head, i).Recognise(origin, format);
        !layout.ok() || *layout)
      return layout;
  }
  return std::nullopt;
}

}  // namespace unmix
