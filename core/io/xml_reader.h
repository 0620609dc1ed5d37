// A streaming XML reader on expat, with Status for errors.

#ifndef UNMIX_CORE_IO_XML_READER_H_
#define UNMIX_CORE_IO_XML_READER_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace unmix {

// Valid during the call that receives it.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  // The attribute's value, or "" if it is absent.
  absl::string_view operator[](absl::string_view name) const;

  // The same for one that has a namespace prefix, whichever it is.
  absl::string_view WithAnyPrefix(absl::string_view name) const;

 private:
  const char** pairs_;
};

// A name without its namespace prefix.
inline absl::string_view LocalXmlName(absl::string_view name) {
  return name.substr(name.find(':') + 1);
}

int64_t CountLineEnds(absl::string_view text);

class XmlBatch;

// Element names come without their namespace prefix. Reading stops at the first
// error that a method returns.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual absl::Status OnStart(absl::string_view element,
                               const XmlAttributes& attributes) = 0;
  virtual absl::Status OnEnd(absl::string_view /*element*/) {
    return absl::OkStatus();
  }
  // An element's text may come in several pieces.
  virtual absl::Status OnText(absl::string_view /*text*/) {
    return absl::OkStatus();
  }

  // If so, any encoding that extends ASCII is read, also one that is declared
  // wrongly. Other characters may come out garbled.
  virtual bool OnlyAsciiMatters() const { return false; }

  // The start tag, such as "<binary>", of an element whose text makes up most
  // of the file. That text is passed on much sooner, but unchecked: it may hold
  // any bytes and line ends.
  virtual absl::string_view BulkTag() const { return ""; }

  // The end tag, such as "</spectrum>", of records that follow each other and
  // can be read apart. ReadXml() then gives most of them to batches.
  virtual absl::string_view RecordEndTag() const { return ""; }

  // For so many bytes of records. Called concurrently.
  virtual std::unique_ptr<XmlBatch> NewBatch(size_t bytes) const;

  // Where in the document the handler is, in the format's own terms.
  virtual std::string Position() const = 0;
};

// Reads some records in a handler's stead, on any thread. If it fails, for
// whatever reason, the handler gets those records itself.
class XmlBatch : public XmlHandler {
 public:
  // Passes on what it has read. Batches are committed in order.
  virtual void Commit() = 0;
};

// A document that declares entities is refused, so none is ever expanded or
// fetched.
class XmlParser {
 public:
  explicit XmlParser(XmlHandler& handler);
  ~XmlParser();

  // An empty `chunk` ends the document. Errors do not name the place.
  absl::Status Feed(absl::string_view chunk);
  // Whether what was fed ends with an element's end tag.
  bool IsAfterEndTag() const;

  // Counts the lines of text that it is not fed.
  void SkipLines(int64_t count);

  int64_t line() const;

 private:
  class Expat;
  std::unique_ptr<Expat> expat_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_XML_READER_H_
