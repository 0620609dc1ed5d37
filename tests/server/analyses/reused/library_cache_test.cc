#include "server/analyses/reused/library_cache.h"
#include "tests/support/files.h"
#include "tests/support/status.h"

namespace unmix::server {
namespace {

using test::TempFolder;
using test::Value;

TEST(LibraryCache, ReadsALibraryOnceUntilItIsDisplaced) {
  const TempFolder folder;
  const std::string content = "Name: A\nNum Peaks: 1\n50 1\n";
  const InputFile a = {folder.Write("a", content), "a"};
  LibraryCache cache(1, 1 << 20);
  Context context;
  const auto first = Value(cache.Get(a, context));
  EXPECT_EQ(Value(cache.Get(a, context)), first);
  Value(cache.Get({folder.Write("b", content), "b"}, context));
  EXPECT_NE(Value(cache.Get(a, context)), first);
}

TEST(LibraryCache, KeepsNothingBeyondItsMemory) {
  const TempFolder folder;
  const InputFile a = {folder.Write("a", "Name: A\nNum Peaks: 1\n50 1\n"), "a"};
  LibraryCache cache(4, 1);
  Context context;
  const auto first = Value(cache.Get(a, context));
  EXPECT_NE(Value(cache.Get(a, context)), first);
}

}  // namespace

}  // namespace unmix::server
