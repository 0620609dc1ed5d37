#include "core/analysis/factorize/factorize.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "tests/core/matrices.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Pointwise;

NamedTable Mixed() {
  return {"m.csv", {{"x", "y"}, {"a", "b", "c"}, {2, 2, 3, 0, 4, 1}}};
}

// With its columns in another order than the matrix's.
NamedTable Pure() {
  return {"pure.csv",
          {{"first", "second"}, {"c", "a", "b"}, {5, 4, 0, 1, 0, 4}}};
}

absl::StatusOr<FactorizeResult> Analyse(const FactorizeInputs& inputs,
                                        const NmfOptions& options) {
  Context context;
  return Factorize(inputs, options, context);
}

TEST(Factorize, GivesNamedTablesInTheUnitsOfTheInput) {
  const FactorizeResult result =
      Value(Analyse({{"m.csv", {{"x", "y"}, {"a", "b"}, {10, 20, 30, 60}}}},
                    With(Solver::kHals, 1)));
  EXPECT_THAT(result.factors.amounts.row_names, ElementsAre("x", "y"));
  EXPECT_THAT(result.factors.spectra.column_names, ElementsAre("a", "b"));
  EXPECT_THAT(result.factors.amounts.values,
              Pointwise(DoubleNear(1e-4), {20, 60}));
  EXPECT_THAT(result.factors.spectra.values,
              Pointwise(DoubleNear(1e-6), {0.5, 1.0}));
  EXPECT_EQ(result.stop_reason, StopReason::kConverged);
}

TEST(Factorize, JoinsKnownSpectraByNameAndKeepsTheirNames) {
  NmfOptions options;
  options.fix_spectra = true;
  const FactorizeResult result = Value(Analyse(
      {.matrix = Mixed(), .start_spectra = Pure(), .reference_spectra = Pure()},
      options));
  EXPECT_THAT(result.factors.amounts.column_names,
              ElementsAre("first", "second"));
  EXPECT_THAT(result.factors.amounts.values,
              Pointwise(DoubleNear(1e-5), {0.5, 0.5, 0.0, 1.0}));
  EXPECT_EQ(result.components[1].reference, "second");
  EXPECT_NEAR(result.components[1].cosine, 1, 1e-9);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(Factorize, PairsGivenAmountsAndSpectraByName) {
  NmfOptions options;
  options.fix_amounts = options.fix_spectra = true;
  NamedTable amounts = {"a.csv", {{"x", "y"}, {"second"}, {0.5, 1}}};
  const FactorizeResult result = Value(Analyse(
      {.matrix = Mixed(), .start_amounts = amounts, .start_spectra = Pure()},
      options));
  EXPECT_THAT(result.factors.spectra.row_names, ElementsAre("second", "first"));
  EXPECT_LT(result.relative_error, 1e-5);
  amounts.table.column_names = {"third"};
  EXPECT_THAT(Analyse({.matrix = Mixed(),
                       .start_amounts = amounts,
                       .start_spectra = Pure()},
                      options),
              Fails("UNSUITABLE_DATA", "\"third\" is in only one"));
  amounts.table.column_names = {"component_2"};
  EXPECT_THAT(Value(Analyse({.matrix = Mixed(), .start_amounts = amounts},
                            With(Solver::kHals, 2)))
                  .factors.spectra.row_names,
              ElementsAre("component_2", "component_3"));
}

TEST(Factorize, WarnsOfWhatItChangedOrAssumed) {
  NamedTable matrix = Mixed();
  matrix.table.values[0] = -1;
  matrix.table.values[1] = NAN;
  matrix.table.column_names[2] = "other";
  const std::vector<std::string> warnings =
      Value(Analyse({.matrix = matrix, .reference_spectra = Pure()},
                    With(Solver::kHals, 1)))
          .warnings;
  EXPECT_THAT(warnings, Contains(HasSubstr("set to zero: 1 of 6")));
  EXPECT_THAT(warnings, Contains(HasSubstr("left out of the fit: 1 of 6")));
  EXPECT_THAT(
      warnings,
      Contains(HasSubstr("pure.csv: none of its columns is named \"other\"")));
}

TEST(Factorize, RefusesWhatItCannotSolve) {
  EXPECT_THAT(
      Analyse({Mixed()}, With(Solver::kHals, 3)),
      Fails("INVALID_OPTION", "m.csv: rank is 3 but must be at most 2"));
  EXPECT_THAT(Analyse({Mixed()}, With(Solver::kHals, 0)),
              Fails("INVALID_OPTION", "rank is 0"));
  EXPECT_THAT(Analyse({.matrix = Mixed(), .start_spectra = Pure()},
                      With(Solver::kHals, 1)),
              Fails("INVALID_OPTION", "at least 2"));
  NmfOptions fixed;
  fixed.fix_amounts = true;
  EXPECT_THAT(Analyse({Mixed()}, fixed),
              Fails("INVALID_OPTION", "nothing to hold fixed"));
  const NamedTable zero = {"z.csv", {{"x"}, {"a"}, {0}}};
  EXPECT_THAT(Analyse({zero}, {}),
              Fails("UNSUITABLE_DATA", "z.csv: no cell is above zero"));
  EXPECT_THAT(
      Analyse({.matrix = Mixed(), .weights = zero}, {}),
      Fails("UNSUITABLE_DATA", "z.csv: it has 1 rows but the matrix has 2"));
  NamedTable bad = Mixed();
  bad.table.values[3] = INFINITY;
  EXPECT_THAT(Analyse({bad}, {}),
              Fails("UNSUITABLE_DATA",
                    "m.csv, row \"y\", column \"a\": the cell is inf"));
  bad.table.values[3] = -1;
  EXPECT_THAT(Analyse({.matrix = Mixed(), .weights = bad}, {}),
              Fails("UNSUITABLE_DATA", "the cell is -1"));
}

TEST(Residuals, OfALargeMatrixPointToTheCellThatDoesNotFit) {
  Table table = {NumberedNames("r", 400), NumberedNames("c", 1500), {}};
  for (size_t i = 0; i < table.rows() * table.columns(); ++i)
    table.values.push_back(100.0 + static_cast<double>(i % table.columns()));
  table.row(200)[1000] -= 500;
  table.row(3)[4] = std::nan("");
  NmfOptions options;
  options.rank = 1;
  Context serial;
  TwoThreads parallel;
  const ResidualSummary residuals =
      Value(Factorize({{"matrix", table}}, options, serial)).residuals;
  EXPECT_EQ(Value(Factorize({{"matrix", table}}, options, parallel))
                .residuals.relative_by_row,
            residuals.relative_by_row);
  EXPECT_NEAR(
      residuals.tiles[200 / residuals.tile_rows][1000 / residuals.tile_columns],
      -500, 3);
  EXPECT_THAT(residuals.tiles[1], ::testing::Each(DoubleNear(0, 3)));
  EXPECT_NEAR(residuals.rms_by_column[1000], 500 / 20.0, 0.2);
  EXPECT_NEAR(residuals.signal_by_column[4], 104, 1e-6);
  EXPECT_EQ(std::ranges::max(residuals.relative_by_row),
            residuals.relative_by_row[200]);
}

}  // namespace
}  // namespace unmix::test
