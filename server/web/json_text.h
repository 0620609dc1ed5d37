// JSON that is put together as text. A report has millions of numbers, too many
// for a tree of nlohmann::json.

#ifndef UNMIX_SERVER_WEB_JSON_TEXT_H_
#define UNMIX_SERVER_WEB_JSON_TEXT_H_

#include <concepts>
#include <functional>
#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace unmix::server {

struct JsonText {
  // NOLINTBEGIN(google-explicit-constructor): so that objects read as JSON
  // does.
  JsonText(const std::string& string);
  JsonText(const char* string) : JsonText(std::string(string)) {}
  JsonText(bool truth) : text(truth ? "true" : "false") {}
  JsonText(std::integral auto number) : text(absl::StrCat(number)) {}
  // NOLINTEND(google-explicit-constructor)
  // It must be said how it is rounded.
  JsonText(double) = delete;
  JsonText() = default;

  static JsonText Verbatim(std::string json) {
    JsonText made;
    made.text = std::move(json);
    return made;
  }

  std::string text;
};

class JsonObject {
 public:
  // Keys are written as they are.
  JsonObject(std::initializer_list<std::pair<const char*, JsonText>> members);

  void Add(absl::string_view key, const JsonText& value);
  JsonText Close() && { return JsonText::Verbatim(std::move(text_) + '}'); }

 private:
  std::string text_ = "{";
};

inline JsonText ObjectOf(
    std::initializer_list<std::pair<const char*, JsonText>> members) {
  return JsonObject(members).Close();
}

template <typename Range, typename Convert = std::identity>
JsonText ListOf(const Range& items, const Convert& convert = {}) {
  std::string text = "[";
  for (const auto& item : items) {
    if (text.size() > 1) text += ',';
    const JsonText& one = convert(item);
    text += one.text;
  }
  return JsonText::Verbatim(std::move(text) + ']');
}

// What is not finite becomes null.
JsonText ToDecimals(double value, int decimals);
JsonText ToDigits(double value, int digits);

// No more digits than a picture can show.
inline JsonText RoundedMz(double mz) { return ToDecimals(mz, 4); }
inline JsonText RoundedSeconds(double seconds) {
  return ToDecimals(seconds, 3);
}
inline JsonText RoundedValue(double value) { return ToDigits(value, 4); }
JsonText PerMille(double value, double top);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_WEB_JSON_TEXT_H_
