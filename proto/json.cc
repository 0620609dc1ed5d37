#include "proto/json.h"

#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace unmix::wire {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::ordered_json;

Json ObjectOf(const Message& message);

// `index` is ignored unless the field is repeated.
Json ValueOf(const Message& m, const FieldDescriptor* field, int index) {
  const google::protobuf::Reflection& r = *m.GetReflection();
  const bool many = field->is_repeated();
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_INT32:
      return many ? r.GetRepeatedInt32(m, field, index) : r.GetInt32(m, field);
    case FieldDescriptor::CPPTYPE_INT64:
      return many ? r.GetRepeatedInt64(m, field, index) : r.GetInt64(m, field);
    case FieldDescriptor::CPPTYPE_UINT32:
      return many ? r.GetRepeatedUInt32(m, field, index)
                  : r.GetUInt32(m, field);
    case FieldDescriptor::CPPTYPE_UINT64:
      return many ? r.GetRepeatedUInt64(m, field, index)
                  : r.GetUInt64(m, field);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return many ? r.GetRepeatedDouble(m, field, index)
                  : r.GetDouble(m, field);
    case FieldDescriptor::CPPTYPE_FLOAT:
      return many ? r.GetRepeatedFloat(m, field, index) : r.GetFloat(m, field);
    case FieldDescriptor::CPPTYPE_BOOL:
      return many ? r.GetRepeatedBool(m, field, index) : r.GetBool(m, field);
    case FieldDescriptor::CPPTYPE_ENUM:
      return PlainName(
          *(many ? r.GetRepeatedEnum(m, field, index) : r.GetEnum(m, field)));
    case FieldDescriptor::CPPTYPE_STRING:
      return many ? r.GetRepeatedString(m, field, index)
                  : r.GetString(m, field);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return ObjectOf(many ? r.GetRepeatedMessage(m, field, index)
                           : r.GetMessage(m, field));
  }
  return nullptr;
}

Json ObjectOf(const Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  Json object = Json::object();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor* field = message.GetDescriptor()->field(i);
    if (field->has_presence() && !reflection.HasField(message, field)) continue;
    if (field->is_repeated()) {
      Json& list = object[field->name()] = Json::array();
      for (int j = 0; j < reflection.FieldSize(message, field); ++j)
        list.push_back(ValueOf(message, field, j));
    } else if (field->real_containing_oneof() != nullptr &&
               field->message_type() != nullptr) {
      object[field->real_containing_oneof()->name()] = field->name();
      object.update(ValueOf(message, field, 0));
    } else {
      object[field->name()] = ValueOf(message, field, 0);
    }
  }
  return object;
}

}  // namespace

std::string ToJson(const Message& message) {
  return ObjectOf(message).dump(2, ' ', /*ensure_ascii=*/false,
                                Json::error_handler_t::replace) +
         "\n";
}

std::string PlainName(const google::protobuf::EnumValueDescriptor& value) {
  std::string prefix;
  for (const char c : value.type()->name()) {
    if (absl::ascii_isupper(c) && !prefix.empty()) prefix += '_';
    prefix += absl::ascii_toupper(c);
  }
  return absl::AsciiStrToLower(absl::StripPrefix(value.name(), prefix + "_"));
}

}  // namespace unmix::wire
