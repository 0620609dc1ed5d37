#include "server/analyses/mztab_design.h"

#include <map>
#include <utility>

namespace unmix::server {

MztabDesign MztabDesign::Of(const v1::Summary& summary) {
  // The specification's word for the one variable of a study without any.
  constexpr char kUnnamed[] = "undefined";
  if (!summary.has_study())
    return {{{0, summary.inputs(0).display_name()}},
            {{kUnnamed, "The one run", {0}}}};
  MztabDesign design;
  std::map<std::pair<v1::SampleType, std::string>, size_t> known;
  for (int r = 0; r < summary.study().runs_size(); ++r) {
    const v1::StudyRun& run = summary.study().runs(r);
    if (!run.error().empty()) continue;
    Variable variable = {run.class_name(), "The samples of this class", {}};
    if (run.class_name().empty())
      variable = {"samples", "The samples without a class", {}};
    if (run.type() == v1::SAMPLE_TYPE_BLANK)
      variable = {"blank", "The blanks", {}};
    if (run.type() == v1::SAMPLE_TYPE_QC)
      variable = {"QC", "The quality controls", {}};
    const auto [found, is_new] = known.emplace(
        std::pair(run.type(), variable.name), design.variables.size());
    if (is_new) design.variables.push_back(std::move(variable));
    design.variables[found->second].assays.push_back(design.assays.size());
    design.assays.push_back({r, run.name()});
  }
  if (design.variables.size() == 1 &&
      known.contains({v1::SAMPLE_TYPE_SAMPLE, "samples"}))
    design.variables[0].name = kUnnamed;
  return design;
}

Abundances MztabDesign::AbundancesOf(const v1::Compound& compound,
                                     const v1::Ion* ion) const {
  const double share = ion == nullptr ? 1 : ion->height() / compound.height();
  if (!compound.has_across_runs()) return {compound.area() * share};
  Abundances abundances;
  for (const Assay& assay : assays) {
    const v1::Measurement& measurement =
        compound.across_runs().measurements(assay.run);
    std::optional<double>& area = abundances.emplace_back();
    if (measurement.presence() == v1::PRESENCE_NOT_MEASURED) continue;
    area = ion == nullptr || ion->areas().empty() ? measurement.area() * share
                                                  : ion->areas(assay.run);
  }
  return abundances;
}

}  // namespace unmix::server
