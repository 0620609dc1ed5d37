#include "core/analysis/study/study_runs.h"

#include <array>
#include <string>
#include <vector>

#include "core/io/tables/run_sheet.h"
#include "tests/core/io/tables/lists.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

absl::StatusOr<std::vector<StudyRun>> Described(const std::string& sheet) {
  std::vector<std::string> warnings;
  return DescribeRuns({{"", "a.mzML"}, {"", "0.5mg.mzML.gz"}, {"", "c.cdf"}},
                      Value(ReadList(ReadRunSheet, sheet)), warnings);
}

TEST(StudyRuns, MarksBlanksAndQcsInAnyOfTheUsualWays) {
  for (const char* text :
       {"sample,class,type\na,treated,sample\n0.5mg,,Blank\nc,,QC\n",
        "File name;Group\r\nD:\\raw\\a.raw;treated\r\nc.d;pooled_QC\r\n"
        "0.5mg.wiff;Solvent blank",
        "run\tclass\tblank\tqc\na.mzML\ttreated\tno\t\n"
        "0.5mg\tNA\tyes\t0\nc\t\t\tTRUE\n"}) {
    const std::vector<StudyRun> runs = Value(Described(text));
    EXPECT_EQ(runs[0].class_name, "treated") << text;
    EXPECT_EQ(runs[1].name, "0.5mg");
    EXPECT_THAT(
        (std::array{runs[0].type, runs[1].type, runs[2].type}),
        ElementsAre(SampleType::kSample, SampleType::kBlank, SampleType::kQc))
        << text;
  }
}

TEST(StudyRuns, AControlOrABlanketIsASample) {
  for (const StudyRun& run :
       Value(Described("run,class\na,control\n0.5mg,blanket\nc,aqc\n")))
    EXPECT_EQ(run.type, SampleType::kSample) << run.class_name;
}

TEST(StudyRuns, StandardsAreKnownByTheirClassOrType) {
  std::vector<bool> standards;
  for (const StudyRun& run : Value(Described(
           "run,class,type\na,STD_mix2,\n0.5mg,,Standard\nc,nonstandard,\n")))
    standards.push_back(NamesStandards(run.class_name));
  EXPECT_THAT(standards, ElementsAre(true, true, false));
}

TEST(StudyRuns, TakeBatchOrderAmountAndSubject) {
  const std::vector<StudyRun> runs =
      Value(Described("File;Batch ID;Injection order;Weight (mg);Patient\n"
                      "a;P1;12;10,5;007\n0.5mg;P2;;0;\nc;P2;3;NA;x\n"));
  EXPECT_EQ(static_cast<StudySample>(runs[0]),
            (StudySample{"a", "", SampleType::kSample, "P1", 12, 10.5, "007"}));
  EXPECT_EQ(static_cast<StudySample>(runs[1]),
            (StudySample{"0.5mg", "", SampleType::kSample, "P2"}));
}

TEST(StudyRuns, AColumnOfWordsIsNoOrderAndARunWithoutAClassMayBeAQcByName) {
  std::vector<std::string> warnings;
  const RunSheet sheet = Value(ReadList(
      ReadRunSheet, "run,class,order\nb1_QC01,NA,1\nQC_like,fly,Diptera\n",
      &warnings));
  EXPECT_EQ(sheet.rows[0].sample.type, SampleType::kQc);
  EXPECT_EQ(sheet.rows[1].sample.type, SampleType::kSample);
  EXPECT_FALSE(sheet.rows[0].sample.order);
  EXPECT_THAT(
      warnings,
      ElementsAre(HasSubstr("line 3: the injection order is \"Diptera\"")));
}

TEST(StudyRuns, RefusesARunListedTwiceOrASheetOfOtherRuns) {
  EXPECT_THAT(Described("run,class\na,x\na.raw,y\n"),
              Fails("MALFORMED_FILE", "line 3"));
  EXPECT_THAT(Described("run,class\nz,x\n"),
              Fails("UNSUITABLE_DATA", "none of its runs"));
}

TEST(StudyRuns, RunsThatOnlyOneSideHasAreWarnedOf) {
  std::vector<std::string> warnings;
  const auto runs = Value(DescribeRuns(
      {{"", "a.mzML"}, {"", "a.mzXML"}, {"", "a_2.mzML"}},
      Value(ReadList(ReadRunSheet, "run,class\na,x\na_2,y\nz,y\n")), warnings));
  EXPECT_EQ(runs[1].name, "a_3");
  EXPECT_EQ(runs[2].class_name, "y");
  EXPECT_THAT(warnings,
              ElementsAre(HasSubstr("numbered"), HasSubstr("the first \"a_3\""),
                          HasSubstr("such as \"z\"")));
}

}  // namespace
}  // namespace unmix::test
