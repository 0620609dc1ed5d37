// Runs in other formats than plain mzML, and the limits of all.

#include <sstream>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/io/runs/mzml_writer.h"
#include "core/io/runs/run_reader.h"
#include "tests/core/io/samples.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<Scan> ScansOf(const InputFile& file,
                          std::vector<std::string>* warnings = nullptr) {
  Context context;
  std::vector<Scan> scans;
  const std::vector<std::string> given = Value(ReadScans(
      file, context, [&](Scan scan) { scans.push_back(std::move(scan)); }));
  if (warnings != nullptr) *warnings = given;
  return scans;
}

absl::Status LoadRun(const std::string& content) {
  const TempFolder folder;
  Context context;
  Run run;
  return ReadRun({folder.Write("f", content), "run"}, context, run).status();
}

TEST(Mzxml, NestedScansComeOneByOne) {
  std::vector<std::string> warnings;
  const std::vector<Scan> scans =
      ScansOf(Sample("run/nested.mzXML"), &warnings);
  ASSERT_EQ(scans.size(), 3);
  EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
  EXPECT_EQ(scans[0].seconds, 90.5);
  EXPECT_EQ(scans[0].polarity, Polarity::kNegative);
  EXPECT_TRUE(scans[0].electron_impact);
  EXPECT_THAT(scans[1].peaks, ElementsAre(Peak{50.25, 3}));
  EXPECT_EQ(scans[1].window, (IsolationWindow{190, 210}));
  EXPECT_EQ(scans[1].collision_energy, 20);
  EXPECT_TRUE(scans[2].peaks.empty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("were skipped: 1.")));
}

TEST(Andi, IsScaledAndSortedAlsoIfGzipped) {
  const TempFolder folder;
  const InputFile plain = Sample("run/andi.cdf");
  for (const InputFile& file :
       {plain, {folder.Write("f", Gzipped(ReadFile(plain.path))), "f"}}) {
    const std::vector<Scan> scans = ScansOf(file);
    ASSERT_EQ(scans.size(), 3);
    EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
    EXPECT_TRUE(scans[1].peaks.empty());
    EXPECT_THAT(scans[2].peaks, ElementsAre(Peak{73, 9}));
    EXPECT_EQ(scans[2].seconds, 2.5);
    EXPECT_TRUE(scans[2].electron_impact);
  }
}

// The sample, with big-endian words replaced. Both are in hexadecimal.
std::string PatchedAndi(absl::string_view from, absl::string_view to) {
  std::string bytes = ReadFile(Sample("run/andi.cdf").path);
  const std::string old_bytes = absl::HexStringToBytes(from);
  return bytes.replace(bytes.rfind(old_bytes), old_bytes.size(),
                       absl::HexStringToBytes(to));
}

TEST(Andi, NeedsEitherTheIndexOrTheCountOfAnEmptyScan) {
  const TempFolder folder;
  for (const std::string& bytes :
       {PatchedAndi("ffffffff", "00000000"),
        PatchedAndi("000000020000000000000001", "ffffd8f1ffffd8f1ffffd8f1"),
        PatchedAndi("000000020000000000000001", "800000018000000180000001")}) {
    const std::vector<Scan> scans = ScansOf({folder.Write("f", bytes), "f"});
    ASSERT_EQ(scans.size(), 3);
    EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
    EXPECT_TRUE(scans[1].peaks.empty());
    EXPECT_THAT(scans[2].peaks, ElementsAre(Peak{73, 9}));
  }
}

TEST(Andi, TheCountsStandInForTheIndex) {
  const TempFolder folder;
  const std::string bytes = absl::StrReplaceAll(
      ReadFile(Sample("run/andi.cdf").path), {{"scan_index", "other_name"}});
  const std::vector<Scan> scans = ScansOf({folder.Write("f", bytes), "f"});
  ASSERT_EQ(scans.size(), 3);
  EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
  EXPECT_THAT(scans[2].peaks, ElementsAre(Peak{73, 9}));
}

TEST(Andi, FillValuesAreNoIntensities) {
  EXPECT_THAT(LoadRun(PatchedAndi("41100000", "7cf00000")),
              Fails("MALFORMED_FILE", "intensity_values was not written"));
}

TEST(Runs, OneThatIsCutShortIsRefused) {
  for (const char* name : {"run/andi.cdf", "run/nested.mzXML"}) {
    const std::string whole = ReadFile(Sample(name).path);
    for (size_t size = 10; size + 1 < whole.size(); ++size)
      ASSERT_THAT(LoadRun(whole.substr(0, size)),
                  Fails("MALFORMED_FILE", "run"))
          << name << size;
  }
}

TEST(Runs, AStaleIndexAndALegacyEncodingLoseNothing) {
  std::vector<std::string> warnings;
  EXPECT_EQ(ScansOf(Sample("run/plain.mzML"), &warnings).size(), 2);
  EXPECT_THAT(
      warnings,
      ElementsAre(HasSubstr("its index lists 1 spectra, but it holds 2")));
}

TEST(Runs, IonMobilityIsSummedOverInBothItsForms) {
  Context context;
  unmix::Run run;
  EXPECT_THAT(Value(ReadRun(Sample("run/mobility.mzML"), context, run)),
              ElementsAre(HasSubstr("ion mobility")));
  std::vector<std::vector<float>> intensities;
  for (const StoredScan& scan : run.scans()) {
    intensities.emplace_back();
    for (const Centroid& centroid : scan.centroids)
      intensities.back().push_back(centroid.intensity);
  }
  EXPECT_THAT(intensities,
              ElementsAre(ElementsAre(10, 7, 1), ElementsAre(2, 4)));
}

TEST(Runs, ADriftTimeThatIsNoNumberIsNoIonMobility) {
  std::ostringstream mzml;
  WriteMzml(
      std::vector<Scan>{
          {1, 1, Polarity::kPositive, false, {}, {{100, 5}, {100, 5}}}},
      mzml);
  const TempFolder folder;
  for (const auto& [drift_time, intensity] :
       {std::pair("nan", 5), std::pair("1", 10)}) {
    const std::string content = absl::StrReplaceAll(
        mzml.str(),
        {{"<scan>",
          absl::StrCat("<scan><cvParam accession='MS:1002476' value='",
                       drift_time, "'/>")}});
    Context context;
    unmix::Run run;
    ASSERT_THAT(ReadRun({folder.Write(drift_time, content), "f"}, context, run),
                IsOk());
    EXPECT_EQ(run.scans().at(0).centroids.at(0).intensity, intensity);
  }
}

TEST(Runs, TheSettingsOfAnMs1ExperimentAreReadAndWritten) {
  const TempFolder folder;
  const std::vector<Scan> scans = ScansOf(
      {folder.Write("a",
                    "<mzXML><msRun><scan num='1' msLevel='1' peaksCount='0' "
                    "scanType='SIM' startMz='235' endMz='240.5' "
                    "compensationVoltage='-45'/><scan num='2' msLevel='1' "
                    "peaksCount='0' lowMz='60' highMz='90'/></msRun></mzXML>"),
       "a"});
  std::ostringstream mzml;
  WriteMzml(scans, mzml);
  for (const std::vector<Scan>& read :
       {scans, ScansOf({folder.Write("b", mzml.str()), "b"})}) {
    ASSERT_EQ(read.size(), 2);
    EXPECT_TRUE(read[0].selected_ions);
    EXPECT_EQ(read[0].scan_range, (IsolationWindow{235, 240.5}));
    EXPECT_EQ(read[0].compensation_volts, -45);
    EXPECT_FALSE(read[1].selected_ions || read[1].scan_range ||
                 read[1].compensation_volts);
  }
}

TEST(Runs, ThePositionsOfAScanningQuadrupoleAreSummedOver) {
  std::vector<Scan> scans;
  for (const int level : {1, 1, 1, 2, 2, 2})
    scans.push_back({level, level, Polarity::kPositive, false, {}, {{100, 5}}});
  std::ostringstream mzml;
  WriteMzml(scans, mzml);
  // Only the MS1 scans state their positions.
  const std::string content = absl::StrReplaceAll(
      mzml.str(), {{"name=\"MS1 spectrum\"/>",
                    "name=\"MS1 spectrum\"/><userParam value='100' "
                    "name='scanning quadrupole position lower bound m/z'/>"}});
  const TempFolder folder;
  Context context;
  unmix::Run run;
  EXPECT_THAT(Value(ReadRun({folder.Write("f", content), "f"}, context, run)),
              ElementsAre(HasSubstr("SONAR")));
  ASSERT_EQ(run.scans().size(), 2);
  for (const StoredScan& scan : run.scans())
    EXPECT_EQ(scan.centroids.at(0).intensity, 15);
}

TEST(Runs, WhatHoldsNoScansGetsARemedy) {
  EXPECT_THAT(LoadRun("<mzML><chromatogram/></mzML>"),
              Fails("UNSUITABLE_DATA", "only chromatograms"));
  EXPECT_THAT(LoadRun("\x01\xA1"
                      "Finnigan"),
              Fails("WRONG_FILE_KIND", "a Thermo raw file"));
  EXPECT_THAT(LoadRun("\xD0\xCF\x11\xE0"),
              Fails("WRONG_FILE_KIND", "msconvert"));
}

TEST(Runs, LimitsAreKept) {
  std::string deep = "<mzML>";
  for (int i = 0; i < 200; ++i) deep += "<a>";
  EXPECT_THAT(LoadRun(deep), Fails("MALFORMED_FILE", "more than 100 deep"));
  EXPECT_THAT(LoadRun("<mzML><!--" + std::string(20 << 20, 'x')),
              Fails("MALFORMED_FILE", "longer than 8 MiB"));
  EXPECT_THAT(LoadRun("<mzXML><scan msLevel='1' peaksCount='20000001'>"),
              Fails("MALFORMED_FILE", "from 0 to 20000000"));
  EXPECT_THAT(LoadRun("<mzXML><scan msLevel='1' peaksCount='1'><peaks>" +
                      std::string(1 << 20, 'A')),
              Fails("MALFORMED_FILE", "far more than"));
}

}  // namespace
}  // namespace unmix::test
