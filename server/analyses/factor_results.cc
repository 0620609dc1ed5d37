#include "server/analyses/factor_results.h"

#include <algorithm>
#include <string>

#include "core/analysis/factorize/component_peaks.h"
#include "core/base/utf8.h"

namespace unmix::server {
namespace {

using Block = v1::FactorBlock;

void AddBlocks(v1::FactorBlock::Factor factor, const Table& table,
               bool items_are_rows, Workspace& workspace) {
  const std::vector<std::string>& items =
      items_are_rows ? table.row_names : table.column_names;
  const size_t rank = items_are_rows ? table.columns() : table.rows();
  workspace.AddBatches(items.size(), [&](size_t item, v1::JobEvent& event) {
    Block& block = *event.mutable_factors();
    if (block.names().empty()) {
      block.set_factor(factor);
      block.set_first_index(static_cast<int>(item));
      block.set_rank(static_cast<int>(rank));
    }
    block.add_names(items[item]);
    for (size_t k = 0; k < rank; ++k)
      block.add_values(items_are_rows ? table.at(item, k) : table.at(k, item));
    return items[item].size() + rank * sizeof(double);
  });
}

void AddPair(const FactorTables& tables, Block::Factor amounts,
             Block::Factor spectra, Workspace& workspace) {
  AddBlocks(amounts, tables.amounts, /*items_are_rows=*/true, workspace);
  AddBlocks(spectra, tables.spectra, /*items_are_rows=*/false, workspace);
}

}  // namespace

void AddFactorEvents(const FactorTables& tables, Workspace& workspace) {
  AddPair(tables, Block::AMOUNTS, Block::SPECTRA, workspace);
}

void AddFactorEvents(const FactorizeResult& result, Workspace& workspace) {
  Pictures& pictures = workspace.pictures();
  pictures.losses = result.losses;
  pictures.iterations = result.iterations;
  pictures.residuals = result.residuals;
  AddFactorEvents(result.factors, workspace);
  if (!result.mean) return;
  AddPair(*result.mean, Block::AMOUNTS_MEAN, Block::SPECTRA_MEAN, workspace);
  AddPair(*result.standard_deviation, Block::AMOUNTS_SD, Block::SPECTRA_SD,
          workspace);
}

void ConvertComponents(
    const FactorizeResult& result,
    google::protobuf::RepeatedPtrField<v1::FactorizeSummary::Component>& out) {
  // More of either could make a Job too large for one message.
  constexpr size_t kMaxComponents = 500;
  constexpr size_t kMaxPeaks = 5;
  constexpr size_t kMaxNameBytes = 100;
  const Table& spectra = result.factors.spectra;
  const std::vector<std::vector<ComponentPeak>> peaks = PeaksOf(result.factors);
  for (size_t k = 0; k < std::min(result.components.size(), kMaxComponents);
       ++k) {
    const ComponentQuality& quality = result.components[k];
    v1::FactorizeSummary::Component& component = *out.Add();
    component.set_name(spectra.row_names[k]);
    component.set_explained_variance(quality.explained);
    if (quality.determined) component.set_determined(*quality.determined);
    for (size_t i = 0; i < std::min(peaks[k].size(), kMaxPeaks); ++i)
      component.add_peaks(std::string(
          Utf8Prefix(spectra.column_names[peaks[k][i].column], kMaxNameBytes)));
    if (!quality.reference) continue;
    component.set_reference(*quality.reference);
    component.set_cosine(quality.cosine);
    component.set_sdr_db(quality.sdr_db);
  }
}

void ConvertRankCurve(
    const std::vector<RankChoice::Point>& curve,
    google::protobuf::RepeatedPtrField<v1::FactorizeSummary::RankPoint>& out) {
  for (const auto& [rank, value] : curve) {
    v1::FactorizeSummary::RankPoint& point = *out.Add();
    point.set_rank(rank);
    point.set_value(value);
  }
}

}  // namespace unmix::server
