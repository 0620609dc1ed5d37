#include "core/io/xml_reader.h"

#include <expat.h>

#include <cstring>
#include <exception>
#include <memory>
#include <new>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/encoding.h"
#include "core/io/limits.h"

namespace unmix {

int64_t CountLineEnds(absl::string_view text) {
  int64_t count = 0;
  for (size_t at = text.find('\n'); at != absl::string_view::npos;
       at = text.find('\n', at + 1))
    ++count;
  return count;
}

std::unique_ptr<XmlBatch> XmlHandler::NewBatch(size_t /*bytes*/) const {
  return nullptr;
}

class XmlParser::Expat {
 public:
  explicit Expat(XmlHandler& handler)
      : handler_(handler), expat_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (expat_ == nullptr) throw std::bad_alloc();
    XML_SetUserData(expat_.get(), this);
    XML_SetElementHandler(expat_.get(), OnStart, OnEnd);
    XML_SetCharacterDataHandler(expat_.get(), OnText);
    XML_SetEntityDeclHandler(expat_.get(), OnEntity);
  }

  absl::Status Feed(absl::string_view chunk) {
    if (parsed_bytes_ == 0 && handler_.OnlyAsciiMatters() &&
        WideEncodingOf(chunk).empty()) {
      XML_SetEncoding(expat_.get(), "ISO-8859-1");
      absl::ConsumePrefix(&chunk, "\uFEFF");
    }
    const absl::string_view tag = handler_.BulkTag();
    if (chunk.empty() || tag.empty()) return Parse(chunk);
    while (!chunk.empty()) {
      if (in_bulk_) {
        absl::string_view text = chunk.substr(0, chunk.find('<'));
        text = text.substr(0, text.find('&'));
        SkipLines(CountLineEnds(text));
        UNMIX_RETURN_IF_ERROR(handler_.OnText(text));
        chunk.remove_prefix(text.size());
        if (chunk.empty()) break;
      }
      const auto* found = static_cast<const char*>(
          memmem(chunk.data(), chunk.size(), tag.data(), tag.size()));
      const size_t size =
          found == nullptr ? chunk.size() : found - chunk.data() + tag.size();
      UNMIX_RETURN_IF_ERROR(Parse(chunk.substr(0, size)));
      chunk.remove_prefix(size);
      // The same bytes in a comment, say, start no element.
      in_bulk_ = found != nullptr && end_of_start_tag_ == parsed_bytes_;
    }
    return absl::OkStatus();
  }

  bool IsAfterEndTag() const { return end_of_end_tag_ == parsed_bytes_; }

  void SkipLines(int64_t count) { skipped_lines_ += count; }

  XML_Size line() const {
    return XML_GetCurrentLineNumber(expat_.get()) + skipped_lines_;
  }

 private:
  absl::Status Parse(absl::string_view chunk) {
    parsed_bytes_ += std::ssize(chunk);
    if (XML_Parse(expat_.get(), chunk.data(), static_cast<int>(chunk.size()),
                  static_cast<int>(chunk.empty())) == XML_STATUS_OK) {
      // It holds a tag or a comment until that ends.
      if (parsed_bytes_ - XML_GetCurrentByteIndex(expat_.get()) <=
          kMaxXmlTokenBytes)
        return absl::OkStatus();
      return MalformedFileError(absl::StrCat(
          "a tag or comment is longer than ", kMaxXmlTokenBytes >> 20,
          " MiB. Copy or convert the file again."));
    }
    if (exception_) std::rethrow_exception(exception_);
    if (!status_.ok()) return status_;
    if (chunk.empty() && depth_ > 0) {
      return MalformedFileError(
          "the file ends before its document does, so it is truncated. Copy or "
          "convert it again.");
    }
    return MalformedFileError(absl::StrCat(
        "the XML is broken: ", XML_ErrorString(XML_GetErrorCode(expat_.get())),
        ". Copy or convert the file again."));
  }

  XML_Index EndOfEvent() const {
    return XML_GetCurrentByteIndex(expat_.get()) +
           XML_GetCurrentByteCount(expat_.get());
  }

  // Exceptions must not unwind through expat's C frames.
  template <typename Step>
  static void Guarded(void* self, Step step) {
    Expat& parser = *static_cast<Expat*>(self);
    if (!parser.status_.ok()) return;
    try {
      parser.status_ = step(parser);
    } catch (...) {
      parser.exception_ = std::current_exception();
      parser.status_ = absl::InternalError("exception");
    }
    if (!parser.status_.ok()) XML_StopParser(parser.expat_.get(), XML_FALSE);
  }

  static void OnStart(void* self, const char* name, const char** attributes) {
    Guarded(self, [&](Expat& parser) {
      if (++parser.depth_ > kMaxXmlDepth) {
        return MalformedFileError(
            absl::StrCat("elements are nested more than ", kMaxXmlDepth,
                         " deep. Convert the file again."));
      }
      parser.end_of_start_tag_ = parser.EndOfEvent();
      return parser.handler_.OnStart(LocalXmlName(name),
                                     XmlAttributes(attributes));
    });
  }

  static void OnEnd(void* self, const char* name) {
    Guarded(self, [&](Expat& parser) {
      // After the root there are no records.
      if (--parser.depth_ > 0) parser.end_of_end_tag_ = parser.EndOfEvent();
      return parser.handler_.OnEnd(LocalXmlName(name));
    });
  }

  static void OnText(void* self, const char* text, int size) {
    Guarded(self, [&](Expat& parser) {
      return parser.handler_.OnText(absl::string_view(text, size));
    });
  }

  static void OnEntity(void* self, const char* /*name*/, int /*is_parameter*/,
                       const char* /*value*/, int /*size*/,
                       const char* /*base*/, const char* /*system_id*/,
                       const char* /*public_id*/, const char* /*notation*/) {
    Guarded(self, [](Expat& /*parser*/) {
      return MalformedFileError(
          "the file declares an XML entity. Remove its DOCTYPE.");
    });
  }

  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_;
  int depth_ = 0;
  // Counted in the bytes that expat was given.
  XML_Index parsed_bytes_ = 0;
  XML_Index end_of_start_tag_ = -1;
  XML_Index end_of_end_tag_ = -1;
  bool in_bulk_ = false;
  XML_Size skipped_lines_ = 0;
  absl::Status status_;
  std::exception_ptr exception_;
};

XmlParser::XmlParser(XmlHandler& handler)
    : expat_(std::make_unique<Expat>(handler)) {}
XmlParser::~XmlParser() = default;
absl::Status XmlParser::Feed(absl::string_view chunk) {
  return expat_->Feed(chunk);
}
bool XmlParser::IsAfterEndTag() const { return expat_->IsAfterEndTag(); }
void XmlParser::SkipLines(int64_t count) { expat_->SkipLines(count); }
int64_t XmlParser::line() const { return static_cast<int64_t>(expat_->line()); }

absl::string_view XmlAttributes::WithAnyPrefix(absl::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (name != pair[0] && name == LocalXmlName(pair[0])) return pair[1];
  }
  return "";
}

absl::string_view XmlAttributes::operator[](absl::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    // The first letter spares most calls of strlen.
    if (name.front() == *pair[0] && name == pair[0]) return pair[1];
  }
  return "";
}

}  // namespace unmix
