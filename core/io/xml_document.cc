#include "core/io/xml_document.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/xml_fragment.h"

namespace unmix {
namespace {

// The length of `text` up to the first `tag` from `from` on, with it; or 0.
size_t LengthThrough(absl::string_view text, absl::string_view tag,
                     size_t from) {
  const size_t at = text.find(tag, from);
  return at == absl::string_view::npos ? 0 : at + tag.size();
}

// Gives the whole records that `text` begins with to batches, and removes them.
// It stops at a batch that fails.
absl::Status ReadInBatches(absl::string_view& text, XmlHandler& handler,
                           XmlParser& parser, Context& context) {
  // With its tree, a batch stays in the processor's cache.
  constexpr size_t kBatchBytes = 1 << 16;
  struct Piece {
    absl::string_view text;
    std::unique_ptr<XmlBatch> batch = nullptr;
    int64_t lines = 0;
  };
  const absl::string_view tag = handler.RecordEndTag();
  const size_t last = text.rfind(tag);
  if (last == absl::string_view::npos) return absl::OkStatus();
  std::vector<Piece> pieces;
  for (size_t begin = 0; begin <= last;) {
    const size_t end =
        LengthThrough(text, tag, std::min(begin + kBatchBytes, last));
    pieces.push_back({text.substr(begin, end - begin)});
    begin = end;
  }
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(pieces.size(), [&](size_t i) {
    Piece& piece = pieces[i];
    piece.batch = handler.NewBatch(piece.text.size());
    if (piece.batch != nullptr && !ReadXmlFragment(piece.text, *piece.batch))
      piece.batch = nullptr;
    piece.lines = CountLineEnds(piece.text);
  }));
  for (const Piece& piece : pieces) {
    if (piece.batch == nullptr) break;
    piece.batch->Commit();
    parser.SkipLines(piece.lines);
    text.remove_prefix(piece.text.size());
  }
  return absl::OkStatus();
}

absl::Status ReadXmlChunk(absl::string_view chunk, XmlHandler& handler,
                          XmlParser& parser, Context& context) {
  const absl::string_view tag = handler.RecordEndTag();
  const size_t head = tag.empty() ? 0 : LengthThrough(chunk, tag, 0);
  if (head == 0) return parser.Feed(chunk);
  UNMIX_RETURN_IF_ERROR(parser.Feed(chunk.substr(0, head)));
  chunk.remove_prefix(head);
  // The same bytes in a comment, say, end no record.
  if (parser.IsAfterEndTag())
    UNMIX_RETURN_IF_ERROR(ReadInBatches(chunk, handler, parser, context));
  return chunk.empty() ? absl::OkStatus() : parser.Feed(chunk);
}

}  // namespace

absl::Status ReadXml(const InputFile& file, XmlHandler& handler,
                     absl::string_view stage, Context& context) {
  // Some thirty batches, for the threads to share.
  constexpr int kChunkBytes = 2 << 20;
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  XmlParser parser(handler);
  while (true) {
    UNMIX_RETURN_IF_ERROR(context.Report({stage, reader.fraction()}));
    UNMIX_ASSIGN_OR_RETURN(const std::string chunk, reader.Read(kChunkBytes));
    const absl::Status status = ReadXmlChunk(chunk, handler, parser, context);
    if (absl::IsCancelled(status)) return status;
    if (!status.ok()) {
      return AtPlace(absl::StrCat(file.name, ", line ", parser.line(), ", ",
                                  handler.Position()),
                     status);
    }
    if (chunk.empty()) return absl::OkStatus();
  }
}

}  // namespace unmix
