// Each folder format_N holds a data folder as a release stored it.

#include <sqlite3.h>

#include <csignal>

#include "tests/end_to_end/fixture.h"

namespace unmix::test {
namespace {

class StoredFormats : public WithServer {
 protected:
  void RestartOn(const std::string& format) {
    const std::filesystem::path stored =
        UNMIX_SOURCE_DIR "/tests/end_to_end/" + format;
    const std::filesystem::path data = folder_ / "data";
    StopServer(SIGTERM);
    std::filesystem::remove_all(data);
    std::filesystem::copy(stored, data,
                          std::filesystem::copy_options::recursive);
    sqlite3* database = nullptr;
    sqlite3_open((data / "unmix.sqlite").c_str(), &database);
    EXPECT_EQ(sqlite3_exec(database, ReadFile(stored / "database.sql").c_str(),
                           nullptr, nullptr, nullptr),
              SQLITE_OK);
    sqlite3_close(database);
    StartServer();
  }
};

TEST_F(StoredFormats, Format1OpensWhole) {
  RestartOn("format_1");
  const v1::ListJobsResponse page = Value(client().ListJobs({}));
  ASSERT_EQ(page.jobs_size(), 4);
  const v1::Job& succeeded = page.jobs(3);
  EXPECT_EQ(succeeded.labels().at("sample"), "S1");
  EXPECT_EQ(ContentOf(ExportOf(succeeded, "amounts.csv")),
            "sample,component_1\nx,2\ny,6\n");
  const std::vector<v1::JobEvent> events = Events(succeeded.name());
  EXPECT_EQ(events.rbegin()[1].summary().factorize().rank(), 1);
  EXPECT_THAT(client::OutcomeOf(page.jobs(2)),
              Fails("INVALID_OPTION", "rank is 3"));
  // One was interrupted and one still queued.
  WaitForState(page.jobs(1).name(), v1::Job::RUNNING);
  EXPECT_EQ(Value(client().Wait(page.jobs(0).name())).state(),
            v1::Job::SUCCEEDED);
}

}  // namespace
}  // namespace unmix::test
