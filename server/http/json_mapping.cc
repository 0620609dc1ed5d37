#include "server/http/json_mapping.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/utf8.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/time_util.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

using google::protobuf::FieldDescriptor;

int HttpStatusOf(const absl::Status& error) {
  const v1::ErrorReason reason = ToProto(error).reason();
  switch (error.code()) {
    case absl::StatusCode::kInvalidArgument:
      return 400;
    case absl::StatusCode::kDataLoss:
      return reason == v1::STORAGE_FAILURE ? 500 : 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAlreadyExists:
    case absl::StatusCode::kFailedPrecondition:
      return reason == v1::MEMORY_LIMIT_EXCEEDED ? 413 : 409;
    case absl::StatusCode::kOutOfRange:
      return 416;
    case absl::StatusCode::kResourceExhausted:
      return reason == v1::QUEUE_FULL || reason == v1::TOO_MANY_CALLS ? 429
                                                                      : 507;
    case absl::StatusCode::kUnimplemented:
      return 501;
    case absl::StatusCode::kUnavailable:
    case absl::StatusCode::kCancelled:
      return 503;
    default:
      return 500;
  }
}

absl::Status BadValueError(const FieldDescriptor& field,
                           const std::string& text, absl::string_view wanted) {
  return ApiError(v1::INVALID_REQUEST,
                  absl::StrCat(field.name(), " is ", Quoted(text),
                               " but must be ", wanted, "."));
}

}  // namespace

absl::Status ParseJson(const std::string& json,
                       google::protobuf::Message& message) {
  const auto status =
      google::protobuf::util::JsonStringToMessage(json, &message);
  if (status.ok()) return absl::OkStatus();
  std::string problem = status.message().ToString();
  absl::RemoveExtraAsciiWhitespace(&problem);
  return ApiError(
      v1::INVALID_REQUEST,
      absl::StrCat("the body is no ", message.GetDescriptor()->name(),
                   " as /openapi.json describes it: ", problem));
}

absl::Status SetFromText(const FieldDescriptor& field, const std::string& text,
                         google::protobuf::Message& message) {
  const google::protobuf::Reflection& fields = *message.GetReflection();
  int32_t small = 0;
  int64_t large = 0;
  bool truth = false;
  const FieldDescriptor::CppType type = field.cpp_type();
  if (type == FieldDescriptor::CPPTYPE_ENUM) {
    const auto* value =
        field.enum_type()->FindValueByName(absl::AsciiStrToUpper(text));
    if (value == nullptr)
      return BadValueError(field, text, "one of the values in /openapi.json");
    fields.SetEnum(&message, &field, value);
  } else if (field.message_type() ==
             google::protobuf::Timestamp::descriptor()) {
    if (!google::protobuf::util::TimeUtil::FromString(
            text, static_cast<google::protobuf::Timestamp*>(
                      fields.MutableMessage(&message, &field))))
      return BadValueError(field, text, "a time such as 2026-05-01T08:00:00Z");
  } else if (field.is_repeated() && IsUtf8(text)) {
    fields.AddString(&message, &field, text);
  } else if (type == FieldDescriptor::CPPTYPE_STRING && IsUtf8(text)) {
    fields.SetString(&message, &field, text);
  } else if (type == FieldDescriptor::CPPTYPE_INT32 &&
             absl::SimpleAtoi(text, &small)) {
    fields.SetInt32(&message, &field, small);
  } else if (type == FieldDescriptor::CPPTYPE_INT64 &&
             absl::SimpleAtoi(text, &large)) {
    fields.SetInt64(&message, &field, large);
  } else if (type == FieldDescriptor::CPPTYPE_BOOL &&
             absl::SimpleAtob(text, &truth)) {
    fields.SetBool(&message, &field, truth);
  } else {
    return BadValueError(
        field, text,
        type == FieldDescriptor::CPPTYPE_STRING ? "text in UTF-8"
        : type == FieldDescriptor::CPPTYPE_BOOL ? "true or false"
                                                : "a whole number");
  }
  return absl::OkStatus();
}

std::string PrintJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  const auto status =
      google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return json;
}

std::string PrintError(const absl::Status& error) {
  return absl::StrCat("{\"error\":", PrintJson(ToProto(error)), "}");
}

HttpResponse JsonResponse(const std::string& json) {
  return {200, {{"Content-Type", "application/json"}}, json + "\n"};
}

HttpResponse ErrorResponse(const absl::Status& error) {
  HttpResponse response = JsonResponse(PrintError(error));
  response.status = HttpStatusOf(error);
  if (response.status == 401)
    response.headers.emplace_back("WWW-Authenticate", "Bearer");
  if (response.status == 429 || response.status == 503)
    response.headers.emplace_back("Retry-After", "10");
  return response;
}

}  // namespace unmix::server
