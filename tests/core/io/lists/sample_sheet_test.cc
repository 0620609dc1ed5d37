#include "core/io/lists/sample_sheet.h"

#include <array>
#include <string>
#include <vector>

#include "core/io/lists/true_biclusters.h"
#include "tests/core/io/lists/lists.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using Warnings = std::vector<std::string>;

SheetRequest ThreeRuns() { return {{"a", "0.5mg", "c"}}; }

absl::StatusOr<std::vector<StudySample>> Described(
    const std::string& text, Warnings* warnings = nullptr,
    const SheetRequest& request = ThreeRuns()) {
  const absl::StatusOr<SampleSheet> sheet = ReadList(
      [&](const InputFile& file, Context& context, Warnings& said) {
        return ReadSampleSheet(file, request, context, said);
      },
      text, warnings);
  if (!sheet.ok()) return sheet.status();
  return SamplesOf(*sheet, request.samples);
}

std::vector<std::string> ClassesOf(const std::vector<StudySample>& samples) {
  std::vector<std::string> classes;
  classes.reserve(samples.size());
  for (const StudySample& sample : samples)
    classes.push_back(sample.class_name);
  return classes;
}

TEST(SampleSheet, FindsItsColumnsByName) {
  for (const char* text :
       {"sample,class,dose,time\nr1,treated,75,8\n",
        "Study 4\nTime (h);Group;Sample name;Dose\n8;treated;r1;75\n",
        "\tclass\tdose\ttime\r\nr1\ttreated\t75\t8"}) {
    EXPECT_EQ(Value(Described(text, nullptr, {{"r1"}, "", false}))[0].labels(),
              (SampleLabels{"treated", "75", "8"}))
        << text;
  }
}

TEST(SampleSheet, MarksBlanksAndQcsInAnyOfTheUsualWays) {
  for (const char* text :
       {"sample,class,type\na,treated,sample\n0.5mg,,Blank\nc,,QC\n",
        "File name;Group\r\nD:\\raw\\a.raw;treated\r\nc.d;pooled_QC\r\n"
        "0.5mg.wiff;Solvent blank",
        "sample,class\na,treated\n0.5mg,DoubleBlank\nc,PooledQC2\n",
        "filename\tATTRIBUTE_Group\tATTRIBUTE_SampleType\na."
        "mzML\ttreated\tSample\n"
        "0.5mg.mzML\t\tBLANK\nc.mzML\t\tPool\n",
        // A worklist, whose sample names are not the files'.
        "Bracket Type=4\nSample Type,Sample Name,Data File,Position,Group\n"
        "Unknown,rat 1,a,A1,treated\nBlank,water,0.5mg,A2,\nQC,pool,c,A3,\n",
        "run\tclass\tblank\tqc\na.mzML\ttreated\tno\t\n"
        "0.5mg\tNA\tyes\t0\nc\t\t\tTRUE\n"}) {
    const std::vector<StudySample> runs = Value(Described(text));
    EXPECT_EQ(runs[0].class_name, "treated") << text;
    EXPECT_EQ(runs[1].name, "0.5mg");
    EXPECT_THAT(
        (std::array{runs[0].type, runs[1].type, runs[2].type}),
        ElementsAre(SampleType::kSample, SampleType::kBlank, SampleType::kQc))
        << text;
  }
}

TEST(SampleSheet, AControlOrABlanketIsASample) {
  for (const StudySample& run :
       Value(Described("run,class\na,control\n0.5mg,blanket\nc,aqc\n")))
    EXPECT_EQ(run.type, SampleType::kSample) << run.class_name;
}

TEST(SampleSheet, StandardsAreKnownByTheirClassOrType) {
  std::vector<bool> standards;
  for (const StudySample& run : Value(Described(
           "run,class,type\na,STD_mix2,\n0.5mg,,Standard\nc,nonstandard,\n")))
    standards.push_back(NamesStandards(run.class_name));
  EXPECT_THAT(standards, ElementsAre(true, true, false));
}

TEST(SampleSheet, TakeBatchOrderAmountAndSubject) {
  const std::vector<StudySample> runs =
      Value(Described("File;Batch ID;Injection order;Weight (mg);Patient\n"
                      "a;P1;12;10,5;007\n0.5mg;P2;;0;\nc;P2;3;NA;x\n"));
  EXPECT_EQ(runs[0],
            (StudySample{"a", "", SampleType::kSample, "P1", 12, 10.5, "007"}));
  EXPECT_EQ(runs[1], (StudySample{"0.5mg", "", SampleType::kSample, "P2"}));
}

TEST(SampleSheet, AColumnOfWordsIsNoOrderAndARunWithoutAClassMayBeAQcByName) {
  Warnings warnings;
  const std::vector<StudySample> samples =
      Value(Described("run,class,order\nb1_QC01,NA,1\nQC_like,fly,Diptera\n",
                      &warnings, {{"b1_QC01", "QC_like"}}));
  EXPECT_EQ(samples[0].type, SampleType::kQc);
  EXPECT_EQ(samples[1].type, SampleType::kSample);
  EXPECT_FALSE(samples[0].order);
  EXPECT_THAT(
      warnings,
      ElementsAre(HasSubstr("line 3: the injection order is \"Diptera\"")));
}

TEST(SampleSheet, WhatIsSaidPlainlyBeatsWhatOnlyFits) {
  const std::vector<StudySample> samples = Value(
      Described("No.,Sample,class,type,QC\n1,3,Blank liposome,sample,pass\n"
                "2,1,Pool,sample,fail\n3,9,QC,sample,\n",
                nullptr, {{"1", "2", "3"}}));
  EXPECT_THAT(ClassesOf(samples), ElementsAre("Pool", "", "Blank liposome"));
  for (const StudySample& sample : samples)
    EXPECT_EQ(sample.type, SampleType::kSample);
  EXPECT_EQ(Value(Described("run,class,type\na,QC,Sample\n"))[0].type,
            SampleType::kQc);
}

TEST(SampleSheet, SpellingsOfOneClassAreJoined) {
  Warnings warnings;
  EXPECT_THAT(ClassesOf(Value(Described(
                  "run,class\na,Ctrl\n0.5mg,ctrl\nc,Ctrl \n", &warnings))),
              ElementsAre("Ctrl", "Ctrl", "Ctrl"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("\"ctrl\"")));
  EXPECT_THAT(
      ClassesOf(Value(Described("run,class\na,KO+\n0.5mg,KO-\nc,KO\n"))),
      ElementsAre("KO+", "KO-", "KO"));
}

TEST(SampleSheet, ReportsUnusedColumnsAndTakesTheClassThatIsAskedFor) {
  constexpr char kSheet[] = "run,group,Sex\na,x,f\n0.5mg,y,m\nc,QC,\n";
  Warnings warnings;
  EXPECT_THAT(ClassesOf(Value(Described(kSheet, &warnings))),
              ElementsAre("x", "y", "QC"));
  EXPECT_THAT(warnings, ElementsAre(testing::AllOf(
                            HasSubstr("Sex"), HasSubstr("--class-column"))));
  SheetRequest request = ThreeRuns();
  request.class_column = "sex";
  const std::vector<StudySample> by_sex =
      Value(Described(kSheet, nullptr, request));
  EXPECT_THAT(ClassesOf(by_sex), ElementsAre("f", "m", ""));
  EXPECT_EQ(by_sex[2].type, SampleType::kQc);
  request.class_column = "age";
  EXPECT_THAT(Described(kSheet, nullptr, request),
              Fails("INVALID_OPTION", "Sex"));
}

TEST(SampleSheet, WithoutAKnownTitleAColumnThatGroupsIsTheClass) {
  Warnings warnings;
  EXPECT_THAT(ClassesOf(Value(Described(
                  "mouse,tag,diet\na,k,fat\nb,l,fat\nc,m,lean\nd,n,lean\n",
                  &warnings, {{"a", "b", "c", "d"}}))),
              ElementsAre("fat", "fat", "lean", "lean"));
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("\"diet\" was taken")));
}

TEST(SampleSheet, SamplesThatOnlyOneSideHasAreWarnedOf) {
  Warnings warnings;
  EXPECT_THAT(
      ClassesOf(Value(Described("run,class\na,x\nc,y\nz,y\n", &warnings))),
      ElementsAre("x", "", "y"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("the first \"0.5mg\""),
                                    HasSubstr("such as \"z\"")));
}

TEST(SampleSheet, RefusesWhatItCannotUse) {
  EXPECT_THAT(Described("sample,colour\na,red\n"),
              Fails("MALFORMED_FILE", "\"class\""));
  EXPECT_THAT(Described("run,class\na,x\na.raw,y\n"),
              Fails("MALFORMED_FILE", "line 3"));
  EXPECT_THAT(Described("run,qc\na,no\nc,perhaps\n"),
              Fails("MALFORMED_FILE", "line 3"));
  EXPECT_THAT(Described("run,qc,blank\na,yes,yes\n"),
              Fails("MALFORMED_FILE", "both"));
  EXPECT_THAT(Described("run,class\nz,x\n"),
              Fails("UNSUITABLE_DATA", "none of its samples"));
}

auto TruthIn(const std::string& text) {
  return ReadList(
      [](const InputFile& file, Context& context, Warnings& warnings) {
        return ReadTrueBiclusters(file, {{"a", "b", "c"}}, context, warnings);
      },
      text);
}

TEST(TrueBiclusters, ComeFromAResultOrFromClasses) {
  const auto listed = Value(TruthIn(
      "bicluster\tkind\tname\n1\tsample\t'=a\n1\tfeature\tf\n2\tsample\tb\n"));
  ASSERT_EQ(listed.size(), 2);
  EXPECT_THAT(listed[0].samples, ElementsAre("=a"));
  EXPECT_THAT(listed[0].features, ElementsAre("f"));
  const auto classes = Value(TruthIn("sample,class\na,x\nb,x\nc,NA\n"));
  ASSERT_EQ(classes.size(), 1);
  EXPECT_THAT(classes[0].samples, ElementsAre("a", "b"));
  EXPECT_THAT(classes[0].features, IsEmpty());
  EXPECT_THAT(TruthIn("bicluster,kind,name\n1,gene,a\n"),
              Fails("MALFORMED_FILE", "line 2"));
}

}  // namespace
}  // namespace unmix::test
