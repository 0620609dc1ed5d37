// What kind of input a file is, and in which format.

#ifndef UNMIX_CORE_IO_FILE_KIND_H_
#define UNMIX_CORE_IO_FILE_KIND_H_

#include <cstddef>
#include <optional>

#include "absl/status/statusor.h"
#include "core/io/input_file.h"

namespace unmix {

enum class FileKind { kRun, kLibrary, kTable };

// In the order of the API's Format.
enum class FileFormat {
  kMzml,
  kMzxml,
  kNetcdf,
  kMsp,
  kMgf,
  kMassBank,
  kCsv,
  kXlsx,
  kNpy,
  kNetcdf4,
  kJcamp,
  kJcampZip,
  kBrukerZip
};

FileKind KindOf(FileFormat format);

// Enough for the comments and the title that a JCAMP-DX file begins with.
inline constexpr size_t kJcampHeadBytes = 4096;

// Whether a file that begins with `head` is JCAMP-DX, and not one of the lists
// of parameters that Bruker writes in its syntax.
bool IsJcampData(absl::string_view head);

// Tells the format from the first bytes or an archive's members, never from the
// file's name. A file that cannot be read, or is not of the `expected` kind,
// gets an error that says what it seems to be and what to do.
absl::StatusOr<FileFormat> DetectFormat(
    const InputFile& file, std::optional<FileKind> expected = std::nullopt);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_FILE_KIND_H_
