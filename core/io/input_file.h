// core/io: takes files, and gives bytes, lines or XML elements to the readers
// in runs/, libraries/, spectra/ and tables/.
//
// This file opens and inflates a file, and file_kind.h tells its format. Text
// goes on through encoding.h and line_reader.h. XML goes through
// xml_document.h, which streams it (xml_reader.h) and hands batches of records
// to threads (xml_fragment.h). zip_archive.h unpacks archives, child_process.h
// confines a library, binary_numbers.h decodes arrays, and limits.h bounds
// every input.

#ifndef UNMIX_CORE_IO_INPUT_FILE_H_
#define UNMIX_CORE_IO_INPUT_FILE_H_

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

struct gzFile_s;

namespace unmix {

// A file to read, and what its owner calls it. Messages use `name` alone.
struct InputFile {
  std::filesystem::path path;
  std::string name;
};

// Reads a file from start to end, inflating it if it is gzipped.
class ByteReader {
 public:
  static absl::StatusOr<ByteReader> Open(const InputFile& file);

  // The next `size` bytes; fewer only at the end of the file.
  absl::StatusOr<std::string> Read(size_t size);

  // How much of the stored file has been consumed, from 0 to 1.
  double fraction() const;

 private:
  struct Closer {
    void operator()(gzFile_s* file) const;
  };

  ByteReader() = default;

  std::unique_ptr<gzFile_s, Closer> file_;
  std::string name_;
  uintmax_t stored_bytes_ = 0;
  int64_t inflated_bytes_ = 0;
};

// For formats that cannot be read in order. It is inflated too.
absl::StatusOr<std::string> ReadWholeFile(const InputFile& file);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_INPUT_FILE_H_
