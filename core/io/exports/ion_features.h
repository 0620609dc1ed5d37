// The ions that other programs call features. Unmix has one row for all ions of
// a compound, and mzTab-M and GNPS have one for each adduct.

#ifndef UNMIX_CORE_IO_EXPORTS_ION_FEATURES_H_
#define UNMIX_CORE_IO_EXPORTS_ION_FEATURES_H_

#include <optional>
#include <string>
#include <vector>

#include "core/io/exports/compound_result.h"

namespace unmix {

// One for each run that was used. Absent where nothing was measured.
using Abundances = std::vector<std::optional<double>>;

struct IonFeature {
  // The ion that heads a compound has the compound's id, which is also the
  // SCANS of its spectrum. The others are numbered on from the last compound.
  int id = 0;
  double mz = 0;
  int charge = 1;
  std::string annotation;
  // As measured.
  Abundances areas;
};

// Gives the features of a result's compounds, which must come in their order.
class IonFeatures {
 public:
  // `result` must outlive it.
  explicit IonFeatures(const CompoundResult& result)
      : result_(result), last_id_(static_cast<int>(result.compounds.size())) {}

  // The ion that heads it comes first. Isotopes are no features, nor are the
  // unannotated ions of a whole spectrum.
  std::vector<IonFeature> Next(int id, const Compound& compound);

 private:
  const CompoundResult& result_;
  int last_id_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_ION_FEATURES_H_
