#include <vector>

#include "core/study/area_table.h"
#include "tests/support/status.h"

namespace unmix::test {
namespace {

using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::Optional;

// A negative area is one that was not measured.
AreaRow RowOfAreas(const std::vector<float>& areas) {
  AreaRow row;
  for (const float area : areas) {
    Measurement& one = row.measurements.emplace_back();
    if (area < 0) continue;
    one.presence = area > 0 ? Presence::kDetected : Presence::kAbsent;
    one.area = area;
  }
  return row;
}

AreaTable TwoClassesABlankAndQcs() {
  return {{{"a", "wild"},
           {"b", "mutant"},
           {"blank", "", SampleType::kBlank},
           {"qc1", "", SampleType::kQc},
           {"qc2", "", SampleType::kQc},
           {"qc3", "", SampleType::kQc},
           {.name = "broken", .class_name = "wild", .used = false}},
          {}};
}

TEST(AreaTable, HoldsTheBlankAgainstTheClassThatHasMost) {
  AreaTable areas = TwoClassesABlankAndQcs();
  areas.AddRow(RowOfAreas({100, 0, 10, 1, 1, 1, -1}));
  areas.AddRow(RowOfAreas({0, 40, 10, 1, 1, 1, -1}));
  areas.AddRow(RowOfAreas({0, 0, 10, 0, 0, 0, -1}));
  areas.AddRow(RowOfAreas({5, 5, -1, 1, 1, 1, -1}));
  EXPECT_THAT(areas.rows[0].blank_ratio, Optional(DoubleEq(0.1)));
  EXPECT_THAT(areas.rows[1].blank_ratio, Optional(DoubleEq(0.25)));
  EXPECT_THAT(areas.rows[2].blank_ratio, Optional(DoubleEq(1000)));
  EXPECT_EQ(areas.rows[3].blank_ratio, std::nullopt);
  EXPECT_EQ(areas.CountInBlanks(), 2);
}

TEST(AreaTable, GivesTheSpreadOverTheQcsThatMeasuredIt) {
  AreaTable areas = TwoClassesABlankAndQcs();
  areas.AddRow(RowOfAreas({1, 1, 0, 90, -1, -1, -1}));
  EXPECT_EQ(areas.MedianQcRsd(), std::nullopt);
  areas.AddRow(RowOfAreas({1, 1, 0, 90, 100, 110, -1}));
  EXPECT_THAT(areas.MedianQcRsd(), Optional(DoubleEq(0.1)));
}

TEST(AreaTable, CountsNoCellOfARowInARunThatWasLeftOut) {
  AreaTable areas = TwoClassesABlankAndQcs();
  areas.AddRow(RowOfAreas({1, 1, 0, 1, 1, -1, -1}));
  areas.AddRow(RowOfAreas({0, 1, 0, 1, 1, 1, -1}));
  EXPECT_THAT(areas.CountsOf(areas.rows[0]), ElementsAre(4, 0, 1, 1));
  EXPECT_THAT(areas.CountsIn(0), ElementsAre(1, 0, 1, 0));
}

}  // namespace

}  // namespace unmix::test
