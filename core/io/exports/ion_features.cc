#include "core/io/exports/ion_features.h"

namespace unmix {
namespace {

// Of the compound's ion of that index, or else of the compound itself.
Abundances AbundancesOf(const CompoundResult& result, const Compound& compound,
                        std::optional<size_t> ion) {
  const double share = ion ? compound.ions[*ion].height / compound.height : 1;
  const AreaRow* row = result.AreasOf(compound);
  if (row == nullptr) return {compound.area * share};
  Abundances abundances;
  for (size_t r = 0; r < row->measurements.size(); ++r) {
    if (!result.areas->samples[r].used) continue;
    const Measurement& measurement = row->measurements[r];
    std::optional<double>& area = abundances.emplace_back();
    if (measurement.presence == Presence::kNotMeasured) continue;
    area = !ion || row->ion_areas[*ion].empty() ? measurement.area * share
                                                : row->ion_areas[*ion][r];
  }
  return abundances;
}

}  // namespace

std::vector<IonFeature> IonFeatures::Next(int id, const Compound& compound) {
  std::vector<IonFeature> features = {
      {id, compound.mz, compound.charge, compound.annotation,
       AbundancesOf(result_, compound, std::nullopt)}};
  for (size_t i = 0; i < compound.ions.size(); ++i) {
    const Ion& ion = compound.ions[i];
    if (ion.mz == compound.mz) {
      features[0].annotation = ion.annotation;
    } else if (ion.isotope == 0 && !ion.annotation.empty()) {
      features.push_back({++last_id_, ion.mz, ion.charge, ion.annotation,
                          AbundancesOf(result_, compound, i)});
    }
  }
  return features;
}

}  // namespace unmix
