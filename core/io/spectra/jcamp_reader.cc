#include "core/io/spectra/jcamp_reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/encoding.h"
#include "core/io/limits.h"
#include "core/io/spectra/jcamp_axis.h"
#include "core/io/spectra/jcamp_records.h"
#include "core/io/spectra/jcamp_values.h"

namespace unmix {
namespace {

// From ##TITLE to ##END.
struct JcampBlock {
  JcampFields fields;
  // The first table that is not of imaginary parts, and how many there are.
  std::optional<JcampRecord> table;
  int64_t tables = 0;
  bool has_peak_table = false;
};

// What a block says of its table, in simple records or as NTUPLES.
struct JcampLayout {
  std::optional<double> count;
  std::optional<double> first_x;
  std::optional<double> last_x;
  double x_factor = 1;
  double y_factor = 1;
  std::string x_unit;
  std::string y_unit;
};

// Its letters, as "xyy" for (X++(Y..Y)), "xrr" for (X++(R..R)) or "xyxy".
std::string FormOf(const JcampRecord& table) {
  absl::string_view value = table.value;
  const absl::string_view line = TakeJcampLine(value);
  return NormalKey(line.substr(0, line.rfind(')')));
}

// One spelling for each.
std::string UnitNamed(absl::string_view text) {
  const std::string key = NormalKey(text);
  if (key == "cm1" || key == "1cm") return "1/cm";
  if (key == "nanometers" || key == "nanometer") return "nm";
  return key == "hertz" ? "hz" : key;
}

absl::StatusOr<JcampLayout> LayoutOf(const JcampBlock& block) {
  const JcampFields& fields = block.fields;
  const bool is_ntuples = block.table->label == "datatable";
  const auto item = [&](const std::string& simple, const std::string& listed,
                        char symbol) {
    // NTUPLES of 1D spectra have X, R, I and a page number.
    constexpr size_t kMaxVariables = 16;
    for (size_t i = 0; is_ntuples && i < kMaxVariables; ++i) {
      if (NormalKey(fields.Item("symbol", i)) == std::string(1, symbol) &&
          !fields.Item(listed, i).empty())
        return fields.Item(listed, i);
    }
    return fields.Text(simple);
  };
  const char y = FormOf(*block.table).back();
  const auto factor = [&](const std::string& simple, char symbol) {
    const std::string text = item(simple, "factor", symbol);
    return text.empty() ? 1 : ParseNumberWithEitherMark(text).value_or(0);
  };
  const JcampLayout layout = {
      ParseNumber(item("npoints", "vardim", 'x')),
      ParseNumberWithEitherMark(item("firstx", "first", 'x')),
      ParseNumberWithEitherMark(item("lastx", "last", 'x')),
      factor("xfactor", 'x'),
      factor("yfactor", y),
      UnitNamed(item("xunits", "units", 'x')),
      NormalKey(item("yunits", "units", y))};
  if (layout.y_factor == 0)
    return BadJcampError(
        block.table->line,
        "the factor of the table's values is zero or no number");
  if (!layout.count || *layout.count < 2 || *layout.count > kMaxCellsPerRow)
    return BadJcampError(
        block.table->line,
        absl::StrCat("the table's NPOINTS or VAR_DIM must be from 2 to ",
                     kMaxCellsPerRow));
  return layout;
}

// Whether the x at the start of each line is where the header puts it.
bool LinesFollowAxis(const JcampValues& read, const std::vector<double>& axis,
                     double x_factor) {
  // Writers round the x, and some give that of the next point.
  const double tolerance = 2 * std::abs(axis[1] - axis[0]) + std::abs(x_factor);
  for (size_t i = 0; i < read.places.size(); ++i) {
    if (std::abs(read.x[i] * x_factor - axis[read.places[i]]) > tolerance)
      return false;
  }
  return true;
}

// Gives the axis and the values.
absl::StatusOr<ReadSpectrum> DecodeTable(const JcampRecord& table,
                                         const JcampLayout& layout,
                                         const std::string& path,
                                         SpectrumSet& spectra) {
  const auto count = static_cast<size_t>(*layout.count);
  ReadSpectrum spectrum;
  JcampValues read;
  if (FormOf(table) == "xyxy") {
    UNMIX_ASSIGN_OR_RETURN(read, DecodeJcampPairs(table, count));
    spectrum.axis = std::move(read.x);
    for (double& x : spectrum.axis) x *= layout.x_factor;
  } else {
    if (!layout.first_x || !layout.last_x)
      return BadJcampError(table.line, "the table has no first or last x");
    UNMIX_ASSIGN_OR_RETURN(read, DecodeJcampRuns(table, count));
    spectrum.axis = EvenAxis(*layout.first_x, *layout.last_x, count);
    if (!LinesFollowAxis(read, spectrum.axis, layout.x_factor))
      spectra.Warn(
          "the x that begin the lines differ from the header's axis, which was "
          "used. Check the place of a known peak",
          path);
  }
  spectrum.values = std::move(read.y);
  spectrum.values.shrink_to_fit();
  for (double& y : spectrum.values) y *= layout.y_factor;
  return spectrum;
}

// As "1h", for "^1H" and "H1" alike.
std::string NucleusNamed(absl::string_view text) {
  std::string key = NormalKey(text);
  std::stable_partition(key.begin(), key.end(),
                        [](char c) { return c <= '9'; });
  return key;
}

absl::Status AddBlock(const JcampBlock& block, const std::string& path,
                      SpectrumSet& spectra) {
  const JcampFields& fields = block.fields;
  const std::string type = NormalKey(fields.Text("datatype"));
  const auto leave_out = [&](const std::string& why) {
    spectra.LeaveOut(why, path);
    return absl::OkStatus();
  };
  if (!block.table) {
    // In a LINK block, it is only a note on a spectrum beside it.
    if (block.has_peak_table)
      spectra.NoteRemedy(
          "A table of peaks is not a spectrum. Export the whole spectrum, or a "
          "library as MSP");
    return absl::OkStatus();
  }
  if (fields.Number("numdim") > 1 || type.starts_with("nd") ||
      type.starts_with("2d") || block.tables > 1)
    return leave_out(kOnlyOneDimension);
  if (absl::StrContains(type, "fid")) return leave_out(kFidIsNoSpectrum);
  const std::string form = FormOf(*block.table);
  if (form != "xyy" && form != "xrr" && form != "xyxy")
    return BadJcampError(block.table->line,
                         "the table is neither (X++(Y..Y)) nor (XY..XY)");
  UNMIX_ASSIGN_OR_RETURN(const JcampLayout layout, LayoutOf(block));
  const std::string nucleus = NucleusNamed(fields.Text("observenucleus"));
  const bool is_nmr = absl::StrContains(type, "nmr") || !nucleus.empty() ||
                      fields.Number("observefrequency");
  if (is_nmr && layout.x_unit.starts_with("s"))
    return leave_out(kFidIsNoSpectrum);
  UNMIX_ASSIGN_OR_RETURN(ReadSpectrum spectrum,
                         DecodeTable(*block.table, layout, path, spectra));
  spectrum.x_unit = layout.x_unit;
  if (is_nmr && layout.x_unit == "hz") {
    UNMIX_ASSIGN_OR_RETURN(const std::string doubt,
                           ConvertHertzToPpm(fields, spectrum.axis));
    if (!doubt.empty()) spectra.Warn(doubt, path);
    spectrum.x_unit = "ppm";
  } else if (is_nmr && layout.x_unit != "ppm") {
    spectra.Warn("the axis is in neither Hz nor ppm, and was kept as it is",
                 path);
  }
  if (absl::StrContains(layout.y_unit, "transmi"))
    spectra.Warn(
        "the values are transmittances, which do not add up in a mixture. "
        "Export absorbances",
        path);
  spectrum.path = path;
  spectrum.title = fields.Text("title");
  if (!IsUtf8(spectrum.title)) {
    std::string bytes = spectrum.title;
    spectrum.title = TakeAsUtf8(GuessCodePage(bytes), bytes);
  }
  if (!is_nmr) spectrum.y_unit = layout.y_unit;
  spectrum.nucleus = nucleus;
  spectrum.pulse_program = NormalKey(fields.Text("pulsesequence"));
  const absl::Status added = spectra.Add(std::move(spectrum));
  return added.ok() ? added
                    : AtPlace(absl::StrCat("line ", block.table->line), added);
}

void AddRecord(const JcampRecord& record, JcampBlock& block) {
  absl::string_view value = record.value;
  if (record.label == "peaktable" || record.label == "peakassignments" ||
      (record.label == "datatable" &&
       absl::StrContains(NormalKey(TakeJcampLine(value)), "peaks"))) {
    block.has_peak_table = true;
  } else if (record.label != "xydata" && record.label != "xypoints" &&
             record.label != "datatable") {
    block.fields.Set(record);
  } else if (FormOf(record) != "xii" && ++block.tables == 1) {
    block.table = record;
  }
}

}  // namespace

absl::Status ReadJcamp(absl::string_view text, const std::string& path,
                       const Context& context, SpectrumSet& spectra) {
  // LINK blocks nest once or twice.
  constexpr size_t kMaxDepth = 16;
  std::vector<JcampBlock> open;
  JcampScanner scanner(text);
  int64_t line = 1;
  while (const std::optional<JcampRecord> record = scanner.Next()) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    line = record->line;
    if (record->label == "title") {
      if (open.size() == kMaxDepth || (!open.empty() && open.back().table))
        return BadJcampError(line, "the block before this line has no ##END");
      open.emplace_back();
    } else if (open.empty()) {
      // Other records may stand outside, as some writers put the version first.
      if (record->label == "xydata" || record->label == "xypoints" ||
          record->label == "datatable")
        return BadJcampError(line, "the table's block has no ##TITLE");
      continue;
    }
    if (record->label != "end") {
      AddRecord(*record, open.back());
      continue;
    }
    UNMIX_RETURN_IF_ERROR(AddBlock(open.back(), path, spectra));
    open.pop_back();
  }
  if (!open.empty())
    return BadJcampError(
        line, "the file is cut short after this record, as it has no ##END");
  return absl::OkStatus();
}

}  // namespace unmix
