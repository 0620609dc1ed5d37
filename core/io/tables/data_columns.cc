#include "core/io/tables/data_columns.h"

#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_line.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// The columns that `list` names. Its entries are parted by semicolons, or by
// commas where they name no column as they are, and * stands for any text.
absl::StatusOr<std::set<size_t>> ColumnsNamed(absl::string_view list,
                                              absl::string_view option,
                                              const RowOrigin& origin,
                                              const TableLayout& layout) {
  std::set<size_t> columns;
  const auto add = [&](absl::string_view name) {
    const std::string pattern = absl::StrReplaceAll(
        Trim(name), {{"\\", "\\\\"}, {"[", "\\["}, {"?", "\\?"}});
    bool found = false;
    for (size_t column = 0; column < layout.header.size(); ++column) {
      if (fnmatch(pattern.c_str(), layout.header[column].c_str(),
                  FNM_CASEFOLD) != 0)
        continue;
      found = true;
      if (std::ranges::count(layout.name_columns, column) == 0)
        columns.insert(column);
    }
    return found;
  };
  for (const absl::string_view entry :
       absl::StrSplit(list, ';', absl::SkipWhitespace())) {
    if (add(entry)) continue;
    for (const absl::string_view name :
         absl::StrSplit(entry, ',', absl::SkipWhitespace())) {
      if (!add(name))
        return OptionConflictError(absl::StrCat(
            origin.name, ": ", option, " names ", Quoted(Trim(name)),
            ", which is no column of it. Write the name as in its header."));
    }
  }
  return columns;
}

struct NamedColumns {
  std::set<size_t> kept;
  std::set<size_t> dropped;
};

absl::StatusOr<NamedColumns> NamedColumnsOf(const RowOrigin& origin,
                                            const TableFormat& format,
                                            const TableLayout& layout) {
  NamedColumns named;
  UNMIX_ASSIGN_OR_RETURN(
      named.kept,
      ColumnsNamed(format.keep_columns, "keep_columns", origin, layout));
  UNMIX_ASSIGN_OR_RETURN(
      named.dropped,
      ColumnsNamed(format.drop_columns, "drop_columns", origin, layout));
  return named;
}

std::string QuotedList(std::vector<std::string> names) {
  for (std::string& name : names) name = Quoted(name);
  return ShortList(names);
}

class ColumnJudge {
 public:
  ColumnJudge(const std::vector<size_t>& candidates, std::span<const Row> body,
              const TableLayout& layout)
      : body_(body), samples_in_columns_(layout.samples_in_columns) {
    std::map<std::string, int> series;
    for (const size_t index : candidates) {
      const absl::string_view title =
          layout.header.empty() ? absl::string_view() : layout.header[index];
      const CellLine cells(body, index);
      if (!layout.header.empty() && title.empty() && cells.filled() == 0)
        continue;
      columns_.push_back(
          {index, title,
           cells.MostlyText() && (cells.filled() > 1 || body.size() > 1)});
      ++series[WithoutDigits(title)];
    }
    for (Column& column : columns_)
      column.in_series = series[WithoutDigits(column.title)];
    JudgeByNames();
    if (samples_in_columns_) KeepReplicates();
    JudgeStretches();
  }

  struct Column {
    size_t index = 0;
    absl::string_view title;
    bool is_text = false;
    // The columns whose titles differ from its own by a number at most.
    int in_series = 1;
    bool is_annotation = false;
    // It is kept, but may be one.
    bool is_doubtful = false;
  };

  const std::vector<Column>& columns() const { return columns_; }

 private:
  using Stretch = std::span<Column>;

  static std::string WithoutDigits(absl::string_view title) {
    std::string rest(title);
    std::erase_if(rest, absl::ascii_isdigit);
    return rest;
  }

  void JudgeByNames() {
    // "SD_1" to "SD_3" are rats, and "sd1" and "sd2" the deviations of two
    // classes.
    constexpr int kMinSeries = 3;
    // Of the titles. The few that are then no place on the axis are
    // annotations.
    constexpr double kAxisShare = 0.8;
    constexpr int kMinAxisColumns = 10;
    const auto on_axis = std::ranges::count_if(
        columns_, [](const Column& one) { return IsNumberCell(one.title); });
    const bool has_axis = !samples_in_columns_ && on_axis >= kMinAxisColumns &&
                          static_cast<double>(on_axis) >
                              kAxisShare * static_cast<double>(columns_.size());
    for (Column& column : columns_) {
      const bool is_numbered =
          column.in_series >= kMinSeries &&
          std::ranges::any_of(column.title, absl::ascii_isdigit);
      column.is_annotation =
          column.is_text ||
          (!IsNumberCell(column.title) && !is_numbered &&
           (has_axis || (samples_in_columns_ ? DescribesFeatures(column.title)
                                             : DescribesSamples(column.title) ||
                                                   IsMark(column))));
    }
  }

  // Ones for the samples that are QCs, or blanks.
  bool IsMark(const Column& column) const {
    return IsOneOf(NormalKey(column.title), " qc blank ") &&
           std::ranges::all_of(
               CellLine(body_, column.index).numbers(),
               [](double value) { return value == 0 || value == 1; });
  }

  // "SD_a" beside "WT_a" is more likely a rat than a deviation.
  void KeepReplicates() {
    const auto ending = [](const Column& column) {
      const size_t cut = column.title.find_last_of("_-. ");
      return cut == absl::string_view::npos ? "" : column.title.substr(cut);
    };
    std::set<absl::string_view> endings;
    for (const Column& column : columns_) {
      // A replicate's mark is a number or a letter.
      const absl::string_view own = ending(column);
      if (!column.is_annotation &&
          (own.size() == 2 ||
           (own.size() > 2 && absl::ascii_isdigit(own.back()))))
        endings.insert(own);
    }
    for (Column& column : columns_) {
      if (!column.is_annotation || column.is_text ||
          !endings.contains(ending(column)))
        continue;
      column.is_annotation = false;
      column.is_doubtful = true;
    }
  }

  // The data stand side by side, but for summaries after each class. So the
  // longest stretch of columns without an annotation's name is data, and shows
  // what the others must be like.
  void JudgeStretches() {
    std::vector<Stretch> stretches;
    for (auto begin = columns_.begin(); begin != columns_.end();) {
      begin = std::ranges::find(begin, columns_.end(), false,
                                &Column::is_annotation);
      const auto end = std::ranges::find(begin, columns_.end(), true,
                                         &Column::is_annotation);
      if (begin != end) stretches.emplace_back(begin, end);
      begin = end;
    }
    if (stretches.empty()) return;
    const Stretch longest = *std::ranges::max_element(
        stretches.rbegin(), stretches.rend(), {}, &Stretch::size);
    LearnFrom(longest);
    for (const Stretch stretch : stretches) {
      if (stretch.data() == longest.data()) continue;
      // One by itself, among annotations, needs more than values that would do.
      const bool stands_out = stretch.size() == 1 && longest.size() > 1;
      const bool is_data =
          std::ranges::any_of(
              stretch,
              [&](const Column& one) { return IsNamedLikeData(one); }) ||
          ((!stands_out || !samples_in_columns_) &&
           !std::ranges::all_of(
               stretch, [&](const Column& one) { return IsUnlikeData(one); }));
      for (Column& column : stretch) column.is_annotation = !is_data;
      if (is_data) JudgeEnds(stretch);
      if (stands_out && !IsNamedLikeData(stretch[0]))
        stretch[0].is_doubtful = true;
    }
    JudgeEnds(longest);
  }

  void LearnFrom(Stretch data) {
    // From its middle. More tell nothing new.
    constexpr size_t kMaxColumns = 50;
    const size_t count = std::min(data.size(), kMaxColumns);
    std::vector<double> levels;
    size_t whole = 0;
    for (const Column& column :
         data.subspan((data.size() - count) / 2, count)) {
      const CellLine cells(body_, column.index);
      levels.push_back(LevelOf(cells));
      whole += static_cast<size_t>(cells.AllWhole());
    }
    usual_level_ = Median(levels);
    are_whole_ = 2 * whole >= count;
  }

  static double LevelOf(const CellLine& cells) {
    return Quantile(cells.numbers(), 0.75);
  }

  bool IsNamedLikeData(const Column& column) const {
    return column.title.empty() || IsNumberCell(column.title) ||
           (column.in_series > 1 &&
            std::ranges::any_of(column.title, absl::ascii_isdigit)) ||
           (samples_in_columns_
                ? LooksLikeSample(column.title) ||
                      TypeNamed(column.title) != SampleType::kSample
                : LooksLikeFeature(column.title));
  }

  bool IsUnlikeData(const Column& column) const {
    // Samples of one study differ less, but for blanks. Features differ more.
    constexpr double kMaxFold = 30;
    const CellLine cells(body_, column.index);
    const double level = LevelOf(cells);
    return level != 0 &&
           ((cells.AllWhole() && !are_whole_) ||
            (samples_in_columns_ && (kMaxFold * level < usual_level_ ||
                                     level > kMaxFold * usual_level_)));
  }

  // An annotation that has no known name comes first or last.
  void JudgeEnds(Stretch stretch) {
    // Fewer values may be constant, or count up, by chance.
    constexpr size_t kMinValues = 5;
    const auto judge = [&](Column& column) {
      if (IsNamedLikeData(column)) return false;
      const CellLine cells(body_, column.index);
      if (cells.filled() < kMinValues) return false;
      const bool is_unlike = IsUnlikeData(column);
      column.is_annotation =
          stretch.size() > 2 &&
          (cells.IsPermutation() || (is_unlike && cells.IsConstant()));
      column.is_doubtful = column.is_doubtful || is_unlike;
      return is_unlike || column.is_annotation;
    };
    const auto first = std::ranges::find_if_not(stretch, judge);
    for (auto last = stretch.end(); last != first && judge(*--last);) {
    }
  }

  std::span<const Row> body_;
  bool samples_in_columns_;
  std::vector<Column> columns_;
  double usual_level_ = 0;
  bool are_whole_ = true;
};

}  // namespace

absl::Status ChooseDataColumns(const std::vector<size_t>& candidates,
                               std::span<const Row> body,
                               const RowOrigin& origin,
                               const TableFormat& format, TableLayout& layout) {
  UNMIX_ASSIGN_OR_RETURN(const NamedColumns named,
                         NamedColumnsOf(origin, format, layout));
  std::vector<std::string> left_out;
  std::vector<std::string> doubtful;
  const ColumnJudge judge(candidates, body, layout);
  for (const ColumnJudge::Column& column : judge.columns()) {
    const std::string title =
        layout.header.empty()
            ? absl::StrCat("column_", layout.data_columns.size() + 1)
            : std::string(column.title);
    const bool is_named = named.kept.contains(column.index) ||
                          named.dropped.contains(column.index);
    if (is_named ? !named.dropped.contains(column.index)
                 : !column.is_annotation) {
      layout.data_columns.push_back(column.index);
      layout.data_names.push_back(title);
      if (column.is_doubtful && !is_named) doubtful.push_back(title);
      continue;
    }
    if (!layout.samples_in_columns) {
      // MetaboAnalyst's second column is the class, whatever it is called.
      const bool is_class = column.is_text && !DescribesSamples(title) &&
                            !layout.name_columns.empty() &&
                            column.index == layout.name_columns[0] + 1 &&
                            !CellLine(body, column.index).AllDistinct();
      layout.description_columns.push_back(column.index);
      if (layout.descriptions.emplace_back(SampleDescription{title, is_class})
              .label() != nullptr)
        continue;
    }
    layout.left_out.push_back(title);
    if (!is_named && (layout.samples_in_columns || !DescribesInjections(title)))
      left_out.push_back(title);
  }
  // A program's own columns are no news.
  if (!left_out.empty() && layout.dialect == Dialect::kPlain)
    layout.warnings.push_back(absl::StrCat(
        origin.name, ": columns of text or annotations that were left out: ",
        QuotedList(left_out), ". --keep-columns takes one as data."));
  if (!doubtful.empty())
    layout.warnings.push_back(absl::StrCat(
        origin.name, ": columns that were taken for ",
        layout.samples_in_columns ? "samples" : "features",
        ", although they may be annotations: ", QuotedList(doubtful),
        ". --drop-columns leaves one out, and --keep-columns ends "
        "this warning."));
  return absl::OkStatus();
}

absl::Status ApplyNamedColumns(const RowOrigin& origin,
                               const TableFormat& format, TableLayout& layout) {
  UNMIX_ASSIGN_OR_RETURN(const NamedColumns named,
                         NamedColumnsOf(origin, format, layout));
  std::map<size_t, std::string> names;
  for (const size_t column : named.kept) names[column] = layout.header[column];
  for (size_t i = 0; i < layout.data_columns.size(); ++i)
    names[layout.data_columns[i]] = layout.data_names[i];
  layout.data_columns.clear();
  layout.data_names.clear();
  for (auto& [column, name] : names) {
    if (named.dropped.contains(column)) continue;
    layout.data_columns.push_back(column);
    layout.data_names.push_back(std::move(name));
  }
  return absl::OkStatus();
}

}  // namespace unmix
