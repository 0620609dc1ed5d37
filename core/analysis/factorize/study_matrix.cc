#include "core/analysis/factorize/study_matrix.h"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/factorize/factor_tables.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/nmf/algebra/projection.h"
#include "core/study/area_table.h"

namespace unmix {

size_t SetAsideBlanksAndQcs(Table& matrix, std::vector<StudySample>& samples,
                            std::vector<std::string>& warnings) {
  // As clustering takes.
  constexpr size_t kMinSamples = 3;
  std::vector<size_t> rows;
  size_t qcs = 0;
  std::vector<std::string> empty_qcs;
  for (const SampleType type : {SampleType::kSample, SampleType::kQc}) {
    for (size_t i = 0; i < samples.size(); ++i) {
      if (samples[i].type != type) continue;
      if (type == SampleType::kQc &&
          std::ranges::all_of(matrix.row(i),
                              [](double value) { return std::isnan(value); })) {
        empty_qcs.push_back(Quoted(matrix.row_names[i]));
        continue;
      }
      rows.push_back(i);
      qcs += static_cast<size_t>(type == SampleType::kQc);
    }
  }
  const size_t blanks = samples.size() - rows.size() - empty_qcs.size();
  if (rows.size() - qcs == samples.size()) return 0;
  std::vector<size_t> columns;
  std::vector<double> areas(matrix.rows());
  for (size_t j = 0; j < matrix.columns(); ++j) {
    for (size_t i = 0; i < areas.size(); ++i) areas[i] = matrix.at(i, j);
    if (!(BlankRatioOf(samples, areas) >= kBlankHeldRatio))
      columns.push_back(j);
  }
  if (rows.size() - qcs < kMinSamples || columns.empty()) {
    warnings.emplace_back(
        "Blanks and QCs were treated as samples, since too little would be "
        "left without them.");
    return 0;
  }
  if (qcs > 0)
    warnings.push_back(
        absl::StrCat("Rows that were taken for QCs, and only projected: ", qcs,
                     ", such as ", Quoted(matrix.row_names[rows.back()]),
                     ". --keep-blanks-and-qcs treats them as samples."));
  if (!empty_qcs.empty())
    warnings.push_back(absl::StrCat(
        "QCs without any value, which were left out: ", ShortList(empty_qcs),
        "."));
  if (blanks > 0)
    warnings.push_back(
        absl::StrCat("Blanks that were left out: ", blanks,
                     ". Columns that they hold, and that were left out too: ",
                     matrix.columns() - columns.size(), " of ",
                     matrix.columns(), ". --keep-blanks-and-qcs keeps both."));
  Table kept;
  std::vector<StudySample> kept_samples;
  for (const size_t j : columns)
    kept.column_names.push_back(std::move(matrix.column_names[j]));
  for (const size_t i : rows) {
    kept.row_names.push_back(std::move(matrix.row_names[i]));
    kept_samples.push_back(std::move(samples[i]));
    for (const size_t j : columns) kept.values.push_back(matrix.at(i, j));
  }
  matrix = std::move(kept);
  samples = std::move(kept_samples);
  return qcs;
}

Table TakeLastRows(size_t count, Table& matrix) {
  const auto take = [](auto& items, size_t last) {
    std::remove_reference_t<decltype(items)> taken(
        items.end() - static_cast<ptrdiff_t>(last), items.end());
    items.resize(items.size() - last);
    return taken;
  };
  return {take(matrix.row_names, count), matrix.column_names,
          take(matrix.values, count * matrix.columns())};
}

void AddProjectedRows(Table rows, double background, FactorTables& factors,
                      Context& context) {
  if (rows.rows() == 0) return;
  Table spectra = factors.spectra;
  const arma::mat amounts = AmountsIn(TakeValues(rows, context) - background,
                                      TakeValues(spectra, context).t(), context)
                                .t();
  factors.amounts.values.insert(factors.amounts.values.end(), amounts.begin(),
                                amounts.end());
  factors.amounts.row_names.insert(factors.amounts.row_names.end(),
                                   rows.row_names.begin(),
                                   rows.row_names.end());
}

}  // namespace unmix
