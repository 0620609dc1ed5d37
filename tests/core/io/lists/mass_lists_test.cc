#include "core/io/lists/mass_lists.h"

#include "tests/core/io/lists/lists.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

TEST(Targets, AGuessedEncodingIsWarnedOf) {
  const TempFolder folder;
  Context context;
  std::vector<std::string> warnings;
  const InputFile file = {folder.Write("f", "name,mz\ncaf\xE9ine,195.1\n"),
                          "f"};
  EXPECT_EQ(Value(ReadTargets(file, context, warnings)).at(0).name,
            "caf\u00E9ine");
  EXPECT_THAT(warnings, ::testing::ElementsAre(::testing::HasSubstr(
                            "line 2: the text is not UTF-8")));
}

TEST(WindowTable, IsReadInTheLayoutsOfOtherTools) {
  for (const char* text :
       {"100,125.5\n124.5,150\n", "100 125.5\r\n124.5  150",
        "100\t125.5\t15\n124.5\t150\t15\n",
        "lower_offset\tupper_offset\n100\t125.5\n124.5\t150\n",
        "End;Start\n125,5;100\n150;124,5\n",
        "centre,width\n112.75,25.5\n137.25,25.5\n",
        "ID\tMS Type\tStart m/z\tEnd m/z\n"
        "0\tSCAN\t50\t1000\n1\tSWATH\t100\t125.5\n2\tSWATH\t124.5\t150\n"}) {
    EXPECT_THAT(Value(ReadList(ReadWindowTable, text)),
                ::testing::ElementsAre(IsolationWindow{100, 125.5},
                                       IsolationWindow{124.5, 150}))
        << text;
  }
}

TEST(WindowTable, NamesThePlaceOfAMistake) {
  EXPECT_THAT(ReadList(ReadWindowTable, "100,125\n150,25\n"),
              Fails("MALFORMED_FILE",
                    "list.txt, line 2: the window from m/z 150 to 25"));
  EXPECT_THAT(ReadList(ReadWindowTable, "100,125\n125,x\n"),
              Fails("MALFORMED_FILE", "line 2: the upper m/z in column 2"));
  EXPECT_THAT(ReadList(ReadWindowTable, "n,a,b\n1,100,125\n"),
              Fails("MALFORMED_FILE", "which columns"));
  EXPECT_THAT(ReadList(ReadWindowTable, "start,end\n"),
              Fails("MALFORMED_FILE", "no rows"));
}

TEST(TargetList, TakesBareMassesOrNamedColumns) {
  EXPECT_EQ(Value(ReadList(ReadTargets, "304.1543\n290.1751\n")).at(1).name,
            "m/z 290.1751");
  const std::vector<Target> targets =
      Value(ReadList(ReadTargets,
                     "Compound\tPrecursor mz\tRetention time (min)\n"
                     "Atropine\t290.1751\t5.6\nOther\t300\t\n"));
  ASSERT_EQ(targets.size(), 2);
  EXPECT_EQ(targets[0].name, "Atropine");
  EXPECT_EQ(targets[0].mz, 290.1751);
  EXPECT_DOUBLE_EQ(targets[0].rt_seconds.value(), 336);
  EXPECT_FALSE(targets[1].rt_seconds);
}

TEST(TargetList, FindsItsUnitsAndReportsWhatItDidNotUse) {
  for (const char* text : {"Name,m/z,RT (mins),Vendor\nA,290.2,5,x\n",
                           "Name,m/z,Ret. Time [min],Vendor\nA,290.2,5,x\n",
                           "Name,m/z,RT,Vendor\n,Da,min,\nA,290.2,5,x\n"}) {
    std::vector<std::string> warnings;
    EXPECT_EQ(Value(ReadList(ReadTargets, text, &warnings)).at(0).rt_seconds,
              300)
        << text;
    EXPECT_THAT(warnings,
                ::testing::ElementsAre(::testing::HasSubstr("Vendor")));
  }
}

TEST(TargetList, GuessesNeitherAColumnNorAUnit) {
  EXPECT_THAT(ReadList(ReadTargets, "304,15\n"),
              Fails("MALFORMED_FILE", "which column"));
  EXPECT_THAT(ReadList(ReadTargets, "mz,rt\n304.15,5\n"),
              Fails("MALFORMED_FILE", "no unit"));
}

TEST(MarkerTable, IsReadInTheLayoutsOfOtherTools) {
  for (const char* text :
       {"retention_index\trt_seconds\n1000\t90\n1100\t150\n",
        "Num\tRT(min)\r\n10\t1.5\r\n11\t2.5\r\n",
        "Alkane;Retention time (min)\nC11;2,5\nn-C10;1,5\nC12;\n",
        "name,RI,RT (s)\ndecane,1000,90\nundecane,1100,150\n"}) {
    SCOPED_TRACE(text);
    const std::vector<RetentionMarker> markers =
        Value(ReadList(ReadRetentionMarkers, text));
    ASSERT_EQ(markers.size(), 2);
    EXPECT_EQ(std::pair(markers[0].index, markers[0].seconds),
              std::pair(1000.0, 90.0));
    EXPECT_EQ(std::pair(markers[1].index, markers[1].seconds),
              std::pair(1100.0, 150.0));
  }
}

TEST(MarkerTable, KnowsFamesByTheirNamesOrByFiehnsSeries) {
  for (const char* text : {"carbons,rt_minutes\nC8:0,1\nC10:0,2\n",
                           "Num\tRT(min)\n8\t1\n9\t2\n10\t3\n12\t4\n14\t5\n"})
    EXPECT_EQ(Value(ReadList(ReadRetentionMarkers, text)).at(0).index, 262320)
        << text;
}

TEST(MarkerTable, NamesThePlaceOfAMistake) {
  for (const auto& [text, message] :
       {std::pair("RI,rt_seconds\n1000,90\n1100,80\n",
                  "line 3: the index 1100 at 80 s"),
        {"RI,rt_seconds\n10,90\n11,150\n", "line 2: the retention index is"},
        {"carbons,rt_seconds\n10,90\nx,150\n", "line 3: the number of carbons"},
        {"RI,rt\n1000,1.5\n1100,2.5\n", "no unit"},
        {"RI,rt_seconds\n1000,90\n", "at least two"},
        {"1000,90\n1100,150\n", "which columns"}})
    EXPECT_THAT(ReadList(ReadRetentionMarkers, text),
                Fails("MALFORMED_FILE", message));
}

}  // namespace
}  // namespace unmix::test
