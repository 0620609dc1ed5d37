// The <spectrum> elements of mzML.

#ifndef UNMIX_CORE_IO_RUNS_MZML_SPECTRUM_H_
#define UNMIX_CORE_IO_RUNS_MZML_SPECTRUM_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/io/runs/mzml_array.h"
#include "core/io/xml_reader.h"
#include "core/run/scan.h"

namespace unmix {

// A cvParam. Parameter groups keep theirs beyond the element, hence the choice
// of string.
template <typename String>
struct BasicTerm {
  String accession, name, value, unit_accession, unit_name;
};
using Term = BasicTerm<absl::string_view>;
using StoredTerm = BasicTerm<std::string>;

// By id.
using TermGroups = absl::flat_hash_map<std::string, std::vector<StoredTerm>>;

Term TermOf(const XmlAttributes& attributes);

struct MzmlSpectrum {
  // Absent unless it is of MS1 or MS2.
  std::optional<Scan> scan;
  // Whether the offsets of its window were really the edges.
  bool offsets_as_edges = false;
};

// Reads what one <spectrum> holds. The methods are those of XmlHandler.
class MzmlSpectrumParser {
 public:
  // `groups` must outlive it. `length` is the default one of its arrays.
  MzmlSpectrumParser(absl::string_view id, size_t length,
                     const TermGroups& groups);

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes);
  absl::Status OnEnd(absl::string_view element);
  absl::Status OnText(absl::string_view text);

  // For the end of the <spectrum> itself.
  absl::StatusOr<MzmlSpectrum> Finish();

 private:
  bool wanted() const {
    return (ms_level_ == 1 || ms_level_ == 2) && !is_optical_;
  }
  absl::Status AddGroup(absl::string_view id);
  absl::Status AddTerm(const Term& term);
  absl::Status AddScanTerm(const Term& term);
  absl::Status AddPrecursorTerm(const Term& term);
  absl::Status AddArrayTerm(const Term& term);
  // Sets the scan's window. True if its offsets were really the edges.
  bool FinishPrecursor();

  const TermGroups& groups_;
  size_t length_;
  Scan scan_;
  std::optional<double> ms_level_;
  std::optional<double> target_mz_, lower_offset_, upper_offset_;
  // Over all its scan windows.
  std::optional<double> lowest_mz_, highest_mz_;
  std::optional<std::vector<double>> mz_, intensity_;
  // Of a UV or other optical detector, which some converters give a level.
  bool is_optical_ = false;
  std::optional<MzmlArray> array_;
  bool in_precursor_ = false;
  bool in_binary_ = false;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_MZML_SPECTRUM_H_
