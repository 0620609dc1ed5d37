#include "server/jobs/scheduler.h"

#include "tests/support/status.h"

namespace unmix::server {
namespace {

// Of the user with the first letter of its name.
WaitingJob Waiting(const std::string& name, int64_t bytes = 1) {
  return {name, name.substr(0, 1), bytes};
}

std::string Next(Scheduler& scheduler, const std::vector<WaitingJob>& heads) {
  return scheduler.Start(heads).value_or(WaitingJob{"none", ""}).name;
}

TEST(Scheduler, UsersTakeTurnsOnOneWorker) {
  Scheduler scheduler({1, 100});
  std::string order;
  for (int i = 0; i < 7; ++i) {
    order += Next(scheduler, {Waiting("a"), Waiting("b"), Waiting("c")});
    EXPECT_FALSE(scheduler.has_idle_worker());
    scheduler.Finish(order.substr(i));
  }
  EXPECT_EQ(order, "abcabca");
}

TEST(Scheduler, AUserWithShortJobsKeepsAShareOfTheWorkers) {
  Scheduler scheduler({2, 100});
  EXPECT_EQ(Next(scheduler, {Waiting("a1")}), "a1");
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(Next(scheduler, {Waiting("a2"), Waiting("b")}), "b");
    scheduler.Finish("b");
  }
}

TEST(Scheduler, KeepsWorkersFreeOfAUserAtTheirLimit) {
  Scheduler scheduler({3, 100, 1});
  EXPECT_EQ(Next(scheduler, {Waiting("a1")}), "a1");
  EXPECT_EQ(Next(scheduler, {Waiting("a2")}), "none");
  EXPECT_EQ(Next(scheduler, {Waiting("a2"), Waiting("b")}), "b");
}

TEST(Scheduler, SmallJobsPassALargeOneOnlyIfTheyLeaveItRoom) {
  Scheduler scheduler({9, 100});
  EXPECT_EQ(Next(scheduler, {Waiting("a", 50)}), "a");
  const WaitingJob large = Waiting("b", 80);
  EXPECT_EQ(Next(scheduler, {large, Waiting("c", 21)}), "none");
  EXPECT_EQ(Next(scheduler, {large, Waiting("c", 15)}), "c");
  EXPECT_EQ(Next(scheduler, {large, Waiting("d", 15)}), "none");
  scheduler.Finish("a");
  EXPECT_EQ(Next(scheduler, {large, Waiting("d", 15)}), "b");
  EXPECT_EQ(scheduler.reserved_bytes(), 95);
}

TEST(Scheduler, ALastAttemptRunsAlone) {
  Scheduler scheduler({9, 100});
  const WaitingJob suspect = {"b", "b", 1, /*last_attempt=*/true};
  EXPECT_EQ(Next(scheduler, {Waiting("a1")}), "a1");
  EXPECT_EQ(Next(scheduler, {suspect, Waiting("a2")}), "none");
  scheduler.Finish("a1");
  EXPECT_EQ(Next(scheduler, {suspect, Waiting("a2")}), "b");
  EXPECT_EQ(Next(scheduler, {Waiting("a2")}), "none");
}

TEST(Scheduler, GrantsMoreMemoryOnlyIfItIsFree) {
  Scheduler scheduler({2, 100});
  Next(scheduler, {Waiting("a", 30)});
  EXPECT_TRUE(scheduler.Borrow(40));
  EXPECT_FALSE(scheduler.Resize("a", 61));
  EXPECT_TRUE(scheduler.Resize("a", 60));
  EXPECT_FALSE(scheduler.Borrow(1));
  scheduler.GiveBack(40);
  scheduler.Finish("a");
  EXPECT_EQ(scheduler.reserved_bytes(), 0);
  EXPECT_THAT(CheckEverFits({2, 1 << 30}, int64_t{3} << 30),
              test::Fails("MEMORY_LIMIT_EXCEEDED", "about 3"));
}

}  // namespace
}  // namespace unmix::server
