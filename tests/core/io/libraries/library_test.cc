#include <sstream>

#include "core/io/libraries/library_reader.h"
#include "core/io/libraries/mgf_writer.h"
#include "core/io/libraries/msp_writer.h"
#include "tests/core/io/samples.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

absl::StatusOr<Library> ReadRecords(const std::string& content) {
  const TempFolder folder;
  Context context;
  return ReadLibrary({folder.Write("f", content), "lib.msp"}, context);
}

constexpr char kOnePeak[] = "Num Peaks: 1\n60 10\n\n";

LibraryRecord OnlyRecordOf(const std::string& content) {
  const Library library = Value(ReadRecords(content));
  EXPECT_EQ(library.records().size(), 1) << content;
  return library.records().at(0);
}

TEST(Libraries, AFormulaAndAnAdductStandInForThePrecursor) {
  const auto with = [](const std::string& fields) {
    return OnlyRecordOf("Name: A\nFormula: C8H10N4O2\n" + fields + kOnePeak);
  };
  const LibraryRecord doubly = with("Precursor_type: M+2H\n");
  EXPECT_NEAR(doubly.precursor_mz.value(), 98.04746, 1e-5);
  EXPECT_EQ(doubly.adduct, "[M+2H]2+");
  EXPECT_EQ(doubly.polarity, Polarity::kPositive);
  EXPECT_EQ(with("Precursor_type: [M+2H]+\nPrecursorMZ: 98.05\n").adduct,
            "[M+2H]2+");
  // Neither is a spectrum of fragments of that ion alone.
  EXPECT_FALSE(with("Precursor_type: [M]+\n").precursor_mz);
  EXPECT_FALSE(
      with("Precursor_type: [M+H]+\nSpectrum_type: MS1\n").precursor_mz);
}

TEST(Libraries, MspNeedsNoCountOfPeaks) {
  for (const char* text :
       {"Name: A\n50\t1\n60\t2\n\nName: B\n70\t3\n",
        "Name: A\n(50 1) (60 2)\nName: B\nNum Peaks: 1\n70 3\n",
        "Name: A\n\n50 1\n\n60 2\n\nName: B\n\n70 3\n",
        "MW: 1\nName: A\n50 1; 60 2\nMW: 2\nName: B\n70 3\n"}) {
    const Library library = Value(ReadRecords(text));
    ASSERT_EQ(library.records().size(), 2) << text;
    EXPECT_THAT(library.records()[0].peaks,
                ElementsAre(Peak{50, 1}, Peak{60, 2}));
    EXPECT_THAT(library.records()[1].peaks, ElementsAre(Peak{70, 3}));
  }
  // Before a count, numbers only continue a field.
  EXPECT_THAT(
      OnlyRecordOf(std::string("Name: A\nComment: x\n1 2\nMW: 9\n") + kOnePeak)
          .peaks,
      ElementsAre(Peak{60, 10}));
  const Library damaged =
      Value(ReadRecords("Name: A\n50 1\n60 x\n\nName: B\n70 3\n"));
  EXPECT_EQ(damaged.records().size(), 1);
  EXPECT_THAT(damaged.warnings(), testing::Contains(HasSubstr("\"60 x\"")));
}

TEST(Libraries, Ms3RecordsAreLeftOut) {
  const auto msp = [](const std::string& field) {
    return "Name: A\nPrecursorMZ: 100\n" + field + "\n" + kOnePeak;
  };
  const auto mgf = [](const std::string& level) {
    return "BEGIN IONS\nPEPMASS=100\nMSLEVEL=" + level + "\n60 10\nEND IONS\n";
  };
  const auto massbank = [](const std::string& level) {
    return "ACCESSION: X\nCH$NAME: A\nAC$MASS_SPECTROMETRY: MS_TYPE " + level +
           "\nPK$NUM_PEAK: 1\nPK$PEAK: m/z int.\n  60 10 999\n//\n";
  };
  for (const std::string& content :
       {msp("Spectrum_type: MS2") + msp("Spectrum_type: MS3"),
        msp("") + msp("Synon: $:00 ms3"),
        msp("") + msp("Comments: \"ms level=MS3\""), mgf("2") + mgf("3"),
        massbank("MS2") + massbank("MS3")}) {
    const Library library = Value(ReadRecords(content));
    EXPECT_EQ(library.records().size(), 1) << content;
    EXPECT_THAT(library.warnings(), ElementsAre(HasSubstr("an MS3 spectrum")));
  }
}

TEST(Libraries, KeepTheStructureAndTheClass) {
  for (const std::string& content :
       {std::string("Name: A\nSMILES: CO\nINCHI: InChI=1S/CH4O\n"
                    "ONTOLOGY: Alcohols\n") +
            kOnePeak,
        std::string("Name: A\nComments: \"SMILES=CO\" \"InChI=InChI=1S/CH4O\" "
                    "\"compound class=Alcohols\"\n") +
            kOnePeak,
        std::string("BEGIN IONS\nSMILES=CO\nINCHI=\"1S/CH4O\"\n"
                    "COMPOUND_CLASS=Alcohols\n60 10\nEND IONS\n"),
        std::string(
            "ACCESSION: X\nCH$NAME: A\nCH$COMPOUND_CLASS: N/A; Alcohols\n"
            "CH$SMILES: CO\nCH$IUPAC: InChI=1S/CH4O\nPK$NUM_PEAK: 1\n"
            "PK$PEAK: m/z int.\n  60 10 999\n//\n")}) {
    const LibraryRecord record = OnlyRecordOf(content);
    EXPECT_EQ(record.smiles, "CO") << content;
    EXPECT_EQ(record.inchi, "InChI=1S/CH4O") << content;
    EXPECT_EQ(record.compound_class, "Alcohols") << content;
  }
}

TEST(MspReader, ReadsEachWayOfWritingPeaks) {
  for (const char* peaks :
       {"60.5 10\n70 20\n", "70\t20\r\n60.5\t10", "60.5 10; 70 20;\n",
        "60.5:10 70:20\n", "(60.5 10) (70 20)\n", "60.5,10\n70,20\n",
        "60,5 10\n70,0 20\n", "60.5 10 \"a; 1 2\"\n70 20 C5H10+ 3.1\n",
        "\n60.5 10\n\n70 20\n"}) {
    SCOPED_TRACE(peaks);
    const Library library = Value(ReadRecords(
        std::string("Name: A\nPrecursorMZ: 100\nNum Peaks: 2\n") + peaks));
    ASSERT_EQ(library.records().size(), 1);
    EXPECT_THAT(library.records()[0].peaks,
                ElementsAre(Peak{60.5, 10}, Peak{70, 20}));
    EXPECT_THAT(library.warnings(), IsEmpty());
  }
}

TEST(MspReader, ReadsRetentionIndicesInEachDialect) {
  const auto indices_in = [](const std::string& field) {
    const Library library =
        Value(ReadRecords("Name: A\n" + field + "\nNum Peaks: 1\n50 1\n"));
    EXPECT_THAT(library.warnings(), IsEmpty()) << field;
    return library.records().at(0).retention_indices;
  };
  for (const char* field :
       {"RI: 1128", "RI:1128,0", "RETENTIONINDEX: 1128", "Synon: RI: 1128",
        "Retention_index: SemiStdNP=1128/3/15 StdNP=1100/5/9 StdPolar=1400/7/2",
        "Comments: \"SemiStdNP=1128/3/15 StdNP=1100/5/9\"",
        R"(Comments: "SMILES=C" "retention index=1128" "ion mode=P")"})
    EXPECT_EQ(indices_in(field).On(ColumnPhase::kSemiStandardNonpolar), 1128)
        << field;
  const LibraryIndices both =
      indices_in("RI: StdNP=1100/5/9 StdPolar=1400/7/2");
  EXPECT_EQ(both.On(ColumnPhase::kPolar), 1400);
  EXPECT_EQ(both.On(ColumnPhase::kSemiStandardNonpolar), 1100);
  for (const char* field : {"RETENTIONINDEX: -1", "RI: 0", "RI: StdNP=1100"})
    EXPECT_EQ(indices_in(field).On(ColumnPhase::kPolar), std::nullopt) << field;
}

TEST(MspReader, ReadsKeysInAnySpellingAndOrder) {
  const Library library =
      Value(ReadRecords("INCHIKEY: K\nNAME: B: x\nPRECURSORMZ: 200,5\nIONMODE: "
                        "Negative\nNUM PEAKS: 1\n50 1\n"
                        "Name: A\nDB#: 7\nPrecursor_type: [M+H]+\nPrecursorMZ: "
                        "100\nFormula: CH4\nNum peaks: 1\n50 1\n"));
  ASSERT_EQ(library.records().size(), 2);
  const LibraryRecord& a = library.records()[0];
  EXPECT_EQ(a.name + a.accession + a.formula + a.adduct, "A7CH4[M+H]+");
  EXPECT_EQ(a.polarity, Polarity::kPositive);
  const LibraryRecord& b = library.records()[1];
  EXPECT_EQ(b.name + b.inchikey, "B: xK");
  EXPECT_EQ(b.precursor_mz, 200.5);
  EXPECT_EQ(b.polarity, Polarity::kNegative);
}

TEST(MspReader, SkipsAndReportsDamagedRecords) {
  const Library library =
      Value(ReadRecords("Name: Short\nPrecursorMZ: 1\nNum Peaks: 2\n50 1\n\n"
                        "Name: Garbled\nPrecursorMZ: 1\nNum Peaks: 1\n50 x\n\n"
                        "Name: Good\nPrecursorMZ: n/a\nNum Peaks: 1\n50 1\n\n"
                        "Name: Better\nPrecursorMZ: 99\nNum Peaks: 1\n50 1\n"));
  ASSERT_EQ(library.records().size(), 2);
  EXPECT_EQ(library.records()[0].name, "Good");
  EXPECT_THAT(
      library.warnings(),
      ElementsAre(
          HasSubstr("lib.msp, line 1: \"Short\" declares 2 peaks but has 1"),
          HasSubstr("line 9: \"50 x\" is not a list"),
          HasSubstr("an adduct: 1, the first at line 11")));
}

TEST(MspReader, RefusesALibraryWithNothingToSearch) {
  EXPECT_THAT(ReadRecords(" \n"),
              Fails("WRONG_FILE_KIND", "lib.msp: the file is empty"));
  EXPECT_THAT(ReadRecords("Name: A\nNum Peaks: 0\n"),
              Fails("MALFORMED_FILE",
                    "line 1: \"A\" has no peaks; the library has no usable"));
  EXPECT_THAT(ReadRecords("BEGIN IONS\nEND IONS\n"),
              Fails("MALFORMED_FILE", "no usable record"));
}

Library SampleLibrary(const std::string& name) {
  return Value(ReadRecords(ReadFile(Sample("library/" + name).path)));
}

TEST(MspReader, FindsFactsInSynonymsAndComments) {
  const Library library = SampleLibrary("dialects.msp");
  ASSERT_EQ(library.records().size(), 2);
  EXPECT_EQ(library.records()[0].name, "Beta");
  const LibraryRecord& alpha = library.records()[1];
  EXPECT_EQ(alpha.adduct + alpha.formula + alpha.inchikey,
            "[M+H]+AAAAAAAAAAAAAA-BBBBBBBBBB-N");
  EXPECT_EQ(alpha.precursor_mz, 200.5);
  EXPECT_EQ(alpha.rt_seconds, 150);
  EXPECT_THAT(library.warnings(),
              testing::Contains(HasSubstr("line 12, \"CCS:\" of \"Beta\"")));
}

TEST(MgfReader, NamesEveryRecordAndTellsItsPolarity) {
  const Library library = SampleLibrary("dialects.mgf");
  std::vector<std::tuple<std::string, double, Polarity>> found;
  for (const LibraryRecord& record : library.records())
    found.emplace_back(record.name, *record.precursor_mz, record.polarity);
  EXPECT_THAT(found,
              ElementsAre(std::tuple("Alpha", 100.5, Polarity::kPositive),
                          std::tuple("Scan 7", 200, Polarity::kNegative),
                          std::tuple("Spectrum 4", 300, Polarity::kNegative)));
  EXPECT_EQ(library.records()[0].adduct, "[M+H]+");
  EXPECT_EQ(library.records()[0].rt_seconds, 30);
  EXPECT_THAT(library.records()[0].peaks, ElementsAre(Peak{50.5, 10}));
  EXPECT_THAT(library.warnings(),
              ElementsAre(HasSubstr("no END IONS"),
                          HasSubstr("line 13, an MS1 spectrum")));
}

TEST(MassBankReader, ReadsJoinedRecordsButNotDeprecatedOnes) {
  const Library library = SampleLibrary("massbank.txt");
  ASSERT_EQ(library.records().size(), 1);
  const LibraryRecord& record = library.records()[0];
  EXPECT_EQ(record.name + record.accession + record.formula + record.adduct,
            "AlphaTEST-1C8H10N4O2[M-H]-");
  EXPECT_EQ(record.precursor_mz, 193.07);
  EXPECT_EQ(record.rt_seconds, 90);
  EXPECT_THAT(record.peaks, ElementsAre(Peak{50, 400}, Peak{60, 100}));
  EXPECT_THAT(library.warnings(), ElementsAre(HasSubstr("deprecated")));
}

TEST(MgfWriter, WritesANegativeChargeWithOneSign) {
  LibraryRecord record;
  record.name = "A\nEND IONS";
  record.precursor_mz = 100.25;
  record.polarity = Polarity::kNegative;
  record.adduct = "M-H";
  record.peaks = {{50, 2e7}};
  std::ostringstream out;
  WriteMgfBlock(record, {3}, out);
  EXPECT_EQ(out.str(),
            "BEGIN IONS\nFEATURE_ID=3\nPEPMASS=100.25000\nSCANS=3\nCHARGE=1-\n"
            "MSLEVEL=2\nIONMODE=Negative\nTITLE=A END IONS\nADDUCT=[M-H]-\n"
            "50.00000 20000000\nEND IONS\n\n");
}

TEST(MspWriter, WritesMinutesAndTheCountLastAndNoLineBreakInAField) {
  LibraryRecord record;
  record.name = "A\nNum Peaks: 9";
  record.precursor_mz = 100.25;
  record.rt_seconds = 90;
  record.peaks = {{50, 2}};
  std::ostringstream out;
  MspWriter().Write(record, out);
  EXPECT_EQ(out.str(),
            "Name: A Num Peaks: 9\nPrecursorMZ: 100.25000\nRetentionTime: "
            "1.5000\nNum Peaks: 1\n50.00000\t2\n\n");
}

TEST(MspReader, ReadsRetentionTimesInTheirUnit) {
  const auto seconds = [](const std::string& line) {
    return Value(ReadRecords("Name: A\n" + line + "\nNum Peaks: 1\n50 1\n"))
        .records()
        .at(0)
        .rt_seconds;
  };
  for (const char* line :
       {"RETENTIONTIME: 2.5", "RT: 2,5", "Retention_time: 2.5 min",
        "RetentionTime: 150 sec", "RTINSECONDS: 150"})
    EXPECT_EQ(seconds(line), 150) << line;
  for (const char* line : {"RETENTIONTIME: -1", "RETENTIONTIME: 0",
                           "RETENTIONTIME: CCS:", "RT: 2.5-3.1", "RT:"})
    EXPECT_FALSE(seconds(line)) << line;
}

}  // namespace
}  // namespace unmix::test
