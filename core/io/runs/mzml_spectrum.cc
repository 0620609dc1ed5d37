#include "core/io/runs/mzml_spectrum.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/runs/scan_sink.h"

namespace unmix {
namespace {

absl::StatusOr<double> NumberOf(const Term& term) {
  // Some converters write numbers in the locale of their machine.
  if (const auto number = ParseNumberWithEitherMark(term.value)) return *number;
  return BadRunError(absl::StrCat(Quoted(term.name), " is ", Quoted(term.value),
                                  ", not a number"));
}

absl::StatusOr<double> SecondsOf(const Term& term) {
  UNMIX_ASSIGN_OR_RETURN(const double time, NumberOf(term));
  const absl::string_view unit =
      term.unit_accession.empty() ? term.unit_name : term.unit_accession;
  if (unit == "UO:0000010" || unit == "second") return time;
  if (unit == "UO:0000031" || unit == "MS:1000038" || unit == "minute")
    return time * 60;
  if (unit == "UO:0000028" || unit == "millisecond") return time / 1000;
  if (unit == "UO:0000032" || unit == "hour") return time * 3600;
  return BadRunError(
      absl::StrCat("the scan time has the unknown unit ", Quoted(unit)));
}

// By key, since ids of other dialects also begin with a number.
int FunctionOf(absl::string_view id) {
  for (absl::string_view part : absl::StrSplit(id, ' ')) {
    int function = 0;
    if (absl::ConsumePrefix(&part, "function=") &&
        absl::SimpleAtoi(part, &function))
      return function;
  }
  return 0;
}

// Converters write it as a term, a user parameter or an array.
bool IsQuadrupolePosition(absl::string_view name) {
  return absl::StartsWith(name, "scanning quadrupole position");
}

}  // namespace

Term TermOf(const XmlAttributes& attributes) {
  return {attributes["accession"], attributes["name"], attributes["value"],
          attributes["unitAccession"], attributes["unitName"]};
}

MzmlSpectrumParser::MzmlSpectrumParser(absl::string_view id, size_t length,
                                       const TermGroups& groups)
    : groups_(groups), length_(length) {
  scan_.function = FunctionOf(id);
}

absl::Status MzmlSpectrumParser::OnStart(absl::string_view element,
                                         const XmlAttributes& attributes) {
  if ((element == "cvParam" || element == "userParam") &&
      IsQuadrupolePosition(attributes["name"]))
    scan_.scanning_quadrupole = true;
  if (element == "cvParam") return AddTerm(TermOf(attributes));
  if (element == "referenceableParamGroupRef")
    return AddGroup(attributes["ref"]);
  if (element == "precursor") in_precursor_ = true;
  if (element == "binary") in_binary_ = true;
  if (element == "binaryDataArray" && wanted()) {
    array_.emplace().declared_length = length_;
    if (const auto length = attributes["arrayLength"]; !length.empty()) {
      UNMIX_ASSIGN_OR_RETURN(array_->declared_length, PeakCountOf(length));
    }
  }
  return absl::OkStatus();
}

absl::Status MzmlSpectrumParser::OnEnd(absl::string_view element) {
  if (element == "precursor") in_precursor_ = false;
  if (element == "binary") in_binary_ = false;
  if (element != "binaryDataArray" || !array_) return absl::OkStatus();
  if (array_->content != MzmlArray::Content::kOther) {
    auto& values =
        array_->content == MzmlArray::Content::kMz ? mz_ : intensity_;
    UNMIX_ASSIGN_OR_RETURN(values, array_->Decode());
  }
  array_.reset();
  return absl::OkStatus();
}

absl::Status MzmlSpectrumParser::OnText(absl::string_view text) {
  if (!in_binary_ || !array_ || array_->content == MzmlArray::Content::kOther)
    return absl::OkStatus();
  return array_->Append(text);
}

absl::StatusOr<MzmlSpectrum> MzmlSpectrumParser::Finish() {
  if (!wanted()) return MzmlSpectrum();
  if (mz_ && intensity_ && mz_->size() == intensity_->size()) {
    scan_.peaks.resize(mz_->size());
    for (size_t i = 0; i < scan_.peaks.size(); ++i)
      scan_.peaks[i] = {(*mz_)[i], (*intensity_)[i]};
  } else if (length_ > 0) {
    return BadRunError(
        "the scan lacks an m/z array and an intensity array of the same "
        "length");
  }
  scan_.ms_level = static_cast<int>(*ms_level_);
  if (lowest_mz_ && lowest_mz_ < highest_mz_)
    scan_.scan_range = {*lowest_mz_, *highest_mz_};
  const bool offsets_as_edges = FinishPrecursor();
  return MzmlSpectrum{std::move(scan_), offsets_as_edges};
}

absl::Status MzmlSpectrumParser::AddGroup(absl::string_view id) {
  const auto group = groups_.find(id);
  if (group == groups_.end()) {
    return BadRunError(
        absl::StrCat("the parameter group ", Quoted(id), " is not defined"));
  }
  for (const StoredTerm& term : group->second) {
    UNMIX_RETURN_IF_ERROR(AddTerm({term.accession, term.name, term.value,
                                   term.unit_accession, term.unit_name}));
  }
  return absl::OkStatus();
}

absl::Status MzmlSpectrumParser::AddTerm(const Term& term) {
  if (array_) return AddArrayTerm(term);
  return in_precursor_ ? AddPrecursorTerm(term) : AddScanTerm(term);
}

absl::Status MzmlSpectrumParser::AddScanTerm(const Term& term) {
  const absl::string_view accession = term.accession;
  if (accession == "MS:1000511") {
    UNMIX_ASSIGN_OR_RETURN(ms_level_, NumberOf(term));
  } else if (accession == "MS:1000579") {
    ms_level_ = ms_level_.value_or(1);
  } else if (accession == "MS:1000016" && !scan_.seconds) {
    UNMIX_ASSIGN_OR_RETURN(scan_.seconds, SecondsOf(term));
  } else if (accession == "MS:1000130") {
    scan_.polarity = Polarity::kPositive;
  } else if (accession == "MS:1000129") {
    scan_.polarity = Polarity::kNegative;
  } else if (accession == "MS:1000128") {
    scan_.profile = true;
  } else if (accession == "MS:1000928") {
    scan_.calibration = true;
  } else if (accession == "MS:1000804" || accession == "MS:1000805" ||
             accession == "MS:1000806") {
    is_optical_ = true;
  } else if (accession == "MS:1002476" || accession == "MS:1002815") {
    // Some converters write "nan" for every scan of any instrument.
    scan_.ion_mobility = !absl::EqualsIgnoreCase(term.value, "nan");
  } else if (accession == "MS:1000582") {
    scan_.selected_ions = true;
  } else if (accession == "MS:1000512") {
    scan_.ion_trap = absl::StartsWith(term.value, "ITMS");
  } else if (accession == "MS:1001581") {
    scan_.compensation_volts = ParseNumberWithEitherMark(term.value);
  } else if (accession == "MS:1000501") {
    if (const auto mz = ParseNumberWithEitherMark(term.value))
      lowest_mz_ = std::min(*mz, lowest_mz_.value_or(*mz));
  } else if (accession == "MS:1000500") {
    highest_mz_ = std::max(highest_mz_, ParseNumberWithEitherMark(term.value));
  }
  return absl::OkStatus();
}

absl::Status MzmlSpectrumParser::AddPrecursorTerm(const Term& term) {
  if (term.accession == "MS:1000827") {
    UNMIX_ASSIGN_OR_RETURN(const double target, NumberOf(term));
    scan_.multiplexed =
        scan_.multiplexed || target_mz_.value_or(target) != target;
    target_mz_ = target;
  } else if (term.accession == "MS:1000744" && !scan_.precursor_mz) {
    scan_.precursor_mz = ParseNumberWithEitherMark(term.value);
  } else if (term.accession == "MS:1000045") {
    scan_.collision_energy = ParseNumberWithEitherMark(term.value);
  } else if (term.accession == "MS:1000828") {
    UNMIX_ASSIGN_OR_RETURN(lower_offset_, NumberOf(term));
  } else if (term.accession == "MS:1000829") {
    UNMIX_ASSIGN_OR_RETURN(upper_offset_, NumberOf(term));
  }
  return absl::OkStatus();
}

absl::Status MzmlSpectrumParser::AddArrayTerm(const Term& term) {
  array_->AddTerm(term.accession, term.name);
  if (term.accession == "IMS:1000101")
    return UnsuitableDataError(
        "the file is imzML, whose peaks lie in another file. Export its "
        "pixels as a table.");
  is_optical_ = is_optical_ || term.accession == "MS:1000617";
  // The vocabulary has a dozen such arrays.
  if (absl::StrContains(term.name, "ion mobility") ||
      absl::StrContains(term.name, "drift time"))
    scan_.ion_mobility = true;
  return absl::OkStatus();
}

bool MzmlSpectrumParser::FinishPrecursor() {
  if (!target_mz_) target_mz_ = scan_.precursor_mz;
  if (!(scan_.precursor_mz > 0)) scan_.precursor_mz = target_mz_;
  if (scan_.precursor_mz <= 0) scan_.precursor_mz.reset();
  if (ms_level_ != 2 || !target_mz_ || !lower_offset_ || !upper_offset_ ||
      *lower_offset_ + *upper_offset_ <= 0) {
    return false;
  }
  // Some converters write the window's edges for its offsets. Read so, they
  // hold the target in their middle half, which true offsets hardly can.
  const IsolationWindow edges = {*lower_offset_, *upper_offset_};
  const bool are_edges =
      edges.width() > 0 && edges.Margin(*target_mz_) > edges.width() / 4;
  scan_.window = are_edges ? edges
                           : IsolationWindow{*target_mz_ - *lower_offset_,
                                             *target_mz_ + *upper_offset_};
  return are_edges;
}

}  // namespace unmix
