#include "core/io/libraries/standards_reader.h"
#include "tests/core/io/lists/lists.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

LibraryRecord OnlyStandardOf(const std::string& content) {
  const StandardList list = Value(ReadList(ReadStandards, content));
  EXPECT_EQ(list.library.records().size(), 1) << content;
  return list.library.records().at(0);
}

TEST(StandardsTable, IsReadAsPeopleKeepIt) {
  for (const char* text :
       {"name,formula,adduct,rt_seconds\nCaffeine,C8H10N4O2,[M+H]+,90\n",
        "Compound Name;Molecular Formula;Adduct;RT (min)\n"
        "Caffeine;C8 H10 N4 O2;M+H;1,5\n",
        "Our standards\t\t\t\nMarch 2024\t17\t\t\n"
        "Compound\tComposition\tPrecursor mz\tRetention time (min)\n"
        "Alkaloids\t\t\t\nCaffeine\tC8H10N4O2\t195.09\t1.5\n",
        "Metabolite,Exact mass,Ion,RT [s]\nCaffeine,194.08038,M+H,90\n"}) {
    SCOPED_TRACE(text);
    const LibraryRecord standard = OnlyStandardOf(text);
    EXPECT_EQ(standard.name, "Caffeine");
    EXPECT_EQ(standard.adduct, "[M+H]+");
    EXPECT_NEAR(standard.precursor_mz.value(), 195.08765, 2e-5);
    EXPECT_EQ(standard.rt_seconds, 90);
    EXPECT_FALSE(standard.is_internal_standard);
  }
}

TEST(StandardsTable, NamesMayHoldSemicolons) {
  EXPECT_EQ(OnlyStandardOf("name,mz\nSM 34:1;O2,703.5748\n").name,
            "SM 34:1;O2");
  EXPECT_EQ(OnlyStandardOf("Ours, of May\nname;mz\nSM;703,5748\n").precursor_mz,
            703.5748);
}

TEST(StandardsTable, MarksInternalStandards) {
  const auto is_internal = [](const std::string& column,
                              const std::string& cell) {
    return OnlyStandardOf("name,mz," + column + "\nA,100," + cell + "\n")
        .is_internal_standard;
  };
  EXPECT_TRUE(is_internal("internal_standard", "TRUE"));
  EXPECT_TRUE(is_internal("ISTD", "x"));
  EXPECT_TRUE(is_internal("Compound type", "Internal Standard"));
  EXPECT_FALSE(is_internal("internal_standard", "no"));
  // The one that it is measured against.
  EXPECT_FALSE(is_internal("Internal standard", "Caffeine-d3"));
}

TEST(StandardsTable, SaysWhereItsCellsDisagree) {
  const TempFolder folder;
  Context context;
  std::vector<std::string> warnings;
  const StandardList list = Value(
      ReadStandards({folder.Write("f",
                                  "name,formula,adduct,mz,RT\n"
                                  "Caffeine-d3,C8H10N4O2,[M+H]+,198.1065,1.5\n"
                                  "B12,C63H88CoN14O14P,[M+H]+,,2\n"),
                     "f"},
                    context, warnings));
  EXPECT_TRUE(list.times_lack_unit);
  EXPECT_EQ(list.library.records().back().precursor_mz, 198.1065);
  EXPECT_THAT(
      warnings,
      ElementsAre(HasSubstr("line 2: the m/z is 198.1065, and was used"),
                  HasSubstr("line 3: the formula")));
}

TEST(StandardsTable, NamesThePlaceOfAMistake) {
  for (const auto& [text, message] :
       {std::pair("a,b\n1,2\n", "unclear which columns hold the standards"),
        {"name,mz,rt_seconds\nA,100,early\n", "line 2: the retention time"},
        {"name,formula,adduct\nA,CH4,H+M\n", "line 2: the adduct"},
        {"name,mz\nA,100\n,200\n", "line 3: the standard has no name"}})
    EXPECT_THAT(ReadList(ReadStandards, text),
                Fails("MALFORMED_FILE", message));
}

}  // namespace
}  // namespace unmix::test
