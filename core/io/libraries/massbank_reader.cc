// MassBank's record format: one record, or several one after the other.

#include <memory>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/base/text.h"
#include "core/io/libraries/library_builder.h"

namespace unmix {
namespace {

// How a line begins, and the field that follows.
constexpr std::pair<absl::string_view, absl::string_view> kMassBankFields[] = {
    {"ACCESSION:", "accession"},
    {"CH$FORMULA:", "formula"},
    {"CH$SMILES:", "smiles"},
    {"CH$IUPAC:", "inchi"},
    {"CH$COMPOUND_CLASS:", "compoundclass"},
    {"AC$MASS_SPECTROMETRY: MS_TYPE ", "mslevel"},
    {"CH$LINK: INCHIKEY ", "inchikey"},
    {"AC$MASS_SPECTROMETRY: ION_MODE ", "ionmode"},
    {"AC$CHROMATOGRAPHY: RETENTION_TIME ", "retentiontime"},
    {"AC$CHROMATOGRAPHY: KOVATS_RTI ", "ri"},
    {"MS$FOCUSED_ION: PRECURSOR_M/Z ", "precursormz"},
    {"MS$FOCUSED_ION: PRECURSOR_TYPE ", "precursortype"},
    {"PK$NUM_PEAK:", "numpeaks"}};

class MassBankParser : public LibraryParser {
 public:
  explicit MassBankParser(LibraryBuilder& builder) : builder_(builder) {}

  void AddLine(absl::string_view line) override {
    if (line.empty()) return;
    // Files that were joined may lack a line end after the closing slashes.
    if (absl::ConsumePrefix(&line, "//")) EndRecord();
    if (absl::StartsWith(line, "ACCESSION:")) End();
    if (line.empty() ||
        (!builder_.is_open() && !absl::StartsWith(line, "ACCESSION:")))
      return;
    if (in_peaks_ && line != "N/A") return builder_.AddFirstPeakOf(line);
    in_peaks_ = absl::StartsWith(line, "PK$PEAK:");
    is_deprecated_ = is_deprecated_ || absl::StartsWith(line, "DEPRECATED:");
    // The later names are synonyms.
    if (absl::ConsumePrefix(&line, "CH$NAME:") &&
        builder_.record().name.empty())
      return builder_.SetField("name", Trim(line));
    for (const auto& [start, key] : kMassBankFields) {
      if (absl::ConsumePrefix(&line, start))
        return builder_.SetField(key, Trim(line));
    }
  }

  void End() override {
    if (builder_.is_open() && !builder_.declared_peaks())
      builder_.Reject("the record before this line is cut short");
    EndRecord();
  }

 private:
  void EndRecord() {
    if (is_deprecated_) builder_.Omit("a deprecated one");
    builder_.EndRecord();
    in_peaks_ = is_deprecated_ = false;
  }

  LibraryBuilder& builder_;
  bool in_peaks_ = false;
  bool is_deprecated_ = false;
};

}  // namespace

std::unique_ptr<LibraryParser> MakeMassBankParser(LibraryBuilder& builder) {
  return std::make_unique<MassBankParser>(builder);
}

}  // namespace unmix
