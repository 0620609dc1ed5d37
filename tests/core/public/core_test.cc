#include "core/public/core.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace unmix::core {
namespace {

using ::testing::HasSubstr;

arma::mat TwoCompounds() {
  const arma::mat amounts = {{1, 0}, {0, 2}, {3, 1}, {1, 4}};
  const arma::mat spectra = {{1, 0, 0.5}, {0, 1, 0.2}};
  return amounts * spectra;
}

TEST(InstalledCore, FactorizesAroundAMissingCell) {
  arma::mat matrix = TwoCompounds();
  matrix(2, 2) = arma::datum::nan;
  const absl::StatusOr<Factorization> fit = Factorize(matrix, {.rank = 2});
  ASSERT_TRUE(fit.ok()) << fit.status();
  EXPECT_TRUE(arma::approx_equal(fit->amounts * fit->spectra, TwoCompounds(),
                                 "absdiff", 1e-3));
  EXPECT_TRUE(arma::all(arma::max(fit->spectra, 1) == 1));
}

TEST(InstalledCore, StopsWhenTheCallbackSaysSo) {
  int calls = 0;
  const auto stop = [&](std::string_view /*stage*/, double /*fraction*/) {
    return ++calls < 2;
  };
  EXPECT_TRUE(absl::IsCancelled(
      Factorize(TwoCompounds(), {.rank = 2, .on_progress = stop}).status()));
  EXPECT_EQ(calls, 2);
}

TEST(InstalledCore, SaysWhatIsWrong) {
  const auto message = [](const auto& result) {
    return std::string(result.status().message());
  };
  EXPECT_THAT(message(Factorize({})), HasSubstr("empty"));
  EXPECT_THAT(message(Factorize(TwoCompounds() / 0)), HasSubstr("infinite"));
  EXPECT_THAT(message(Factorize(TwoCompounds(), {.rank = 9})),
              HasSubstr("rank is 9"));
  EXPECT_THAT(message(Factorize(TwoCompounds(), {.solver = "fast"})),
              HasSubstr("one of hals, "));
  EXPECT_THAT(message(Identify("run.mzML", {})), HasSubstr("one library"));
  EXPECT_THAT(message(Identify("run.mzML", {"absent.msp"})),
              HasSubstr("absent.msp"));
}

}  // namespace
}  // namespace unmix::core
