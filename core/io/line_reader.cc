#include "core/io/line_reader.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/utf8.h"
#include "core/io/encoding.h"
#include "core/io/limits.h"

namespace unmix {

absl::StatusOr<LineReader> LineReader::Open(const InputFile& file,
                                            absl::string_view stage,
                                            Context& context,
                                            const std::string& encoding) {
  UNMIX_ASSIGN_OR_RETURN(ByteReader bytes, ByteReader::Open(file));
  LineReader reader(std::move(bytes), file.name, stage, context);
  reader.encoding_ = encoding;
  return reader;
}

absl::StatusOr<std::optional<absl::string_view>> LineReader::Next() {
  size_t length = 0;
  while (true) {
    const absl::string_view rest = absl::string_view(buffer_).substr(position_);
    while (length < rest.size() && rest[length] != '\n' && rest[length] != '\r')
      ++length;
    // One byte beyond the line's end tells CR from CR LF.
    if (length + 1 < rest.size() || ended_) {
      if (rest.empty()) return std::nullopt;
      const size_t end_bytes =
          absl::StartsWith(rest.substr(length), "\r\n") ? 2 : 1;
      position_ += std::min(length + end_bytes, rest.size());
      ++line_number_;
      return Decode(rest.substr(0, length));
    }
    if (length > kMaxLineBytes) {
      return MalformedFileError(
          absl::StrCat(Place(line_number_ + 1), ": the line is longer than ",
                       kMaxLineBytes >> 20,
                       " MiB. Check that this is a text file with line ends."));
    }
    UNMIX_RETURN_IF_ERROR(Fill());
  }
}

std::string LineReader::Place(int64_t line_number) const {
  return absl::StrCat(name_, ", line ", line_number);
}

absl::Status LineReader::Fill() {
  // Thousands of lines between reports of progress, and still within the
  // processor's cache.
  constexpr size_t kChunkBytes = 1 << 18;
  UNMIX_RETURN_IF_ERROR(context_->Report({stage_, fraction_}));
  UNMIX_ASSIGN_OR_RETURN(const std::string chunk, bytes_.Read(kChunkBytes));
  ended_ = chunk.size() < kChunkBytes;
  fraction_ = bytes_.fraction();
  if (!std::exchange(started_, true) && !WideEncodingOf(chunk).empty())
    encoding_ = WideEncodingOf(chunk);
  buffer_.erase(0, std::exchange(position_, 0));
  if (encoding_.empty()) {
    buffer_ += chunk;
  } else {
    undecoded_ += chunk;
    buffer_ += TakeAsUtf8(encoding_, undecoded_);
  }
  return absl::OkStatus();
}

absl::string_view LineReader::Decode(absl::string_view line) {
  // On any line, because joined files keep each one's byte-order mark.
  absl::ConsumePrefix(&line, "\uFEFF");
  // Old DOS programs end a file with Ctrl-Z.
  absl::ConsumeSuffix(&line, "\x1A");
  unsigned char bits = 0;
  for (const char c : line) bits |= c;
  if (absl::ascii_isascii(bits) || IsUtf8(line)) return line;
  if (code_page_.empty()) {
    code_page_ = GuessCodePage(buffer_);
    warnings_.push_back(
        absl::StrCat(Place(line_number_),
                     ": the text is not UTF-8 and was read as ", code_page_,
                     ". If names look wrong, save the file as UTF-8 or, for a "
                     "matrix, give --encoding."));
  }
  std::string bytes(line);
  recoded_line_ = TakeAsUtf8(code_page_, bytes);
  return recoded_line_;
}

}  // namespace unmix
