#ifndef UNMIX_CORE_IO_LINE_READER_H_
#define UNMIX_CORE_IO_LINE_READER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// Reads a text file line by line as UTF-8, whatever its line ends. The file may
// be gzipped, and in UTF-8 or UTF-16. A line that is neither is taken for
// Windows-1252, with a warning.
class LineReader {
 public:
  static constexpr size_t kMaxLineBytes = size_t{64} << 20;

  // Reports its way through the file to `context` as `stage`. Both must outlive
  // the reader.
  static absl::StatusOr<LineReader> Open(const InputFile& file,
                                         absl::string_view stage,
                                         Context& context);

  // The next line without its end, valid until the next call. Nothing at the
  // end of the file.
  absl::StatusOr<std::optional<absl::string_view>> Next();

  // Of the line last returned, from 1.
  int64_t line_number() const { return line_number_; }

  // "NAME, line N", for messages.
  std::string Place(int64_t line_number) const;

  // About the lines read so far.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  LineReader(ByteReader bytes, std::string name, absl::string_view stage,
             Context& context)
      : bytes_(std::move(bytes)),
        name_(std::move(name)),
        stage_(stage),
        context_(&context) {}

  absl::Status Fill();
  absl::string_view Decode(absl::string_view line);

  ByteReader bytes_;
  std::string name_;
  absl::string_view stage_;
  Context* context_;

  bool started_ = false;
  bool ended_ = false;
  const char* utf16_encoding_ = nullptr;
  std::string undecoded_;
  std::string buffer_;
  size_t position_ = 0;
  std::string recoded_line_;
  int64_t line_number_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LINE_READER_H_
