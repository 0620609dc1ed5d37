#include "core/io/libraries/library_reader.h"

#include <memory>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/file_kind.h"
#include "core/io/libraries/library_builder.h"

namespace unmix {

absl::StatusOr<Library> ReadLibrary(const InputFile& file, Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const FileFormat format,
                         DetectFormat(file, FileKind::kLibrary));
  UNMIX_ASSIGN_OR_RETURN(
      LineReader lines, LineReader::Open(file, "reading the library", context));
  LibraryBuilder builder(file.name, lines);
  const std::unique_ptr<LibraryParser> parser =
      (format == FileFormat::kMsp   ? MakeMspParser
       : format == FileFormat::kMgf ? MakeMgfParser
                                    : MakeMassBankParser)(builder);
  while (true) {
    UNMIX_ASSIGN_OR_RETURN(const auto line, lines.Next());
    if (!line) break;
    parser->AddLine(Trim(*line));
    if (builder.IsTooLarge()) return builder.Finish();
  }
  parser->End();
  return builder.Finish();
}

}  // namespace unmix
