// Which columns are taken for data, and what their cells come to.

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/io/tables/table_reader.h"
#include "tests/core/io/tables/tables.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

// Eight rows, with `before` and `after` around the areas of four samples. In
// those, $ is the row's number.
std::string Areas(const std::string& header, const std::string& before,
                  const std::string& after = "") {
  std::string text = header + "\n";
  for (int row = 1; row <= 8; ++row) {
    const std::string number = absl::StrCat(row);
    text += absl::StrReplaceAll(before, {{"$", number}});
    for (int sample = 0; sample < 4; ++sample)
      absl::StrAppend(&text, ",", 9000.5 + 1700 * ((row * 7 + sample * 3) % 5));
    text += absl::StrReplaceAll(after, {{"$", number}}) + "\n";
  }
  return text;
}

TEST(DataColumns, AnnotationsAreNoSamplesHoweverTheyAreSpelled) {
  for (const std::string& content :
       {Areas("Compound,Ret. time,m/z meas.,a1,a2,b1,b2", "c$,1.$,20$.1"),
        Areas("Compound,a1,a2,b1,b2,Mean,SD,CV (%)", "c$",
              ",1200$.5,300$.1,2$.5"),
        Areas("Metabolite,a1,a2,b1,b2,p-value,log2 FC,VIP", "c$",
              ",0.0$,-1.$,1.$"),
        Areas("Compound,tR,Q1,Q3,CE,a1,a2,b1,b2", "c$,1.$,20$.1,9$.1,2$"),
        // Their titles say nothing.
        Areas("Metabolite,Zeile,a1,a2,b1,b2,Ladung", "c$,$", ",1"),
        Areas("Name,m/z,RT [min],Area: a1 (F1),Area: a2 (F2),Area: b1 (F3),"
              "Area: b2 (F4),Group Area: a",
              "c$,20$.1,1.$", ",1200$.5"),
        Areas("database_identifier,metabolite_identification,taxid,"
              "smallmolecule_abundance_sub,a1,a2,b1,b2",
              "CHEBI:$,c$,9606,")}) {
    SCOPED_TRACE(content);
    const TableFile file = Value(ReadTable(content));
    EXPECT_THAT(file.table.row_names, ElementsAre("a1", "a2", "b1", "b2"));
    EXPECT_EQ(file.table.columns(), 8);
  }
}

TEST(DataColumns, ProgenesisGivesEachSampleOnceWithItsClass) {
  const TableFile file = Value(ReadTable(
      ",,,Normalised abundance,,,,Raw abundance,,,\n,,,A,,B,,A,,B,\n" +
      Areas("Compound,m/z,Charge,a1,a2,b1,b2,a1,a2,b1,b2",
            "c$,20$.1,1,1,2,3,4")));
  EXPECT_THAT(file.table.row_names, ElementsAre("a1", "a2", "b1", "b2"));
  EXPECT_GT(file.table.at(0, 0), 9000);
  EXPECT_EQ(file.labels.at(3).class_name, "B");
}

TEST(DataColumns, TwoUnmarkedBlocksOfTheSameSamplesAreWarnedOf) {
  EXPECT_THAT(
      Value(ReadTable(Areas("Compound,a1,a2,b1,b2,a1,a2,b1,b2", "c$,1,2,3,4")))
          .warnings,
      Contains(HasSubstr("its 4 samples come 2 times")));
}

TEST(DataColumns, WhatDescribesSamplesIsNoFeatureButNumberedRatsAreSamples) {
  EXPECT_THAT(Value(ReadTable(Areas("Sample,Age (years),BMI,Ala,Gly,Ser,Thr",
                                    "s$,4$,2$.5")))
                  .table.column_names,
              ElementsAre("Ala", "Gly", "Ser", "Thr"));
  EXPECT_THAT(Value(ReadTable(Areas("Compound,SD_1,SD_2,SD_3,WKY_1", "c$")))
                  .table.row_names,
              ElementsAre("SD_1", "SD_2", "SD_3", "WKY_1"));
}

TEST(DataColumns, NeitherAWordNorANeighbourCostsASample) {
  for (const char* header :
       {"Compound,WT_a,WT_b,SD_a,SD_b", "Compound,WT_1,WT_2,RT_1,RT_2",
        "Compound,WT_A,WT_B,Cas9_A,Cas9_B"})
    EXPECT_EQ(Value(ReadTable(Areas(header, "c$"))).table.rows(), 4) << header;
  EXPECT_THAT(
      Value(ReadTable(Areas("Compound,Liver,Liver SD,Heart,Heart SD", "c$")))
          .table.row_names,
      ElementsAre("Liver", "Heart"));
  EXPECT_EQ(
      Value(ReadTable(Areas("Sample,Area: A,Area: B,Area: C,Area: D", "s$")))
          .table.rows(),
      8);
  EXPECT_THAT(Value(ReadTable(Areas("Sample,Urea,Group,QC,Ala,Gly,Ser,Thr",
                                    "s$,900$.5,x,0")))
                  .table.column_names,
              ElementsAre("Urea", "Ala", "Gly", "Ser", "Thr"));
}

TEST(DataColumns, RowsThatSumUpAreWarnedOf) {
  EXPECT_THAT(Value(ReadTable(Areas("Sample,A,B,C,D", "s$") +
                              "SD,1,2,3,4\nLOD,1,1,1,1\n"))
                  .warnings,
              Contains(HasSubstr("\"SD\"")));
}

TEST(DataColumns, DoubtIsSaidAndTheUserSettlesIt) {
  const std::string content =
      Areas("Compound,Mean,a1,a2,b1,b2,Quirk", "c$,900$.5", ",0.$");
  const TableFile doubted = Value(ReadTable(content));
  EXPECT_THAT(doubted.table.row_names, Contains("Quirk"));
  EXPECT_THAT(doubted.warnings,
              Contains(testing::AllOf(HasSubstr("\"Quirk\""),
                                      HasSubstr("--drop-columns"))));
  TableFormat format;
  format.keep_columns = "mean";
  format.drop_columns = "Quirk;b*";
  const TableFile settled = Value(ReadTable(content, format));
  EXPECT_THAT(settled.table.row_names, ElementsAre("Mean", "a1", "a2"));
  EXPECT_THAT(settled.warnings, Not(Contains(HasSubstr("Quirk"))));
  format.drop_columns = "c9";
  EXPECT_THAT(ReadTable(content, format), Fails("INVALID_OPTION", "\"c9\""));
}

TEST(Cells, BelowALimitIsMissing) {
  for (const char* cell :
       {"< LOD", "<LOQ", "BLQ", "n.d.", "Not detected", "< 0.05"}) {
    const Table table = Value(ReadTable(absl::StrCat("sample,a,b\nx,1,2\ny,",
                                                     cell, ",4\nz,5,6\n")))
                            .table;
    EXPECT_TRUE(std::isnan(table.at(1, 0))) << cell;
    EXPECT_EQ(table.at(1, 1), 4);
  }
}

TEST(Cells, AHeadersNumbersFollowTheTablesSeparators) {
  EXPECT_THAT(
      Value(ReadTable("sample;999;1.000,5;1.001\nx;1,5;2,5;3\ny;2,5;1;4\n"))
          .table.column_names,
      ElementsAre("999", "1000.5", "1001"));
}

}  // namespace
}  // namespace unmix::test
