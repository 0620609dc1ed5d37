#include "core/stats/preprocessing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/stats/baseline.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;

constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

Table OnAxis(std::vector<std::string> axis, std::vector<double> values) {
  return {NumberedNames("s", values.size() / axis.size()), std::move(axis),
          std::move(values)};
}

absl::StatusOr<Table> After(const Preprocessing& options, Table table) {
  Context context;
  if (const auto outcome = Preprocess(options, table, context); !outcome.ok())
    return outcome.status();
  return table;
}

TEST(Preprocessing, KeepsARangeLessItsExcludedRegions) {
  Preprocessing options;
  options.axis_min = 1;
  options.axis_max = 9;
  options.exclude = {{4.5, 5}};
  const Table table = Value(After(
      options, OnAxis({"9.5", "9", "5", "4.7", "1", "0"}, {1, 2, 3, 4, 5, 6})));
  EXPECT_THAT(table.column_names, ElementsAre("9", "1"));
  EXPECT_THAT(table.values, ElementsAre(2, 5));
  EXPECT_THAT(After(options, OnAxis({"1", "citrate"}, {1, 2})),
              Fails("UNSUITABLE_DATA", "citrate"));
  EXPECT_THAT(After(options, OnAxis({"4.6", "20"}, {1, 2})),
              Fails("INVALID_OPTION", "no column is left"));
}

TEST(Preprocessing, ABaselineIsWarnedOfAndRemovedWithoutItsPeaks) {
  Table table = {{"a", "b"}, {}, {}};
  for (int x = 0; x < 1500; ++x)
    table.column_names.push_back(absl::StrCat(2000 + 10 * x));
  for (const double level : {300, 500}) {
    for (int x = 0; x < 1500; ++x)
      table.values.push_back(level * std::exp(-x / 400.0) +
                             100 * std::exp(-std::pow((x - 200) / 3.0, 2)));
  }
  std::vector<std::string> warnings;
  WarnOfBaseline(table, warnings);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("--baseline-width")));
  Preprocessing options;
  options.baseline_width = 300;
  table = Value(After(options, table));
  EXPECT_NEAR(table.at(1, 200), 100, 3);
  EXPECT_NEAR(table.at(1, 100), 0, 1);
  warnings.clear();
  WarnOfBaseline(table, warnings);
  EXPECT_THAT(warnings, ::testing::IsEmpty());
}

TEST(Preprocessing, BinsBeforeClippingSoThatNoiseCancels) {
  Preprocessing options;
  options.bin_width = 0.04;
  const Table table = Value(After(
      options, OnAxis({"1.13", "1.11", "1.09", "1.07", "1.05"},
                      {1, 3, -2, kGap, 4, 1, 1, 1, 1, 2, 1, 1, 1, 1, kGap})));
  EXPECT_THAT(table.column_names, ElementsAre("1.14", "1.1", "1.06"));
  EXPECT_THAT(table.values, ElementsAre(1, 1, testing::DoubleEq(16.0 / 3), 1, 2,
                                        3, 1, 2, testing::IsNan()));
}

TEST(Preprocessing, NegativeCellsAreCountedOrRefused) {
  Table table = OnAxis({"a", "b"}, {1, -2, kGap, -1});
  Preprocessing options;
  options.refuse_negative = true;
  EXPECT_THAT(After(options, table),
              Fails("UNSUITABLE_DATA", "row \"s1\", column \"b\""));
  Context context;
  const PreprocessingOutcome outcome = Value(Preprocess({}, table, context));
  EXPECT_THAT(outcome.warnings, ElementsAre(HasSubstr("2 of 4")));
  EXPECT_THAT(table.values, ElementsAre(1, 0, testing::IsNan(), 0));
}

TEST(Preprocessing, QuotientsSeeThroughOneHugePeakAndTheTotalSumDoesNot) {
  const Table diluted = OnAxis({"a", "b", "c", "d", "e"},
                               {4, 4, 4, 4, 4, 8, 8, 8, 8, 8, 2, 2, 2, 2, 32});
  Preprocessing options;
  options.normalization = Normalization::kTotalSum;
  EXPECT_THAT(Value(After(options, diluted)).values,
              ElementsAre(8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 2, 2, 2, 2, 32));
  options.normalization = Normalization::kPqn;
  EXPECT_THAT(Value(After(options, diluted)).values,
              ElementsAre(8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 128));
}

TEST(Preprocessing, TransformsAndScalesWithoutCentring) {
  const Table table = OnAxis({"a"}, {1, 5, 9});
  const auto expect = [&](const Preprocessing& options,
                          const std::vector<double>& expected) {
    EXPECT_THAT(Value(After(options, table)).values,
                Pointwise(DoubleNear(1e-12), expected));
  };
  Preprocessing options;
  options.scaling = Scaling::kPareto;
  expect(options, {0.5, 2.5, 4.5});
  options.scaling = Scaling::kUnitVariance;
  expect(options, {0.25, 1.25, 2.25});
  options = {};
  options.transform = Transform::kSqrt;
  expect(options, {1, std::sqrt(5), 3});
  options.transform = Transform::kLogFoldChange;
  expect(options, {0, std::log2(5), 0, 0, std::log2(9.0 / 5), 0});
}

TEST(Preprocessing, AlignsPeaksThatShiftEachTheirOwnWay) {
  Table table = {NumberedNames("s", 7), {}, {}};
  for (int j = 0; j < 200; ++j)
    table.column_names.push_back(absl::StrCat(2 - 0.01 * j));
  for (int shift = -3; shift <= 3; ++shift) {
    for (int j = 0; j < 200; ++j)
      table.values.push_back(1 / (1 + std::pow((j - 50 - shift) / 1.5, 2)) +
                             2 / (1 + std::pow((j - 150 + shift) / 1.5, 2)));
  }
  Preprocessing options;
  options.align_max_shift = 0.06;
  table = Value(After(options, table));
  const auto apexes = [&](size_t i) {
    const auto row = table.row(i);
    return std::pair(std::ranges::max_element(row.first(100)) - row.begin(),
                     std::ranges::max_element(row.last(100)) - row.begin());
  };
  for (size_t i = 1; i < table.rows(); ++i)
    EXPECT_EQ(apexes(i), apexes(0)) << i;
}

}  // namespace
}  // namespace unmix::test
