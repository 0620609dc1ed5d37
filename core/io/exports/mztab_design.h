// The runs of a result as mzTab-M's assays and study variables.

#ifndef UNMIX_SERVER_ANALYSES_MZTAB_DESIGN_H_
#define UNMIX_SERVER_ANALYSES_MZTAB_DESIGN_H_

#include <optional>
#include <string>
#include <vector>

#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// One for each assay. Absent where nothing was measured.
using Abundances = std::vector<std::optional<double>>;

struct MztabDesign {
  struct Assay {
    // Its index among the summary's runs, and its inputs.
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
  static MztabDesign Of(const v1::Summary& summary);

  // Of one of the compound's ions, or else of the compound itself.
  Abundances AbundancesOf(const v1::Compound& compound,
                          const v1::Ion* ion) const;

  std::vector<Assay> assays;
  std::vector<Variable> variables;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MZTAB_DESIGN_H_
