#include "core/analysis/study/study_runs.h"

#include <string>
#include <vector>

#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(StudyRuns, AreNamedByTheirFilesAndNumberedIfThoseAreAlike) {
  std::vector<std::string> warnings;
  std::vector<std::string> names;
  for (const StudyRun& run : NameRuns({{"", "a.mzML"},
                                       {"", "a.mzXML"},
                                       {"", "a_2.mzML"},
                                       {"", "0.5mg.mzML.gz"}},
                                      warnings))
    names.push_back(run.name);
  EXPECT_THAT(names, testing::ElementsAre("a", "a_3", "a_2", "0.5mg"));
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("numbered")));
}

}  // namespace
}  // namespace unmix::test
