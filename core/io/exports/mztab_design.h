// The runs of a result as mzTab-M's assays and study variables.

#ifndef UNMIX_CORE_IO_EXPORTS_MZTAB_DESIGN_H_
#define UNMIX_CORE_IO_EXPORTS_MZTAB_DESIGN_H_

#include <string>
#include <vector>

#include "core/io/exports/compound_result.h"

namespace unmix {

struct MztabDesign {
  struct Assay {
    // Its index among the result's runs.
    int run = 0;
    std::string name;
  };

  struct Variable {
    std::string name;
    std::string description;
    // Indices into `assays`.
    std::vector<size_t> assays;
  };

  // Each run that was used is an assay. The variables are the classes, the
  // blanks and the QCs.
  static MztabDesign Of(const CompoundResult& result);

  std::vector<Assay> assays;
  std::vector<Variable> variables;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_MZTAB_DESIGN_H_
