// The document around mzML's spectra: parameter groups, the index, and batches
// of spectra that are read on several threads.

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/runs/mzml_spectrum.h"
#include "core/io/runs/scan_sink.h"
#include "core/io/xml_document.h"

namespace unmix {
namespace {

// What the handler of the document and those of its batches share.
struct MzmlDocument {
  void Add(MzmlSpectrum spectrum) {
    if (!spectrum.scan) {
      ++sink.skipped;
      return;
    }
    if (spectrum.offsets_as_edges) ++sink.offsets_as_edges;
    spectrum.scan->electron_impact = electron_impact;
    sink.Add(*std::move(spectrum.scan));
  }

  ScanSink& sink;
  TermGroups groups = {};
  bool electron_impact = false;
  // Of the spectrum that is open, or else of the last.
  std::optional<std::string> spectrum_id = std::nullopt;
};

// Declines anything but plain spectra.
class MzmlBatch : public XmlBatch {
 public:
  // Batches are held together, so one whose arrays inflate very far is left to
  // be read a scan at a time.
  MzmlBatch(MzmlDocument& document, size_t bytes)
      : document_(document), spare_peaks_(kMaxPeaksPerByte * bytes) {}

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes) override {
    if (element == "binaryDataArray" && !attributes["arrayLength"].empty())
      UNMIX_RETURN_IF_ERROR(Reserve(attributes["arrayLength"]).status());
    if (open_.has_value() == (element == "spectrum")) return Declined();
    if (open_) return open_->OnStart(element, attributes);
    UNMIX_ASSIGN_OR_RETURN(const size_t length,
                           Reserve(attributes["defaultArrayLength"]));
    last_id_ = std::string(attributes["id"]);
    open_.emplace(last_id_, length, document_.groups);
    return absl::OkStatus();
  }

  absl::Status OnEnd(absl::string_view element) override {
    if (element != "spectrum") return open_->OnEnd(element);
    UNMIX_ASSIGN_OR_RETURN(spectra_.emplace_back(), open_->Finish());
    open_.reset();
    return absl::OkStatus();
  }

  absl::Status OnText(absl::string_view text) override {
    return open_ ? open_->OnText(text) : Declined();
  }

  std::string Position() const override { return ""; }

  void Commit() override {
    for (MzmlSpectrum& spectrum : spectra_) document_.Add(std::move(spectrum));
    document_.spectrum_id = last_id_;
  }

 private:
  // A real peak takes several bytes, even compressed. Only long runs of zeros
  // pack more tightly than this.
  static constexpr int kMaxPeaksPerByte = 2;

  static absl::Status Declined() { return absl::AbortedError(""); }

  absl::StatusOr<size_t> Reserve(absl::string_view length) {
    UNMIX_ASSIGN_OR_RETURN(const size_t peaks, PeakCountOf(length));
    if (peaks > spare_peaks_) return Declined();
    spare_peaks_ -= peaks;
    return peaks;
  }

  MzmlDocument& document_;
  size_t spare_peaks_;
  std::optional<MzmlSpectrumParser> open_;
  std::string last_id_;
  std::vector<MzmlSpectrum> spectra_;
};

class MzmlHandler : public XmlHandler {
 public:
  explicit MzmlHandler(MzmlDocument& document) : document_(document) {}

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes) override {
    if (element == "spectrum") return StartSpectrum(attributes);
    if (open_) return open_->OnStart(element, attributes);
    if (element == "cvParam") return AddTerm(TermOf(attributes));
    if (element == "referenceableParamGroup") {
      open_group_ = &document_.groups[attributes["id"]];
      // Defining it twice would otherwise make each use of it the longer.
      open_group_->clear();
    } else if (element == "chromatogram") {
      ++document_.sink.chromatograms;
    } else if (element == "index") {
      in_spectrum_index_ = attributes["name"] == "spectrum";
    } else if (element == "offset" && in_spectrum_index_) {
      ++document_.sink.indexed;
    }
    return absl::OkStatus();
  }

  absl::Status OnEnd(absl::string_view element) override {
    if (element == "referenceableParamGroup") open_group_ = nullptr;
    if (!open_) return absl::OkStatus();
    if (element != "spectrum") return open_->OnEnd(element);
    UNMIX_ASSIGN_OR_RETURN(MzmlSpectrum spectrum, open_->Finish());
    document_.Add(std::move(spectrum));
    open_.reset();
    return absl::OkStatus();
  }

  absl::Status OnText(absl::string_view text) override {
    return open_ ? open_->OnText(text) : absl::OkStatus();
  }

  bool OnlyAsciiMatters() const override { return true; }

  absl::string_view BulkTag() const override { return "<binary>"; }

  absl::string_view RecordEndTag() const override { return "</spectrum>"; }

  std::unique_ptr<XmlBatch> NewBatch(size_t bytes) const override {
    return std::make_unique<MzmlBatch>(document_, bytes);
  }

  std::string Position() const override {
    if (!document_.spectrum_id) return "before the first spectrum";
    return absl::StrCat(open_ ? "in" : "after", " spectrum ",
                        Quoted(*document_.spectrum_id));
  }

 private:
  absl::Status StartSpectrum(const XmlAttributes& attributes) {
    document_.spectrum_id = std::string(attributes["id"]);
    const absl::StatusOr<size_t> length =
        PeakCountOf(attributes["defaultArrayLength"]);
    // Also if that failed, so that the error is placed in it.
    open_.emplace(*document_.spectrum_id, length.value_or(0), document_.groups);
    return length.status();
  }

  absl::Status AddTerm(const Term& term) {
    // Real groups have a few terms each. This bounds the memory of a damaged
    // file.
    constexpr size_t kMaxGroupBytes = 16 << 20;
    if (open_group_ == nullptr) {
      if (term.accession == "MS:1000389") document_.electron_impact = true;
      return absl::OkStatus();
    }
    group_bytes_ += sizeof(StoredTerm) + term.accession.size() +
                    term.name.size() + term.value.size() +
                    term.unit_accession.size() + term.unit_name.size();
    if (group_bytes_ > kMaxGroupBytes)
      return BadRunError(
          "the parameter groups are larger than any converter's");
    open_group_->push_back({std::string(term.accession), std::string(term.name),
                            std::string(term.value),
                            std::string(term.unit_accession),
                            std::string(term.unit_name)});
    return absl::OkStatus();
  }

  MzmlDocument& document_;
  size_t group_bytes_ = 0;
  std::vector<StoredTerm>* open_group_ = nullptr;
  std::optional<MzmlSpectrumParser> open_;
  bool in_spectrum_index_ = false;
};

}  // namespace

absl::Status ReadMzml(const InputFile& file, Context& context, ScanSink& sink) {
  MzmlDocument document = {sink};
  MzmlHandler handler(document);
  return ReadXml(file, handler, "reading the run", context);
}

}  // namespace unmix
