#include "server/web/factor_data.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"

namespace unmix::server {
namespace {

using FactorKind = v1::FactorBlock::Factor;
using Numbers = google::protobuf::RepeatedField<double>;
template <typename Item>
using List = google::protobuf::RepeatedPtrField<Item>;

// More than anybody looks at, and than a page can draw quickly.
constexpr int kMaxShownComponents = 60;
constexpr size_t kMaxValuesPerSide = 1'500'000;
constexpr size_t kMaxItemsPerSide = 100'000;

// A factor, put together from its blocks.
struct WholeFactor {
  std::vector<const std::string*> names;
  int rank = 0;
  // By component.
  std::vector<std::vector<double>> values;
};

using WholeFactors = std::map<FactorKind, WholeFactor>;

WholeFactors Assemble(const std::vector<v1::JobEvent>& events) {
  WholeFactors factors;
  for (const v1::JobEvent& event : events) {
    if (!event.has_factors()) continue;
    const v1::FactorBlock& block = event.factors();
    WholeFactor& factor = factors[block.factor()];
    factor.rank = block.rank();
    factor.values.resize(std::min(block.rank(), kMaxShownComponents));
    for (int i = 0; i < block.names_size(); ++i) {
      factor.names.push_back(&block.names(i));
      for (int k = 0; k < std::ssize(factor.values); ++k)
        factor.values[k].push_back(block.values(i * block.rank() + k));
    }
  }
  return factors;
}

// Of each `step` values the farthest from zero, so that no peak is lost.
void Thin(std::span<const double> values, size_t step, Numbers& out) {
  for (size_t i = 0; i < values.size(); i += step)
    out.Add(
        std::ranges::max(values.subspan(i, std::min(step, values.size() - i)),
                         {}, [](double value) { return std::abs(value); }));
}

// How many items each of the report's stands for.
size_t StepOf(const WholeFactor& factor, bool has_spread) {
  const size_t items = factor.names.size();
  const size_t values = items * factor.values.size() * (has_spread ? 3 : 1);
  return 1 + std::max((values - 1) / kMaxValuesPerSide,
                      (items - 1) / kMaxItemsPerSide);
}

void ShowSide(const WholeFactors& factors, size_t step, FactorKind best,
              FactorKind mean, FactorKind sd, report::Factor& out) {
  const std::vector<const std::string*>& all = factors.at(best).names;
  out.set_step(step);
  for (size_t i = 0; i < all.size(); i += step) {
    const size_t last = std::min(i + step, all.size()) - 1;
    out.add_names(last == i ? *all[i]
                            : absl::StrCat(*all[i], " to ", *all[last]));
  }
  for (const auto& [kind, list] :
       {std::pair(best, out.mutable_values()),
        std::pair(mean, out.mutable_mean()), std::pair(sd, out.mutable_sd())}) {
    if (!factors.contains(kind)) continue;
    for (const std::vector<double>& component : factors.at(kind).values)
      Thin(component, step, *list->Add()->mutable_values());
  }
}

void ShowTiles(const std::vector<std::vector<double>>& tiles,
               List<report::Tiles>& out) {
  for (const std::vector<double>& row : tiles)
    out.Add()->mutable_values()->Add(row.begin(), row.end());
}

void ShowBands(const std::vector<HeatMap::Band>& bands,
               const WholeFactor& factor, List<report::Band>& out) {
  for (const HeatMap::Band& band : bands) {
    report::Band& shown = *out.Add();
    shown.set_name(*factor.names[band.items.front()]);
    shown.set_count(std::ssize(band.items));
    shown.mutable_biclusters()->Add(band.biclusters.begin(),
                                    band.biclusters.end());
    shown.set_strongest(band.strongest);
  }
}

void ShowSamples(const std::vector<v1::JobEvent>& events,
                 const Pictures& pictures, report::Matrix& out) {
  for (const SampleLabels& labels : pictures.labels) {
    report::SampleLabels& shown = *out.add_labels();
    shown.set_class_name(labels.class_name);
    shown.set_dose(labels.dose);
    shown.set_time(labels.time);
  }
  for (const v1::JobEvent& event : events) {
    for (const v1::ClusteredSample& sample : event.samples().samples()) {
      report::Sample& shown = *out.add_samples();
      shown.set_name(sample.name());
      shown.set_cluster(sample.cluster());
      shown.set_silhouette(sample.silhouette());
      shown.set_pca_cluster(sample.pca_cluster());
      shown.set_pca_silhouette(sample.pca_silhouette());
    }
  }
}

void ShowResiduals(const ResidualSummary& residuals, size_t row_step,
                   size_t column_step, report::Residuals& out) {
  Thin(residuals.relative_by_row, row_step, *out.mutable_relative_by_row());
  Thin(residuals.rms_by_column, column_step, *out.mutable_rms_by_column());
  Thin(residuals.signal_by_column, column_step,
       *out.mutable_signal_by_column());
  out.set_tile_rows(residuals.tile_rows);
  out.set_tile_columns(residuals.tile_columns);
  ShowTiles(residuals.tiles, *out.mutable_tiles());
}

}  // namespace

void AddFactorData(const std::vector<v1::JobEvent>& events,
                   const Pictures& pictures, report::Result& result) {
  using Block = v1::FactorBlock;
  const WholeFactors factors = Assemble(events);
  if (factors.empty()) return;
  const bool has_spread = factors.contains(Block::AMOUNTS_MEAN);
  const size_t row_step = StepOf(factors.at(Block::AMOUNTS), has_spread);
  const size_t column_step = StepOf(factors.at(Block::SPECTRA), has_spread);
  report::Matrix& matrix = *result.mutable_matrix();
  matrix.set_rank(factors.at(Block::AMOUNTS).rank);
  ShowSide(factors, row_step, Block::AMOUNTS, Block::AMOUNTS_MEAN,
           Block::AMOUNTS_SD, *matrix.mutable_amounts());
  ShowSide(factors, column_step, Block::SPECTRA, Block::SPECTRA_MEAN,
           Block::SPECTRA_SD, *matrix.mutable_spectra());
  ShowSamples(events, pictures, matrix);
  if (!pictures.losses.empty()) {
    report::Convergence& convergence = *matrix.mutable_convergence();
    convergence.set_iterations(pictures.iterations);
    convergence.mutable_losses()->Add(pictures.losses.begin(),
                                      pictures.losses.end());
  }
  if (pictures.residuals)
    ShowResiduals(*pictures.residuals, row_step, column_step,
                  *matrix.mutable_residuals());
  if (const auto& map = pictures.heat_map) {
    report::HeatMap& shown = *matrix.mutable_heat_map();
    ShowBands(map->rows, factors.at(Block::AMOUNTS), *shown.mutable_rows());
    ShowBands(map->columns, factors.at(Block::SPECTRA),
              *shown.mutable_columns());
    ShowTiles(map->cells, *shown.mutable_cells());
  }
}

}  // namespace unmix::server
