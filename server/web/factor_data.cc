#include "server/web/factor_data.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

namespace unmix::server {
namespace {

using FactorKind = v1::FactorBlock::Factor;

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
JsonText Thinned(std::span<const double> values, size_t step) {
  std::vector<double> extremes;
  for (size_t i = 0; i < values.size(); i += step)
    extremes.push_back(
        std::ranges::max(values.subspan(i, std::min(step, values.size() - i)),
                         {}, [](double value) { return std::abs(value); }));
  return ListOf(extremes, RoundedValue);
}

// How many items each of the report's stands for.
size_t StepOf(const WholeFactor& factor, bool has_spread) {
  const size_t items = factor.names.size();
  const size_t values = items * factor.values.size() * (has_spread ? 3 : 1);
  return 1 + std::max((values - 1) / kMaxValuesPerSide,
                      (items - 1) / kMaxItemsPerSide);
}

JsonText SideJson(const WholeFactors& factors, size_t step, FactorKind best,
                  FactorKind mean, FactorKind sd) {
  const std::vector<const std::string*>& all = factors.at(best).names;
  std::vector<JsonText> names;
  for (size_t i = 0; i < all.size(); i += step) {
    const size_t last = std::min(i + step, all.size()) - 1;
    names.emplace_back(last == i ? *all[i]
                                 : absl::StrCat(*all[i], " to ", *all[last]));
  }
  JsonObject json = {{"step", step}, {"names", ListOf(names)}};
  for (const auto& [key, kind] :
       {std::pair("values", best), std::pair("mean", mean),
        std::pair("sd", sd)}) {
    if (!factors.contains(kind)) continue;
    json.Add(key, ListOf(factors.at(kind).values,
                         [&](const auto& one) { return Thinned(one, step); }));
  }
  return std::move(json).Close();
}

JsonText TilesJson(const std::vector<std::vector<double>>& tiles) {
  return ListOf(tiles, [](const std::vector<double>& row) {
    return ListOf(row, [](double value) { return ToDigits(value, 3); });
  });
}

JsonText BandsJson(const std::vector<HeatMap::Band>& bands,
                   const WholeFactor& factor) {
  return ListOf(bands, [&](const HeatMap::Band& band) -> JsonText {
    return ObjectOf({{"name", *factor.names[band.items.front()]},
                     {"count", band.items.size()},
                     {"biclusters", ListOf(band.biclusters)},
                     {"strongest", band.strongest}});
  });
}

JsonText LabelsJson(const SampleLabels& labels) {
  return ObjectOf({{"class_name", labels.class_name},
                   {"dose", labels.dose},
                   {"time", labels.time}});
}

void AddClusters(const std::vector<v1::JobEvent>& events, JsonObject& matrix) {
  std::vector<JsonText> samples;
  for (const v1::JobEvent& event : events) {
    for (const v1::ClusteredSample& sample : event.samples().samples())
      samples.push_back(ObjectOf(
          {{"name", sample.name()},
           {"cluster", sample.cluster()},
           {"silhouette", ToDecimals(sample.silhouette(), 4)},
           {"pca_cluster", sample.pca_cluster()},
           {"pca_silhouette", ToDecimals(sample.pca_silhouette(), 4)}}));
  }
  if (!samples.empty()) matrix.Add("samples", ListOf(samples));
}

}  // namespace

void AddFactorData(const std::vector<v1::JobEvent>& events,
                   const Pictures& pictures, JsonObject& result) {
  using Block = v1::FactorBlock;
  const WholeFactors factors = Assemble(events);
  if (factors.empty()) return;
  const bool has_spread = factors.contains(Block::AMOUNTS_MEAN);
  const size_t row_step = StepOf(factors.at(Block::AMOUNTS), has_spread);
  const size_t column_step = StepOf(factors.at(Block::SPECTRA), has_spread);
  JsonObject matrix = {{"rank", factors.at(Block::AMOUNTS).rank}};
  matrix.Add("amounts", SideJson(factors, row_step, Block::AMOUNTS,
                                 Block::AMOUNTS_MEAN, Block::AMOUNTS_SD));
  matrix.Add("spectra", SideJson(factors, column_step, Block::SPECTRA,
                                 Block::SPECTRA_MEAN, Block::SPECTRA_SD));
  if (!pictures.labels.empty())
    matrix.Add("labels", ListOf(pictures.labels, LabelsJson));
  AddClusters(events, matrix);
  if (!pictures.losses.empty()) {
    matrix.Add("convergence",
               ObjectOf({{"iterations", pictures.iterations},
                         {"losses", ListOf(pictures.losses, [](double loss) {
                            return ToDigits(loss, 8);
                          })}}));
  }
  if (const auto& residuals = pictures.residuals) {
    matrix.Add(
        "residuals",
        ObjectOf(
            {{"relative_by_row", Thinned(residuals->relative_by_row, row_step)},
             {"rms_by_column", Thinned(residuals->rms_by_column, column_step)},
             {"signal_by_column",
              Thinned(residuals->signal_by_column, column_step)},
             {"tile_rows", residuals->tile_rows},
             {"tile_columns", residuals->tile_columns},
             {"tiles", TilesJson(residuals->tiles)}}));
  }
  if (const auto& map = pictures.heat_map) {
    matrix.Add(
        "heat_map",
        ObjectOf(
            {{"rows", BandsJson(map->rows, factors.at(Block::AMOUNTS))},
             {"columns", BandsJson(map->columns, factors.at(Block::SPECTRA))},
             {"cells", TilesJson(map->cells)}}));
  }
  result.Add("matrix", std::move(matrix).Close());
}

}  // namespace unmix::server
