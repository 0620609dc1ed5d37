// What the parsers of libraries have in common.

#ifndef UNMIX_CORE_IO_LIBRARIES_LIBRARY_BUILDER_H_
#define UNMIX_CORE_IO_LIBRARIES_LIBRARY_BUILDER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/library.h"
#include "core/chem/adducts.h"
#include "core/io/line_reader.h"

namespace unmix {

// Makes records of fields and peaks, and reports the damaged ones. All calls
// concern the line that was read last.
class LibraryBuilder {
 public:
  LibraryBuilder(std::string name, const LineReader& lines)
      : name_(std::move(name)), lines_(lines) {}

  bool is_open() const { return draft_.has_value(); }
  // These open a record if none is.
  LibraryRecord& record() { return Open().record; }
  std::optional<size_t> declared_peaks() { return Open().declared_peaks; }
  int ms_level() { return Open().ms_level; }
  bool is_rejected() { return Open().problem.has_value(); }

  // `key` is a NormalKey(), of any dialect. Unknown ones are ignored.
  void SetField(absl::string_view key, absl::string_view value);
  // A line that begins with an m/z and an intensity.
  void AddFirstPeakOf(absl::string_view line);
  void RejectAsPeaks(absl::string_view line);
  // The first reason counts.
  void Reject(absl::string_view problem);
  void EndRecord();
  // Drops a record that is sound, but of no use.
  void Omit(absl::string_view what);
  // For a result's row that had no spectrum, which is no flaw. Only a standard
  // is kept, for its mass and time.
  void ExpectNoPeaks() { Open().has_no_spectrum = true; }

  bool IsTooLarge() const;
  absl::StatusOr<Library> Finish();

 private:
  struct Draft {
    int64_t first_line = 0;
    LibraryRecord record;
    std::optional<size_t> declared_peaks;
    std::optional<std::string> problem;
    // 0 if it is not stated.
    int ms_level = 0;
    bool has_no_spectrum = false;
  };

  // A kind of flaw, with its first instance.
  struct Tally {
    void Add(int64_t line, absl::string_view example);

    size_t count = 0;
    int64_t first_line = 0;
    std::string first;
  };

  Draft& Open();
  void SetNumber(absl::string_view key, absl::string_view value);
  void CheckRecord();
  // Names the adduct in its usual form, and takes from it what the record
  // lacks of its polarity and precursor.
  void CompleteIon(int ms_level, LibraryRecord& record);

  std::string name_;
  const LineReader& lines_;
  std::optional<Draft> draft_;
  std::vector<LibraryRecord> records_;
  std::vector<std::string> problems_;
  size_t skipped_ = 0;
  Tally without_precursor_;
  Tally bad_values_;
  Tally omitted_;
  std::pair<std::string, Polarity> last_written_;
  std::optional<Adduct> last_adduct_;
};

// Turns the lines of one format into calls of a LibraryBuilder.
class LibraryParser {
 public:
  virtual ~LibraryParser() = default;

  // `line` is trimmed.
  virtual void AddLine(absl::string_view line) = 0;
  virtual void End() = 0;
};

// The builder must outlive the parser.
std::unique_ptr<LibraryParser> MakeMspParser(LibraryBuilder& builder);
std::unique_ptr<LibraryParser> MakeMgfParser(LibraryBuilder& builder);
std::unique_ptr<LibraryParser> MakeMassBankParser(LibraryBuilder& builder);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_LIBRARY_BUILDER_H_
