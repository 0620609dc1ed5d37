#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "core/io/exports/compound_exports.h"
#include "tests/support/status.h"

namespace unmix::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Key;
using ::testing::Not;
using ::testing::UnorderedElementsAre;

struct FilesInMemory : ExportSink {
  absl::Status AddExport(
      std::string name, absl::FunctionRef<void(std::ostream&)> write) override {
    std::ostringstream out;
    write(out);
    files[name] = out.str();
    return absl::OkStatus();
  }

  std::map<std::string, std::string> files;
};

// With an isotope, and a sodium adduct of half its height.
Compound UnknownWithAnAdduct() {
  Compound compound;
  compound.mz = 195.0877;
  compound.rt_seconds = 60;
  compound.height = 100;
  compound.area = 400;
  compound.ions = {{195.0877, 100, 1, 0, "[M+H]+"},
                   {196.091, 9, 1, 1, "[M+H]+"},
                   {217.0696, 50, 1, 0, "[M+Na]+"}};
  compound.ms2 = {{138.066, 70}};
  return compound;
}

std::map<std::string, std::string> FilesOf(const CompoundResult& result) {
  FilesInMemory sink;
  EXPECT_TRUE(ExportCompounds(result, sink).ok());
  return sink.files;
}

TEST(CompoundExports, OfGcMsSaySoAndCarryTheIndexAndTheQualifiers) {
  std::vector compounds = {UnknownWithAnAdduct()};
  compounds[0].retention_index = 1234.5;
  compounds[0].quantifier_purity = 0.97;
  compounds[0].qualifiers = {{217, 0.5}, {147, 0.25}};
  const std::vector<RetentionMarker> markers = {{"C12", 1200, 50, true},
                                                {"C13", 1300, 80, false}};
  CompoundResult result = {.compounds = compounds, .run_files = {"a.cdf"}};
  result.spectra = SpectrumKind::kElectronImpact;
  result.retention_markers = markers;
  std::map<std::string, std::string> files = FilesOf(result);
  EXPECT_THAT(
      files["compounds.tsv"],
      HasSubstr("\t1234.5\t\t\t195.08770\t0.97\t217 (0.5) | 147 (0.25)\t"));
  EXPECT_THAT(files["spectra.msp"], HasSubstr("RetentionIndex: 1234.5\n"));
  EXPECT_THAT(files["retention_markers.tsv"],
              HasSubstr("C13\t1300\t80.000\tfalse\n"));
  EXPECT_THAT(files["compounds.mzTab"],
              testing::AllOf(HasSubstr("GC-MS"), Not(HasSubstr("LC-MS"))));
}

TEST(CompoundExports, ShowTheKindOfSpectrumThatTheAnalysisFound) {
  const std::vector compounds = {UnknownWithAnAdduct()};
  CompoundResult result = {.compounds = compounds, .run_files = {"a b.mzML"}};
  std::map<std::string, std::string> files = FilesOf(result);
  EXPECT_THAT(files,
              UnorderedElementsAre(
                  Key("compounds.tsv"), Key("candidates.tsv"), Key("ions.tsv"),
                  Key("fragments.tsv"), Key("profiles.tsv"), Key("spectra.msp"),
                  Key("spectra.mgf"), Key("sirius.mgf"), Key("formulas.tsv"),
                  Key("compounds.mzTab"), Key("gnps_quant.csv"),
                  Key("gnps_edges.csv")));
  EXPECT_THAT(files["spectra.msp"], HasSubstr("138.066"));
  EXPECT_THAT(files["compounds.mzTab"], HasSubstr("file:///a%20b.mzML"));

  result.spectra = SpectrumKind::kElectronImpact;
  files = FilesOf(result);
  EXPECT_FALSE(files.contains("sirius.mgf"));
  EXPECT_THAT(files["spectra.msp"], HasSubstr("217.0696"));
  EXPECT_THAT(files["spectra.msp"], Not(HasSubstr("PrecursorMZ")));
}

TEST(CompoundExports, MarkSharedFragmentsSaturationAndPurity) {
  std::vector compounds = {UnknownWithAnAdduct()};
  compounds[0].ms2 = {{110.071, 20}, {138.066, 70}};
  compounds[0].shared_fragments = {0};
  compounds[0].fragment_formulas = {{1, "C6H8N3O", "C2H3NO", -1.4}};
  compounds[0].saturated = true;
  compounds[0].precursor_purity = 0.625;
  std::map<std::string, std::string> files =
      FilesOf({.compounds = compounds, .run_files = {"a.mzML"}});
  EXPECT_EQ(files["fragments.tsv"],
            "id\tmz\tintensity\tshared\tformula\tloss\terror_ppm\n"
            "1\t110.07100\t20\ttrue\t\t\t\n"
            "1\t138.06600\t70\tfalse\tC6H8N3O\tC2H3NO\t-1.4\n");
  EXPECT_THAT(files["compounds.tsv"],
              HasSubstr("\tsaturated\tshared_fragments\tprecursor_purity"));
  EXPECT_THAT(files["compounds.tsv"], HasSubstr("\ttrue\t1\t0.62"));
  EXPECT_THAT(files["spectra.msp"],
              HasSubstr("precursor_purity=0.62 shared=110.0710"));
}

TEST(CompoundExports, CarryTheStructureOnlyIfTheEvidenceIsForOne) {
  LibraryRecord record;
  record.name = "Caffeine";
  record.formula = "C8H10N4O2";
  record.smiles = "CN1C=NC2=C1C(=O)N(C)C(=O)N2C";
  record.inchi = "InChI=1S/C8H10N4O2";
  record.compound_class = "Xanthines";
  const Library library("library", {record});
  std::vector compounds = {UnknownWithAnAdduct()};
  Match& match = compounds[0].candidates.emplace_back().match;
  match.library = &library;
  match.record = library.records().data();
  match.probability = 0.95;
  const CompoundResult result = {.compounds = compounds, .run_files = {"a"}};
  std::map<std::string, std::string> files = FilesOf(result);
  for (const char* name :
       {"compounds.tsv", "candidates.tsv", "spectra.msp", "compounds.mzTab"})
    EXPECT_THAT(files[name], testing::AllOf(HasSubstr(record.smiles),
                                            HasSubstr(record.inchi)))
        << name;
  EXPECT_THAT(files["compounds.tsv"], HasSubstr("\t0.950\t2\t"));
  EXPECT_THAT(files["spectra.msp"], HasSubstr("Ontology: Xanthines\n"));

  match.evidence = Evidence::kAccurateMass;
  match.probability.reset();
  files = FilesOf(result);
  for (const char* name : {"compounds.tsv", "spectra.msp"})
    EXPECT_THAT(files[name],
                testing::AllOf(HasSubstr("C8H10N4O2 (Caffeine or an isomer)"),
                               Not(HasSubstr(record.smiles))))
        << name;
}

TEST(CompoundExports, OfAStudyLeaveOutTheRunsThatWereNotUsed) {
  std::vector compounds = {UnknownWithAnAdduct()};
  compounds[0].area_row = 0;
  AreaTable areas = {{{.name = "broken", .class_name = "", .used = false},
                      {"a", ""},
                      {"b", ""}},
                     {}};
  AreaRow row;
  row.top_run = 1;
  row.measurements = {{}, {Presence::kDetected, 61, 100, 400}, {}};
  row.ion_areas = {{0, 400, 0}, {}, {0, 170, 0}};
  areas.AddRow(row);
  std::vector<RunReport> runs(3);
  runs[0].error = "cut short";
  runs[1].drift_seconds = {1, -2, 0};
  std::map<std::string, std::string> files =
      FilesOf({.compounds = compounds,
               .run_files = {"broken", "a", "b"},
               .areas = &areas,
               .runs = runs});
  EXPECT_EQ(files["areas.csv"],
            "compound/run,a,b\n1 m/z 195.0877 at 60.0 s,400,\n");
  EXPECT_THAT(
      files["runs.tsv"],
      HasSubstr(
          "\nbroken\t\tsample\tcut short\t\t\t\t\t\t\t\t\t\t\t\t\t\t\n"
          "a\t\tsample\t\t\t0\t0.00\t0.00\t-2.00\t0.0\t1\t0\t0\t0\t\t\t\t\n"));
  // The adduct has its own area, not a share of the compound's.
  EXPECT_THAT(files["compounds.mzTab"], HasSubstr("\t170\tnull\n"));
}

TEST(CompoundExports, AFeatureHasTheNumberOfItsSpectrumInGnpsAndInMztab) {
  std::vector compounds = {UnknownWithAnAdduct(), UnknownWithAnAdduct()};
  compounds[0].annotation = compounds[1].annotation = "[M+H]+";
  compounds[1].rt_seconds = 90;
  std::map<std::string, std::string> files =
      FilesOf({.compounds = compounds, .run_files = {"filtered.mzML.gz"}});
  EXPECT_EQ(files["gnps_quant.csv"],
            "row ID,row m/z,row retention time,correlation group ID,annotation "
            "network number,best ion,neutral M mass,Filtered.mzML Peak area\n"
            "1,195.08770,1.0000,1,1,[M+H]+,194.08042,400\n"
            "3,217.06960,1.0000,1,1,[M+Na]+,194.08042,200\n"
            "2,195.08770,1.5000,2,2,[M+H]+,194.08042,400\n"
            "4,217.06960,1.5000,2,2,[M+Na]+,194.08042,200\n");
  EXPECT_THAT(
      files["gnps_edges.csv"],
      HasSubstr("\n2,4,MS1 annotation,2,[M+H]+ [M+Na]+ dm/z=21.9819\n"));
  EXPECT_THAT(files["spectra.mgf"], HasSubstr("PEPMASS=195.08770\nSCANS=2\n"));
  EXPECT_THAT(
      files["compounds.mzTab"],
      testing::AllOf(
          HasSubstr("SML\t2\t2|4\t"),
          HasSubstr("SMF\t2\tnull\tnull\t[M+H]1+\tnull\t195.08770\t1\t90.00"),
          HasSubstr(
              "SMF\t4\tnull\tnull\t[M+Na]1+\tnull\t217.06960\t1\t90.00")));
}

TEST(CompoundExports, MztabHasNoBareRunAndNoNullAmongMasses) {
  std::vector<LibraryRecord> records(2);
  records[0].name = "a";
  records[1].name = "b";
  for (const auto& [formula, masses] :
       {std::pair("", "null"), {"C8H10N4O2", "194.08038|NaN"}}) {
    records[0].formula = formula;
    const Library library("library", records);
    std::vector compounds = {UnknownWithAnAdduct()};
    for (const LibraryRecord& record : library.records()) {
      RankedMatch& candidate = compounds[0].candidates.emplace_back();
      candidate.match.library = &library;
      candidate.match.record = &record;
      candidate.match.evidence = Evidence::kStandard;
      candidate.ambiguous = true;
    }
    CompoundResult result = {.compounds = compounds, .run_files = {"a"}};
    EXPECT_THAT(FilesOf(result)["compounds.mzTab"],
                testing::AllOf(
                    HasSubstr(std::string("a|b\tnull|null\t") + masses + "\t"),
                    HasSubstr("\tms_run[1]:rt=60.00\t")));
    result.spectra = SpectrumKind::kFullScan;
    EXPECT_THAT(
        FilesOf(result)["compounds.mzTab"],
        testing::AllOf(HasSubstr("\tms_run[2]:index=0\t"),
                       HasSubstr("ms_run[2]-location\tfile:///spectra.mgf")));
  }
}

TEST(CompoundExports, ARecordWithoutPeaksPassesNoFieldToTheNext) {
  LibraryRecord record;
  record.name = "Caffeine";
  record.formula = "C8H10N4O2";
  record.inchikey = "RYYVLZVUVIJVGH-UHFFFAOYSA-N";
  const Library library("library", {record});
  std::vector compounds(4, UnknownWithAnAdduct());
  compounds[0].ms2 = compounds[1].ms2 = {};
  Match& match = compounds[0].candidates.emplace_back().match;
  match.library = &library;
  match.record = library.records().data();
  match.probability = 0.95;
  // As matchms reads: fields are only cleared after a peak.
  std::istringstream lines(
      FilesOf({.compounds = compounds, .run_files = {"a"}})["spectra.msp"]);
  std::map<std::string, std::string> fields;
  std::vector<std::string> spectra;
  int records = 0;
  for (std::string line; std::getline(lines, line);) {
    records += static_cast<int>(line.starts_with("Name: "));
    if (const size_t colon = line.find(": "); colon != std::string::npos) {
      fields[line.substr(0, colon)] = line.substr(colon + 2);
    } else if (!line.empty()) {
      spectra.push_back(fields["Name"] + fields["Formula"] +
                        fields["InChIKey"]);
      fields.clear();
    }
  }
  EXPECT_EQ(records, 4);
  EXPECT_THAT(spectra, testing::ElementsAre("Unknown 3", "Unknown 4"));
}

}  // namespace
}  // namespace unmix::test
