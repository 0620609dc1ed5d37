#include "core/io/exports/gnps_exports.h"

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/chem/adducts.h"
#include "core/io/exports/ion_features.h"
#include "core/io/lists/sample_names.h"
#include "core/io/tables/csv_writer.h"

namespace unmix {
namespace {

// Of the runs that were used: unique, and with their extension, as users' own
// metadata have them. GNPS deletes the word "filtered" from the table's names,
// but not from the metadata's.
std::vector<std::string> GnpsNamesOf(const CompoundResult& result) {
  std::vector<std::string> names;
  for (size_t r = 0; r < result.run_files.size(); ++r) {
    if (result.areas != nullptr && !result.areas->samples[r].used) continue;
    const absl::string_view file =
        absl::StripSuffix(result.run_files[r], ".gz");
    const std::string stem = StemOfRun(file);
    names.push_back(absl::StrReplaceAll(
        OnOneLine(absl::StrCat(
            result.areas == nullptr ? stem : result.areas->samples[r].name,
            file.substr(file.rfind(stem) + stem.size()))),
        {{"filtered", "Filtered"}}));
  }
  return names;
}

// What the correction made of the compound's area in that run.
double CorrectionOf(const CompoundResult& result, int id, size_t run) {
  if (result.comparison == nullptr) return 1;
  const double measured = result.comparison->table.areas[id - 1][run];
  return measured > 0
             ? result.comparison->rows[id - 1].corrected[run] / measured
             : 1;
}

void WriteGnpsQuant(const CompoundResult& result, std::ostream& out) {
  std::vector<std::string> cells = {"row ID",
                                    "row m/z",
                                    "row retention time",
                                    "correlation group ID",
                                    "annotation network number",
                                    "best ion",
                                    "neutral M mass"};
  for (const std::string& name : GnpsNamesOf(result))
    cells.push_back(name + " Peak area");
  WriteRow(cells, ',', out);
  IonFeatures features(result);
  result.ForEach([&](int id, const Compound& compound) {
    const std::vector<IonFeature> ions = features.Next(id, compound);
    const std::string network = ions.size() > 1 ? absl::StrCat(id) : "";
    const auto adduct = Adduct::Parse(ions[0].annotation, compound.polarity);
    for (const IonFeature& ion : ions) {
      cells = {
          absl::StrCat(ion.id),
          FormatFixed(ion.mz, 5),
          FormatFixed(compound.rt_seconds / 60, 4),
          network,
          network,
          ion.annotation,
          adduct ? FormatFixed(adduct->NeutralMassOf(compound.mz), 5) : ""};
      // An empty cell would turn GNPS's sums and means into NaN.
      for (size_t r = 0; r < ion.areas.size(); ++r)
        cells.push_back(FormatPlain(ion.areas[r].value_or(0) *
                                    CorrectionOf(result, id, r)));
      WriteRow(cells, ',', out);
    }
  });
}

// From the ion that heads each compound to its other ions.
void WriteGnpsEdges(const CompoundResult& result, std::ostream& out) {
  WriteRow({"ID1", "ID2", "EdgeType", "Score", "Annotation"}, ',', out);
  IonFeatures features(result);
  result.ForEach([&](int id, const Compound& compound) {
    const std::vector<IonFeature> ions = features.Next(id, compound);
    for (size_t i = 1; i < ions.size(); ++i)
      WriteRow(
          {absl::StrCat(id), absl::StrCat(ions[i].id), "MS1 annotation",
           absl::StrCat(ions.size()),
           absl::StrCat(ions[0].annotation, " ", ions[i].annotation, " dm/z=",
                        FormatFixed(std::abs(ions[i].mz - ions[0].mz), 4))},
          ',', out);
  });
}

// GNPS pools the runs of equal values, whatever their column, and takes an
// empty one for the group "nan".
void WriteGnpsMetadata(const CompoundResult& result, std::ostream& out) {
  WriteRow({"filename", "ATTRIBUTE_class", "ATTRIBUTE_type", "ATTRIBUTE_batch"},
           '\t', out);
  const std::vector<std::string> names = GnpsNamesOf(result);
  auto name = names.begin();
  for (const StudySample& sample : result.areas->samples) {
    if (!sample.used) continue;
    const std::string type(NameOf(sample.type));
    WriteRow(
        {*name++,
         sample.class_name.empty() ? type : OnOneLine(sample.class_name),
         "type_" + type,
         "batch_" + (sample.batch.empty() ? "none" : OnOneLine(sample.batch))},
        '\t', out);
  }
}

}  // namespace

absl::Status ExportForGnps(const CompoundResult& result, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(
      sink.AddExport("gnps_quant.csv",
                     [&](std::ostream& out) { WriteGnpsQuant(result, out); }));
  UNMIX_RETURN_IF_ERROR(
      sink.AddExport("gnps_edges.csv",
                     [&](std::ostream& out) { WriteGnpsEdges(result, out); }));
  if (result.areas == nullptr) return absl::OkStatus();
  return sink.AddExport("gnps_metadata.tsv", [&](std::ostream& out) {
    WriteGnpsMetadata(result, out);
  });
}

}  // namespace unmix
