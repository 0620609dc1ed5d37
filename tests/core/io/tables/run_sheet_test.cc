#include "core/io/tables/run_sheet.h"

#include "tests/core/io/tables/lists.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(RunSheet, RefusesWhatItCannotUse) {
  EXPECT_THAT(ReadList(ReadRunSheet, "run,colour\na,red\n"),
              Fails("MALFORMED_FILE", "\"class\""));
  EXPECT_THAT(ReadList(ReadRunSheet, "run,qc\na,no\nb,perhaps\n"),
              Fails("MALFORMED_FILE", "line 3"));
  EXPECT_THAT(ReadList(ReadRunSheet, "run,qc,blank\na,yes,yes\n"),
              Fails("MALFORMED_FILE", "both"));
}

}  // namespace
}  // namespace unmix::test
