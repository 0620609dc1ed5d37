#include <cmath>

#include "report.pb.h"
#include "server/web/report_json.h"
#include "tests/support/status.h"

namespace unmix::server {
namespace {

TEST(ReportJson, RoundsAsTheFieldSaysAndLeavesOutWhatIsOptional) {
  report::Ion ion;
  ion.set_mz(195.087654);
  ion.set_height(123456);
  ion.set_annotation("\"\xFF");
  EXPECT_EQ(ReportJson(ion), R"({"mz":195.0877,"height":1.235e+05,"charge":0,)"
                             R"("isotope":0,"annotation":"\"�"})");

  report::InStudy in_study;
  EXPECT_EQ(ReportJson(in_study),
            R"({"top_run":0,"present":0,"in_blanks":false})");
  in_study.set_qc_rsd(0);
  EXPECT_THAT(ReportJson(in_study), ::testing::EndsWith(R"(,"qc_rsd":0})"));
}

TEST(ReportJson, NestsListsAndWritesNullForWhatIsNoNumber) {
  report::Factor factor;
  report::Values& values = *factor.add_values();
  values.add_values(0.5);
  values.add_values(NAN);
  factor.add_values();
  EXPECT_EQ(ReportJson(factor),
            R"({"step":0,"names":[],"values":[[0.5,null],[]]})");
}

TEST(ReportJson, HoldsANumberOfAnySize) {
  report::Ion ion;
  ion.set_mz(1e300);
  EXPECT_THAT(ReportJson(ion), ::testing::HasSubstr("e+300,"));
}

}  // namespace

}  // namespace unmix::server
