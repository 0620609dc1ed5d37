// mzXML, the forerunner of mzML.

#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/runs/mzml_array.h"
#include "core/io/runs/scan_sink.h"
#include "core/io/xml_document.h"

namespace unmix {
namespace {

// An xs:duration such as "PT1M30.5S". Some writers give bare seconds.
absl::StatusOr<double> SecondsOfDuration(absl::string_view text) {
  if (const std::optional<double> bare = ParseNumberWithEitherMark(text))
    return *bare;
  absl::string_view rest = text;
  const double sign = absl::ConsumePrefix(&rest, "-") ? -1 : 1;
  const bool is_duration = absl::ConsumePrefix(&rest, "PT") ||
                           absl::ConsumePrefix(&rest, "P0DT") ||
                           absl::ConsumePrefix(&rest, "P0Y0M0DT");
  double seconds = 0;
  for (const auto& [letter, unit] :
       {std::pair('H', 3600), {'M', 60}, {'S', 1}}) {
    const size_t end = rest.find(letter);
    if (const auto number = ParseNumberWithEitherMark(rest.substr(0, end));
        number && end != absl::string_view::npos) {
      seconds += unit * *number;
      rest.remove_prefix(end + 1);
    }
  }
  if (is_duration && rest.empty() && std::isfinite(seconds))
    return sign * seconds;
  return BadRunError(
      absl::StrCat("the retention time ", Quoted(text), " is not a duration"));
}

class MzxmlHandler : public XmlHandler {
 public:
  explicit MzxmlHandler(ScanSink& sink) : sink_(sink) {}

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes) override {
    if (element == "scan") {
      // The scans of fragments may lie within their survey scan.
      UNMIX_RETURN_IF_ERROR(EndScan());
      return StartScan(attributes);
    }
    if (element == "msIonisation") {
      const std::string source = NormalKey(attributes["value"]);
      electron_impact_ = source == "ei" ||
                         absl::StartsWith(source, "electronion") ||
                         absl::StartsWith(source, "electronimpact");
    } else if (element == "precursorMz" && scan_) {
      precursor_text_ = "";
      window_width_ =
          ParseNumberWithEitherMark(attributes["windowWideness"]).value_or(0);
    } else if (element == "peaks" && scan_ && peak_count_ > 0) {
      StartArray(attributes);
    }
    return absl::OkStatus();
  }

  absl::Status OnEnd(absl::string_view element) override {
    if (element == "precursorMz" && precursor_text_ && scan_) EndPrecursor();
    if (element == "peaks" && array_) return EndArray();
    return element == "scan" ? EndScan() : absl::OkStatus();
  }

  absl::Status OnText(absl::string_view text) override {
    // Room for any number, with white space around it.
    constexpr size_t kMaxNumberBytes = 100;
    if (precursor_text_ && precursor_text_->size() < kMaxNumberBytes)
      absl::StrAppend(&*precursor_text_, text);
    return array_ ? array_->Append(text) : absl::OkStatus();
  }

  bool OnlyAsciiMatters() const override { return true; }

  std::string Position() const override {
    return number_ ? absl::StrCat(scan_ ? "in" : "after", " scan ",
                                  Quoted(*number_))
                   : "before the first scan";
  }

 private:
  absl::Status StartScan(const XmlAttributes& attributes) {
    number_ = std::string(attributes["num"]);
    const absl::string_view level = attributes["msLevel"];
    if (level != "1" && level != "2") {
      ++sink_.skipped;
      return absl::OkStatus();
    }
    Scan& scan = scan_.emplace();
    scan.ms_level = level == "1" ? 1 : 2;
    scan.polarity = attributes["polarity"] == "+"   ? Polarity::kPositive
                    : attributes["polarity"] == "-" ? Polarity::kNegative
                                                    : Polarity::kUnknown;
    scan.profile = attributes["centroided"] == "0";
    scan.calibration = attributes["scanType"] == "calibration";
    scan.collision_energy =
        ParseNumberWithEitherMark(attributes["collisionEnergy"]);
    scan.selected_ions = attributes["scanType"] == "SIM";
    scan.ion_trap = absl::StartsWith(attributes["filterLine"], "ITMS");
    scan.compensation_volts =
        ParseNumberWithEitherMark(attributes["compensationVoltage"]);
    // These are the settings; lowMz and highMz are where the peaks lie.
    const auto start_mz = ParseNumberWithEitherMark(attributes["startMz"]);
    const auto end_mz = ParseNumberWithEitherMark(attributes["endMz"]);
    if (start_mz && start_mz < end_mz) scan.scan_range = {*start_mz, *end_mz};
    scan.electron_impact = electron_impact_;
    if (const absl::string_view time = attributes["retentionTime"];
        !time.empty()) {
      UNMIX_ASSIGN_OR_RETURN(scan.seconds, SecondsOfDuration(time));
    }
    has_mz_ = has_intensity_ = false;
    UNMIX_ASSIGN_OR_RETURN(peak_count_, PeakCountOf(attributes["peaksCount"]));
    return absl::OkStatus();
  }

  void EndPrecursor() {
    const std::optional<double> mz = ParseNumberWithEitherMark(
        *std::exchange(precursor_text_, std::nullopt));
    if (!(mz > 0) || scan_->ms_level != 2) return;
    scan_->multiplexed =
        scan_->multiplexed || scan_->precursor_mz.value_or(*mz) != *mz;
    scan_->precursor_mz = mz;
    if (window_width_ > 0)
      scan_->window = {*mz - window_width_ / 2, *mz + window_width_ / 2};
  }

  // The masses and intensities take turns in one array, or have one each.
  void StartArray(const XmlAttributes& attributes) {
    const absl::string_view content = attributes["contentType"];
    in_pairs_ = content.empty() || content == "m/z-int";
    if (!in_pairs_ && content != "m/z" && content != "intensity") return;
    MzmlArray& array = array_.emplace();
    array.content = content == "intensity" ? MzmlArray::Content::kIntensity
                                           : MzmlArray::Content::kMz;
    array.number = {'f',
                    attributes["precision"] == "64" ? size_t{8} : size_t{4},
                    attributes["byteOrder"] != "little"};
    const absl::string_view compression = attributes["compressionType"];
    array.zlib = compression == "zlib";
    if (!array.zlib && !compression.empty() && compression != "none")
      array.unknown_compression = std::string(compression);
    array.declared_length = (in_pairs_ ? 2 : 1) * peak_count_;
  }

  absl::Status EndArray() {
    const MzmlArray array = *std::exchange(array_, std::nullopt);
    UNMIX_ASSIGN_OR_RETURN(const std::vector<double> values, array.Decode());
    const bool is_mz = array.content == MzmlArray::Content::kMz;
    scan_->peaks.resize(peak_count_);
    for (size_t i = 0; i < peak_count_; ++i) {
      Peak& peak = scan_->peaks[i];
      if (in_pairs_) {
        peak = {values[2 * i], values[2 * i + 1]};
      } else {
        (is_mz ? peak.mz : peak.intensity) = values[i];
      }
    }
    has_mz_ = has_mz_ || is_mz;
    has_intensity_ = has_intensity_ || in_pairs_ || !is_mz;
    return absl::OkStatus();
  }

  absl::Status EndScan() {
    array_.reset();
    if (!scan_) return absl::OkStatus();
    if (peak_count_ > 0 && !(has_mz_ && has_intensity_))
      return BadRunError(
          "the scan lacks the masses or intensities of its peaks");
    sink_.Add(*std::exchange(scan_, std::nullopt));
    return absl::OkStatus();
  }

  ScanSink& sink_;
  bool electron_impact_ = false;
  std::optional<std::string> number_;
  // The rest is of the open scan.
  std::optional<Scan> scan_;
  size_t peak_count_ = 0;
  std::optional<std::string> precursor_text_;
  double window_width_ = 0;
  std::optional<MzmlArray> array_;
  bool in_pairs_ = false;
  bool has_mz_ = false;
  bool has_intensity_ = false;
};

}  // namespace

absl::Status ReadMzxml(const InputFile& file, Context& context,
                       ScanSink& sink) {
  MzxmlHandler handler(sink);
  return ReadXml(file, handler, "reading the run", context);
}

}  // namespace unmix
