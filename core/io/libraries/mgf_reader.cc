// Mascot's generic format, with the fields that GNPS, mzmine and SIRIUS add.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "core/io/libraries/library_builder.h"

namespace unmix {
namespace {

// As "1-", "-1" or "2+". A bare number says nothing: GNPS writes 1 for anions.
Polarity PolarityOfCharge(absl::string_view charge) {
  return absl::StrContains(charge, '-')   ? Polarity::kNegative
         : absl::StrContains(charge, '+') ? Polarity::kPositive
                                          : Polarity::kUnknown;
}

// GNPS ends a name with its adduct, as in "Caffeine M+H".
void TakeAdductFromName(LibraryRecord& record) {
  const size_t space = record.name.rfind(' ');
  if (space == std::string::npos || !record.adduct.empty()) return;
  absl::string_view word = absl::string_view(record.name).substr(space + 1);
  word.remove_prefix(std::min(word.find_first_not_of("[23"), word.size()));
  if (!absl::StartsWith(word, "M+") && !absl::StartsWith(word, "M-") &&
      !absl::StartsWith(word, "M]"))
    return;
  record.adduct = record.name.substr(space + 1);
  record.name =
      std::string(Trim(absl::string_view(record.name).substr(0, space)));
}

class MgfParser : public LibraryParser {
 public:
  explicit MgfParser(LibraryBuilder& builder) : builder_(builder) {}

  void AddLine(absl::string_view line) override {
    if (line.empty() || absl::StrContains("#;!/", line.front())) return;
    if (absl::ascii_isdigit(line.front())) {
      if (builder_.is_open()) builder_.AddFirstPeakOf(line);
    } else if (absl::EqualsIgnoreCase(line, "BEGIN IONS")) {
      End();
      builder_.record();
      block_ = {.charge = usual_charge_};
      ++count_;
    } else if (absl::EqualsIgnoreCase(line, "END IONS")) {
      if (builder_.is_open()) EndBlock();
    } else if (const size_t equals = line.find('=');
               equals != absl::string_view::npos) {
      AddField(NormalKey(line.substr(0, equals)),
               Trim(line.substr(equals + 1)));
    } else if (builder_.is_open()) {
      builder_.RejectAsPeaks(line);
    }
  }

  void End() override {
    if (builder_.is_open())
      builder_.Reject("the record before this line has no END IONS");
    builder_.EndRecord();
  }

 private:
  struct Block {
    Polarity charge = Polarity::kUnknown;
    // Stand-ins for a name.
    std::string title = {};
    std::string scans = {};
  };

  void AddField(const std::string& key, absl::string_view value) {
    if (!builder_.is_open()) {
      if (key == "charge") usual_charge_ = PolarityOfCharge(value);
    } else if (key == "charge") {
      block_.charge = PolarityOfCharge(value);
    } else if (key == "title") {
      block_.title = std::string(value);
    } else if (key == "scans" || (key == "featureid" && block_.scans.empty())) {
      block_.scans = absl::StrCat(key == "scans" ? "Scan " : "Feature ", value);
    } else if (key == "inchiaux") {
      // mzmine's place for the InChIKey, which has this length and hyphen.
      if (value.size() == 27 && value[14] == '-')
        builder_.SetField("inchikey", value);
    } else if (key != "numpeaks") {
      // A merged spectrum has a range of times.
      builder_.SetField(
          key == "ion" ? "adduct" : key,
          key == "rtinseconds" ? value.substr(0, value.find('-', 1)) : value);
      if (key == "pepmass" &&
          (absl::EndsWith(value, "+") || absl::EndsWith(value, "-")))
        block_.charge = PolarityOfCharge(value.substr(value.size() - 1));
    }
  }

  void EndBlock() {
    if (builder_.ms_level() == 1) return builder_.Omit("an MS1 spectrum");
    LibraryRecord& record = builder_.record();
    TakeAdductFromName(record);
    for (const std::string& name :
         {block_.title, record.accession, block_.scans,
          absl::StrCat("Spectrum ", count_)}) {
      if (record.name.empty()) builder_.SetField("name", name);
    }
    if (record.polarity == Polarity::kUnknown &&
        !absl::EndsWith(record.adduct, "-") &&
        !absl::EndsWith(record.adduct, "+"))
      record.polarity = block_.charge;
    builder_.EndRecord();
  }

  LibraryBuilder& builder_;
  Polarity usual_charge_ = Polarity::kUnknown;
  Block block_;
  int64_t count_ = 0;
};

}  // namespace

std::unique_ptr<LibraryParser> MakeMgfParser(LibraryBuilder& builder) {
  return std::make_unique<MgfParser>(builder);
}

}  // namespace unmix
