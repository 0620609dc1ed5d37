#include "core/io/tables/sample_sheet.h"

#include "tests/core/io/tables/lists.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(SampleSheet, FindsItsColumnsByName) {
  for (const char* text :
       {"sample,class,dose,time\nr1,treated,75,8\n",
        "Study 4\nTime (h);Group;Sample name;Dose\n8;treated;r1;75\n",
        "\tclass\tdose\ttime\r\nr1\ttreated\t75\t8"}) {
    const SampleSheet sheet = Value(ReadList(ReadSampleSheet, text));
    EXPECT_EQ(
        sheet.by_sample,
        (std::map<std::string, SampleLabels>{{"r1", {"treated", "75", "8"}}}))
        << text;
  }
}

TEST(SampleSheet, RefusesWhatItCannotUse) {
  EXPECT_THAT(ReadList(ReadSampleSheet, "sample,colour\na,red\n"),
              Fails("MALFORMED_FILE", "\"class\""));
  EXPECT_THAT(ReadList(ReadSampleSheet, "sample,class\na,x\na,y\n"),
              Fails("MALFORMED_FILE", "line 3"));
  EXPECT_THAT(ReadList(ReadTrueBiclusters, "bicluster,kind,name\n1,gene,a\n"),
              Fails("MALFORMED_FILE", "line 2"));
}

TEST(TrueBiclusters, ComeFromAResultOrFromClasses) {
  const auto listed = Value(ReadList(
      ReadTrueBiclusters,
      "bicluster\tkind\tname\n1\tsample\t'=a\n1\tfeature\tf\n2\tsample\tb\n"));
  ASSERT_EQ(listed.size(), 2);
  EXPECT_THAT(listed[0].samples, testing::ElementsAre("=a"));
  EXPECT_THAT(listed[0].features, testing::ElementsAre("f"));
  const auto classes =
      Value(ReadList(ReadTrueBiclusters, "sample,class\na,x\nb,x\nc,NA\n"));
  ASSERT_EQ(classes.size(), 1);
  EXPECT_THAT(classes[0].samples, testing::ElementsAre("a", "b"));
}

}  // namespace
}  // namespace unmix::test
