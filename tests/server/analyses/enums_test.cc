#include <string>

#include "core/io/exports/compound_result.h"
#include "core/nmf/solvers/options.h"
#include "proto/json.h"
#include "server/analyses/options/enums.h"
#include "tests/support/status.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {
namespace {

using test::Fails;

TEST(NmfOptions, EverySolverHasTheSameNameInTheCoreAndTheApi) {
  for (const SolverTraits& traits : AllSolvers()) {
    EXPECT_EQ(wire::PlainName(*v1::Solver_descriptor()->FindValueByNumber(
                  ToApi<v1::Solver>(traits.solver))),
              traits.name);
  }
  EXPECT_THAT(
      ToCore<Solver>("solver", static_cast<v1::Solver>(99), v1::Solver_MAX),
      Fails("INVALID_OPTION", "solver is 99"));
}

template <typename Core, typename Api>
void ExpectTheWordsOfTheApi(Api highest) {
  for (int number = 1; number <= highest; ++number) {
    const auto* value =
        google::protobuf::GetEnumDescriptor<Api>()->FindValueByNumber(number);
    EXPECT_EQ(NameOf(test::Value(
                  ToCore<Core>("", static_cast<Api>(number), highest))),
              wire::PlainName(*value));
  }
}

TEST(Exports, HaveTheWordsOfTheApi) {
  ExpectTheWordsOfTheApi<NoSpectrum>(v1::NoSpectrum_MAX);
  ExpectTheWordsOfTheApi<Evidence>(v1::Evidence_MAX);
  ExpectTheWordsOfTheApi<Presence>(v1::Presence_MAX);
  ExpectTheWordsOfTheApi<SampleType>(v1::SampleType_MAX);
  ExpectTheWordsOfTheApi<Misfit>(v1::Misfit_MAX);
}

}  // namespace

}  // namespace unmix::server
