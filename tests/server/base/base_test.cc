#include <string>

#include "core/base/errors.h"
#include "core/base/utf8.h"
#include "server/base/errors.h"
#include "server/base/listen_address.h"
#include "server/base/quantities.h"
#include "tests/support/status.h"

namespace unmix::server {
namespace {

using test::Value;

TEST(Quantities, AreReadAsOperatorsWriteThem) {
  EXPECT_EQ(ParseBytes("512M"), 512 << 20);
  EXPECT_EQ(ParseBytes("1.5GiB"), 3 << 29);
  EXPECT_EQ(ParseBytes("2 GB"), int64_t{2} << 30);
  EXPECT_EQ(FormatBytes(3 << 29), "1.5 GiB");
  EXPECT_EQ(ParseTimeSpan("30d"), absl::Hours(720));
  EXPECT_EQ(ParseTimeSpan("1.5h"), absl::Minutes(90));
  EXPECT_EQ(ParseTimeSpan("0"), absl::ZeroDuration());
  for (const char* text : {"", "G", "-1G", "1X", "nan", "inf", "1e30T"})
    EXPECT_EQ(ParseBytes(text), std::nullopt) << text;
  for (const char* text : {"", "30", "-1s", "1y", "infs", "nand"})
    EXPECT_EQ(ParseTimeSpan(text), std::nullopt) << text;
}

TEST(ListenAddress, IsLocalOnlyForLoopbackAndSockets) {
  for (const char* address :
       {"127.0.0.1:1", "127.9.9.9:0", "localhost:1", "[::1]:1", "unix:/a"}) {
    EXPECT_TRUE(Value(ParseListenAddress("--listen", address)).local)
        << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "127.example.org:1"}) {
    EXPECT_FALSE(Value(ParseListenAddress("--listen", address)).local)
        << address;
  }
  for (const char* address : {"localhost", ":1", "localhost:65536"})
    EXPECT_FALSE(ParseListenAddress("--listen", address).ok());
}

TEST(Errors, EveryReasonOfTheCoreIsOneOfTheApi) {
  EXPECT_EQ(ToProto(MalformedFileError("")).reason(), v1::MALFORMED_FILE);
  EXPECT_EQ(ToProto(WrongFileKindError("")).reason(), v1::WRONG_FILE_KIND);
  EXPECT_EQ(ToProto(AtPlace("f", UnsuitableDataError(""))).reason(),
            v1::UNSUITABLE_DATA);
  EXPECT_EQ(ToProto(InvalidOptionError("", 0, "")).reason(),
            v1::INVALID_OPTION);
  EXPECT_EQ(ToProto(SystemError("")).reason(), v1::STORAGE_FAILURE);
}

TEST(Errors, MessagesAreShortAndValidText) {
  std::string long_text = "x";
  for (int i = 0; i < 9000; ++i) long_text += "µ";
  for (const std::string& text : {long_text, std::string("\xFF\xC0\x80")}) {
    const std::string message = ToProto(absl::InternalError(text)).message();
    EXPECT_LE(message.size(), 1024);
    EXPECT_TRUE(IsUtf8(message));
  }
}

}  // namespace

}  // namespace unmix::server
