#include "core/io/exports/mztab_design.h"

#include <map>
#include <utility>

namespace unmix {

MztabDesign MztabDesign::Of(const CompoundResult& result) {
  // The specification's word for the one variable of a study without any.
  constexpr char kUnnamed[] = "undefined";
  if (result.areas == nullptr)
    return {{{0, result.run_files[0]}}, {{kUnnamed, "The one run", {0}}}};
  MztabDesign design;
  std::map<std::pair<SampleType, std::string>, size_t> known;
  for (int r = 0; r < std::ssize(result.areas->samples); ++r) {
    const StudySample& run = result.areas->samples[r];
    if (!run.used) continue;
    Variable variable = {run.class_name, "The samples of this class", {}};
    if (run.class_name.empty())
      variable = {"samples", "The samples without a class", {}};
    if (run.type == SampleType::kBlank) variable = {"blank", "The blanks", {}};
    if (run.type == SampleType::kQc)
      variable = {"QC", "The quality controls", {}};
    const auto [found, is_new] = known.emplace(
        std::pair(run.type, variable.name), design.variables.size());
    if (is_new) design.variables.push_back(std::move(variable));
    design.variables[found->second].assays.push_back(design.assays.size());
    design.assays.push_back({r, run.name});
  }
  if (design.variables.size() == 1 &&
      known.contains({SampleType::kSample, "samples"}))
    design.variables[0].name = kUnnamed;
  return design;
}

}  // namespace unmix
