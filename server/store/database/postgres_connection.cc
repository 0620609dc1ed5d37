#include "server/store/database/postgres_connection.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <deque>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/utf8.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

// From the catalog pg_type.
constexpr Oid kByteaOid = 17;
constexpr Oid kBigintOid = 20;
constexpr Oid kIntegerOid = 23;
constexpr Oid kTextOid = 25;
constexpr int kBinaryFormat = 1;

// PostgreSQL's text can hold no NUL and only UTF-8, while a request id can hold
// anything. Such text is kept as this mark and its bytes in hexadecimal.
constexpr absl::string_view kHexMark = "\x01";

std::string ToStoredText(absl::string_view text) {
  return IsUtf8(text) && !absl::StrContains(text, '\0') &&
                 !absl::StartsWith(text, kHexMark)
             ? std::string(text)
             : absl::StrCat(kHexMark, absl::BytesToHexString(text));
}

SqlCell CellAt(const PGresult* result, int row, int column) {
  if (PQgetisnull(result, row, column) != 0) return {};
  absl::string_view bytes(PQgetvalue(result, row, column),
                          PQgetlength(result, row, column));
  const Oid type = PQftype(result, column);
  if (type == kByteaOid) return {0, std::string(bytes), SqlCell::Type::kBlob};
  if (type != kBigintOid && type != kIntegerOid)
    return {0,
            absl::ConsumePrefix(&bytes, kHexMark)
                ? absl::HexStringToBytes(bytes)
                : std::string(bytes),
            SqlCell::Type::kText};
  uint64_t bits = (bytes.front() & 0x80) != 0 ? ~uint64_t{0} : 0;
  for (const char byte : bytes) bits = bits << 8 | static_cast<uint8_t>(byte);
  return {static_cast<int64_t>(bits), "", SqlCell::Type::kInteger};
}

// In the arrays that libpq takes.
struct BinaryParameters {
  explicit BinaryParameters(SqlValues values) {
    for (const SqlValue& value : values) {
      if (const auto* number = std::get_if<int64_t>(&value)) {
        const uint64_t bits = htobe64(*number);
        Add(kBigintOid, held.emplace_back(reinterpret_cast<const char*>(&bits),
                                          sizeof(bits)));
      } else if (const auto* text = std::get_if<absl::string_view>(&value)) {
        Add(kTextOid, held.emplace_back(ToStoredText(*text)));
      } else if (const auto* blob = std::get_if<SqlBlob>(&value)) {
        Add(kByteaOid, blob->bytes.empty() ? "" : blob->bytes);
      } else {
        // A NULL, of whatever type the statement needs.
        Add(0, {});
      }
    }
  }

  void Add(Oid type, absl::string_view bytes) {
    types.push_back(type);
    data.push_back(bytes.data());
    lengths.push_back(static_cast<int>(bytes.size()));
    formats.push_back(kBinaryFormat);
  }

  std::deque<std::string> held;
  std::vector<Oid> types;
  std::vector<const char*> data;
  std::vector<int> lengths;
  std::vector<int> formats;
};

// From ? and ?2 to $1 and $2. No statement has both, or a ? in a literal.
std::string WithDollarParameters(absl::string_view sql) {
  std::string converted;
  int count = 0;
  for (size_t i = 0; i < sql.size(); ++i) {
    converted += sql[i] == '?' ? '$' : sql[i];
    if (sql[i] == '?' &&
        (i + 1 == sql.size() || !absl::ascii_isdigit(sql[i + 1])))
      absl::StrAppend(&converted, ++count);
  }
  return converted;
}

absl::string_view FirstLineOf(absl::string_view text) {
  return text.substr(0, text.find('\n'));
}

absl::Status UnreachableError(absl::string_view why) {
  return ApiError(
      v1::STORE_UNAVAILABLE,
      absl::StrCat("the server cannot reach its database: ", FirstLineOf(why)));
}

}  // namespace

void PostgresConnection::Closer::operator()(pg_conn* connection) const {
  PQfinish(connection);
}
void PostgresConnection::Closer::operator()(pg_result* result) const {
  PQclear(result);
}

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresConnection::Open(
    const std::string& settings, absl::Duration stall_limit) {
  // libpq's own error would quote them.
  PQconninfoOption* parsed = PQconninfoParse(settings.c_str(), nullptr);
  if (parsed == nullptr)
    return absl::InvalidArgumentError(
        "--database must be a URI such as postgresql://USER@HOST/NAME, or "
        "settings such as "
        "\"host=HOST dbname=NAME\".");
  PQconninfoFree(parsed);
  const std::string milliseconds =
      absl::StrCat(absl::ToInt64Milliseconds(stall_limit));
  // The settings override what comes before them. The timeouts are for a host
  // that vanishes without closing the connection.
  const std::array<const char*, 8> keywords = {
      "fallback_application_name", "connect_timeout",
      "keepalives_idle",           "tcp_user_timeout",
      "target_session_attrs",      "dbname",
      "client_encoding",           nullptr};
  const std::array<const char*, 8> values = {
      "unmixd",         "5",    "10",   "20000", "read-write",
      settings.c_str(), "UTF8", nullptr};
  auto opened = std::make_unique<PostgresConnection>();
  opened->connection_.reset(
      PQconnectdbParams(keywords.data(), values.data(), /*expand_dbname=*/1));
  PGconn* connection = opened->connection_.get();
  if (!opened->usable()) return UnreachableError(PQerrorMessage(connection));
  // They would break a log of JSON.
  PQsetNoticeProcessor(
      connection, [](void*, const char*) {}, nullptr);
  UNMIX_RETURN_IF_ERROR(opened->Execute(
      "SELECT set_config('idle_in_transaction_session_timeout', ?1, false), "
      "set_config('tcp_user_timeout', ?1, false), "
      "CASE WHEN current_setting('synchronous_commit') = 'off' "
      "THEN set_config('synchronous_commit', 'on', false) END",
      {milliseconds}));
  return opened;
}

bool PostgresConnection::usable() const {
  return !spoilt_ && PQstatus(connection_.get()) == CONNECTION_OK;
}

absl::Status PostgresConnection::Check(const Result& result) {
  const ExecStatusType status = PQresultStatus(result.get());
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK)
    return absl::OkStatus();
  const auto field = [&](int code) {
    return absl::NullSafeStringView(PQresultErrorField(result.get(), code));
  };
  const absl::string_view state = field(PG_DIAG_SQLSTATE);
  const absl::string_view message = state.empty()
                                        ? PQerrorMessage(connection_.get())
                                        : field(PG_DIAG_MESSAGE_PRIMARY);
  // A lost connection, a deadlock, a shutdown, our own stall, and a primary
  // that has become a standby.
  constexpr std::array kPassing = {"08", "40", "57", "25P03", "25006"};
  if (!usable() || state.empty() ||
      std::ranges::any_of(kPassing, [&](const char* prefix) {
        return absl::StartsWith(state, prefix);
      })) {
    spoilt_ = true;
    return UnreachableError(message);
  }
  constexpr absl::string_view kDiskFull = "53100";
  return MakeError(
      state == kDiskFull ? absl::StatusCode::kResourceExhausted
                         : absl::StatusCode::kInternal,
      "STORAGE_FAILURE",
      absl::StrCat("the server's database failed: ", FirstLineOf(message)));
}

absl::Status PostgresConnection::ExecuteScript(const char* sql) {
  return Check(Result(PQexec(connection_.get(), sql)));
}

absl::Status PostgresConnection::Commit() {
  // COMMIT would roll back, and report no error.
  if (PQtransactionStatus(connection_.get()) == PQTRANS_INERROR)
    return ApiError(v1::STORAGE_FAILURE,
                    "the server's database refused a statement.");
  return ExecuteScript("COMMIT");
}

absl::StatusOr<std::vector<SqlRow>> PostgresConnection::RunStatement(
    const char* sql, SqlValues values) {
  const BinaryParameters parameters(values);
  const int count = static_cast<int>(values.size());
  const std::string key =
      absl::StrCat(sql, ";", absl::StrJoin(parameters.types, ","));
  auto prepared = statements_.find(key);
  if (prepared == statements_.end()) {
    const std::string name = absl::StrCat("s", statements_.size());
    UNMIX_RETURN_IF_ERROR(Check(Result(PQprepare(
        connection_.get(), name.c_str(), WithDollarParameters(sql).c_str(),
        count, parameters.types.data()))));
    prepared = statements_.emplace(key, name).first;
  }
  const Result result(
      PQexecPrepared(connection_.get(), prepared->second.c_str(), count,
                     parameters.data.data(), parameters.lengths.data(),
                     parameters.formats.data(), kBinaryFormat));
  UNMIX_RETURN_IF_ERROR(Check(result));
  std::vector<SqlRow> rows(PQntuples(result.get()));
  for (int row = 0; row < std::ssize(rows); ++row) {
    for (int column = 0; column < PQnfields(result.get()); ++column)
      rows[row].push_back(CellAt(result.get(), row, column));
  }
  return rows;
}

absl::StatusOr<std::vector<std::string>> PostgresConnection::AwaitNotifications(
    absl::Duration limit) {
  pollfd socket = {PQsocket(connection_.get()), POLLIN, 0};
  poll(&socket, 1, static_cast<int>(absl::ToInt64Milliseconds(limit)));
  if (PQconsumeInput(connection_.get()) == 0) {
    spoilt_ = true;
    return UnreachableError(PQerrorMessage(connection_.get()));
  }
  std::vector<std::string> payloads;
  while (PGnotify* notification = PQnotifies(connection_.get())) {
    payloads.emplace_back(notification->extra);
    PQfreemem(notification);
  }
  return payloads;
}

}  // namespace unmix::server
