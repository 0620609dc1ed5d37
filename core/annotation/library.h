// A spectral library in memory. core/io/libraries reads it from a file.

#ifndef UNMIX_CORE_ANNOTATION_LIBRARY_H_
#define UNMIX_CORE_ANNOTATION_LIBRARY_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/annotation/retention_index.h"
#include "core/chem/spectrum.h"

namespace unmix {

// A spectrum with what is known of its compound. Unknown text is empty.
struct LibraryRecord {
  std::string name;
  // The record's identifier in its database.
  std::string accession;
  std::string formula;
  std::string inchikey;
  // As Adduct::Parse() names it, e.g. "[M+H]+", if that can read it.
  std::string adduct;
  std::string comment;
  Polarity polarity = Polarity::kUnknown;
  std::optional<double> precursor_mz;
  std::optional<double> rt_seconds;
  Spectrum peaks;
  LibraryIndices retention_indices = {};
  std::string smiles = {};
  std::string inchi = {};
  // Such as "Flavones".
  std::string compound_class = {};
  // The chance that the spectrum is of this compound. It is less for one that
  // an earlier job named, and 0 for one that it did not.
  float certainty = 1;
  // Whether its time is that of an authentic standard under the user's method.
  bool is_standard = false;
  bool is_internal_standard = false;

  bool has_time() const { return rt_seconds || retention_indices.any > 0; }
};

// Reference spectra, indexed by precursor. Immutable, so safe to share.
class Library {
 public:
  // `warnings` are about the reading of the records.
  Library(std::string name, std::vector<LibraryRecord> records,
          std::vector<std::string> warnings = {});

  const std::string& name() const { return name_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  // All records: those without a precursor, then the rest by its m/z.
  const std::vector<LibraryRecord>& records() const { return records_; }

  bool HasRetentionTimes() const;

  // The records whose precursor lies in [low_mz, high_mz].
  std::span<const LibraryRecord> WithPrecursorBetween(double low_mz,
                                                      double high_mz) const;

 private:
  std::string name_;
  std::vector<LibraryRecord> records_;
  std::vector<std::string> warnings_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_LIBRARY_H_
