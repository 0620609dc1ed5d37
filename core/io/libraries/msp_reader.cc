// MSP, in the dialects of NIST, MoNA, MS-DIAL and Golm.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/io/libraries/library_builder.h"
#include "fast_float/fast_float.h"

namespace unmix {
namespace {

// The short way for nearly every line of a library: two numbers and nothing
// else.
std::optional<Peak> ParsePlainPeak(absl::string_view line) {
  Peak peak;
  const auto mz = fast_float::from_chars(line.begin(), line.end(), peak.mz);
  if (mz.ec != std::errc() || mz.ptr == line.end() ||
      (*mz.ptr != ' ' && *mz.ptr != '\t'))
    return std::nullopt;
  const auto intensity =
      fast_float::from_chars(mz.ptr + 1, line.end(), peak.intensity);
  if (intensity.ec != std::errc() || intensity.ptr != line.end() ||
      peak.mz < 0 || peak.intensity < 0 ||
      !std::isfinite(peak.mz + peak.intensity))
    return std::nullopt;
  return peak;
}

// Appends the pairs of a line such as `77 100`, `77 100 "C6H5+"`, `77:100 78:9`
// or `(77 100); (78 9);`. False if the line is not of that form.
bool ParsePeaks(absl::string_view line, Spectrum& peaks) {
  if (const std::optional<Peak> peak = ParsePlainPeak(line)) {
    peaks.push_back(*peak);
    return true;
  }
  const size_t count_before = peaks.size();
  std::optional<double> mz;
  const auto is_separator = [](char c) {
    return c == ' ' || c == '\t' || c == ';' || c == ':' || c == '(' ||
           c == ')';
  };
  // A comma parts a pair if nothing else does, or else is a decimal mark.
  const bool comma_separates =
      absl::StrContains(line, '.') ||
      line.find_first_of(" \t:") == absl::string_view::npos;
  const auto ends_token = [&](char c) {
    return is_separator(c) || (comma_separates && c == ',');
  };
  for (auto at = line.begin(); at != line.end();) {
    const auto first = std::find_if_not(at, line.end(), ends_token);
    at = std::find_if(first, line.end(), ends_token);
    if (first == at) break;
    const std::optional<double> number =
        ParseNumberWithEitherMark(absl::string_view(first, at - first));
    if (!number) {
      if (mz || peaks.size() == count_before) return false;
      // An annotation. It runs to its closing quote, or else to a semicolon.
      at = *first == '"' ? std::find(first + 1, line.end(), '"')
                         : std::find(first, line.end(), ';');
      if (at != line.end()) ++at;
    } else if (*number < 0) {
      return false;
    } else if (mz) {
      peaks.push_back({*std::exchange(mz, std::nullopt), *number});
    } else {
      mz = number;
    }
  }
  return !mz && peaks.size() > count_before;
}

class MspParser : public LibraryParser {
 public:
  explicit MspParser(LibraryBuilder& builder) : builder_(builder) {}

  void AddLine(absl::string_view line) override {
    if (line.empty()) {
      if (builder_.is_open()) AddBlankLine();
      return;
    }
    if (line.front() == '#' || absl::StartsWith(line, "//")) return;
    if (const size_t colon = absl::ascii_isalpha(line.front())
                                 ? line.find(':')
                                 : absl::string_view::npos;
        colon != absl::string_view::npos) {
      AddField(NormalKey(line.substr(0, colon)), Trim(line.substr(colon + 1)));
    } else if (builder_.is_open() && !builder_.declared_peaks()) {
      AddUncountedLine(line);
    } else if (builder_.is_open() &&
               !ParsePeaks(line, builder_.record().peaks)) {
      builder_.RejectAsPeaks(line);
    }
  }

  void End() override {
    if (builder_.is_open() && !builder_.declared_peaks() &&
        !uncounted_.stray_line.empty())
      builder_.Reject(absl::StrCat(
          "the record before this line has no \"Num Peaks\", and its line ",
          Quoted(uncounted_.stray_line), " cannot be placed among its peaks"));
    builder_.EndRecord();
    uncounted_ = {};
  }

 private:
  // What tells the peaks and the end of a record that has no "Num Peaks". Until
  // it ends, that line may still come, and show that the lines before it only
  // continued a field.
  struct Uncounted {
    int64_t fields = 0;
    std::string first_key;
    std::string stray_line;
    bool is_double_spaced = false;
    bool has_field_after_peaks = false;
  };

  // Some files have a blank line after every line.
  void AddBlankLine() {
    const size_t peaks = builder_.record().peaks.size();
    if (peaks == 0 && uncounted_.fields == 1)
      uncounted_.is_double_spaced = true;
    if (builder_.is_rejected() ||
        peaks >= builder_.declared_peaks().value_or(
                     uncounted_.is_double_spaced ? SIZE_MAX : 1))
      End();
  }

  void AddUncountedLine(absl::string_view line) {
    Spectrum& peaks = builder_.record().peaks;
    const bool is_due = !peaks.empty() || absl::ascii_isdigit(line.front()) ||
                        line.front() == '(';
    if ((!ParsePeaks(line, peaks) || uncounted_.has_field_after_peaks) &&
        is_due && uncounted_.stray_line.empty())
      uncounted_.stray_line = std::string(line);
  }

  void AddField(const std::string& key, absl::string_view value) {
    const bool is_name = key == "name" || key == "compoundname";
    // Records need not be parted by a blank line.
    if (builder_.is_open()) {
      const LibraryRecord& open = builder_.record();
      if ((is_name && !open.name.empty()) ||
          (!open.peaks.empty() &&
           (builder_.declared_peaks() || key == uncounted_.first_key)))
        End();
    }
    if (!builder_.is_open()) uncounted_ = {};
    if (++uncounted_.fields == 1) uncounted_.first_key = key;
    if (key == "synon") {
      AddSynonym(value);
    } else if (key == "comment" || key == "comments") {
      AddComment(value);
    } else {
      AddGolmField(key, value);
    }
    if (!builder_.is_open() || builder_.record().peaks.empty()) return;
    uncounted_.has_field_after_peaks = true;
    if (builder_.declared_peaks()) builder_.record().peaks.clear();
  }

  // Golm's first name is a code, and its facts have prefixes.
  void AddGolmField(absl::string_view key, absl::string_view value) {
    builder_.SetField(key == "mstn"           ? "name"
                      : key == "mstid"        ? "accession"
                      : key == "metbinchikey" ? "inchikey"
                                              : key,
                      value);
  }

  // NIST's older exports keep facts in coded synonyms, and Golm's in labelled
  // ones.
  void AddSynonym(absl::string_view value) {
    for (const auto& [code, key] : {std::pair("$:00", "mslevel"),
                                    {"$:03", "precursortype"},
                                    {"$:04", "precursormz"},
                                    {"$:11", "ionmode"},
                                    {"$:28", "inchikey"},
                                    {"MST N:", "name"},
                                    {"RI:", "ri"},
                                    {"METB InChIKey:", "inchikey"}}) {
      if (absl::ConsumePrefix(&value, code))
        return builder_.SetField(key, Trim(value));
    }
  }

  // MoNA's comment is a list of quoted key=value pairs, and NIST's may give the
  // precursor or the retention indices. Fields of their own come first.
  void AddComment(absl::string_view comment) {
    if (absl::StartsWith(comment, "id=")) AddOwnComment(comment);
    const auto take = [&](bool is_wanted, absl::string_view start,
                          absl::string_view ends, absl::string_view key) {
      const size_t at =
          is_wanted ? comment.find(start) : absl::string_view::npos;
      if (at == absl::string_view::npos) return;
      const absl::string_view rest = comment.substr(at + start.size());
      builder_.SetField(key, rest.substr(0, rest.find_first_of(ends)));
    };
    const LibraryRecord& record = builder_.record();
    take(!record.rt_seconds, "\"retention time=", "\"", "retentiontime");
    for (const absl::string_view start :
         {"\"retention index=", "\"kovats retention index=", "\"kovats index="})
      take(record.retention_indices.any == 0, start, "\"", "ri");
    for (const absl::string_view phase :
         {"SemiStdNP=", " StdNP=", "StdPolar="}) {
      if (const size_t at = comment.find(phase); at != absl::string_view::npos)
        builder_.SetField(
            "ri",
            comment.substr(at, comment.find_first_of(" \"", at + 1) - at));
    }
    take(record.inchikey.empty(), "\"InChIKey=", "\"", "inchikey");
    for (const absl::string_view start : {"\"SMILES=", "\"computed SMILES="})
      take(record.smiles.empty(), start, "\"", "smiles");
    take(record.inchi.empty(), "\"InChI=", "\"", "inchi");
    take(record.compound_class.empty(), "\"compound class=", "\"",
         "compoundclass");
    take(builder_.ms_level() == 0, "\"ms level=", "\"", "mslevel");
    take(!record.precursor_mz, "Parent=", " \"", "precursormz");
  }

  // A result's spectra.msp says how sure each name was, so that a guess does
  // not become a reference.
  void AddOwnComment(absl::string_view comment) {
    LibraryRecord& record = builder_.record();
    std::optional<double> probability;
    for (absl::string_view word : absl::StrSplit(comment, ' ')) {
      if (absl::ConsumePrefix(&word, "id=")) {
        if (record.name == absl::StrCat("Unknown ", word)) record.certainty = 0;
      } else if (absl::ConsumePrefix(&word, "probability=")) {
        probability = ParseNumber(word);
      } else if (absl::StartsWith(word, "no_spectrum=")) {
        builder_.ExpectNoPeaks();
      } else if (absl::ConsumePrefix(&word, "standard=")) {
        record.is_standard = true;
        record.is_internal_standard = word == "internal";
      }
    }
    if (probability && !record.is_standard)
      record.certainty = static_cast<float>(std::clamp(*probability, 0.0, 1.0));
  }

  LibraryBuilder& builder_;
  Uncounted uncounted_;
};

}  // namespace

std::unique_ptr<LibraryParser> MakeMspParser(LibraryBuilder& builder) {
  return std::make_unique<MspParser>(builder);
}

}  // namespace unmix
