// The parts of a workbook are those of ECMA-376, SpreadsheetML.

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/rows.h"
#include "core/io/zip_archive.h"

namespace unmix {
namespace {

// Excel's own limit.
constexpr size_t kMaxSheetColumns = 16'384;
// Excel's 32,767 characters, in UTF-8.
constexpr size_t kMaxCellBytes = 128 << 10;
// Far beyond real workbooks. They bound what a small zipped file inflates to.
constexpr size_t kMaxSheets = 10'000;
constexpr size_t kMaxSharedBytes = size_t{1} << 30;

absl::Status BadWorkbookError(absl::string_view problem) {
  return MalformedFileError(absl::StrCat(
      problem,
      ". Open the workbook and save it again, or save the sheet as CSV."));
}

// Reads both the list of sheets and that of the parts which hold them.
class WorkbookHandler : public XmlHandler {
 public:
  struct Sheet {
    std::string name;
    std::string id;
    bool visible;
  };

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes) override {
    if (sheets.size() + parts.size() > kMaxSheets)
      return BadWorkbookError("it lists too many sheets");
    if (element == "sheet")
      sheets.push_back({std::string(attributes["name"]),
                        std::string(attributes.WithAnyPrefix("id")),
                        !absl::EndsWith(attributes["state"], "idden")});
    if (element != "Relationship") return absl::OkStatus();
    absl::string_view target = attributes["Target"];
    const std::string part = absl::ConsumePrefix(&target, "/")
                                 ? std::string(target)
                                 : absl::StrCat("xl/", target);
    if (absl::EndsWith(attributes["Type"], "/worksheet"))
      parts[std::string(attributes["Id"])] = part;
    if (absl::EndsWith(attributes["Type"], "/sharedStrings"))
      shared_strings = part;
    return absl::OkStatus();
  }
  std::string Position() const override { return "the list of sheets"; }

  std::vector<Sheet> sheets;
  // Of the worksheets, by id.
  std::map<std::string, std::string> parts;
  std::string shared_strings;
};

// Collects the text of a string or a cell, without formulas and phonetic
// guides.
class CellTextHandler : public XmlHandler {
 public:
  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& /*attributes*/) override {
    in_guide_ = in_guide_ || element == "rPh";
    in_text_ = !in_guide_ && (element == "t" || element == "v");
    return absl::OkStatus();
  }

  absl::Status OnEnd(absl::string_view element) override {
    in_guide_ = in_guide_ && element != "rPh";
    in_text_ = false;
    return absl::OkStatus();
  }

  absl::Status OnText(absl::string_view text) override {
    if (in_text_ && text_.size() < kMaxCellBytes) absl::StrAppend(&text_, text);
    return absl::OkStatus();
  }

 protected:
  std::string TakeText() { return std::string(Trim(std::exchange(text_, {}))); }

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_guide_ = false;
};

class SharedStringsHandler : public CellTextHandler {
 public:
  absl::Status OnEnd(absl::string_view element) override {
    if (element == "si")
      bytes_ += sizeof(std::string) + strings.emplace_back(TakeText()).size();
    return bytes_ > kMaxSharedBytes
               ? BadWorkbookError("it holds over 1 GiB of text")
               : CellTextHandler::OnEnd(element);
  }
  std::string Position() const override { return "the shared strings"; }

  std::vector<std::string> strings;

 private:
  size_t bytes_ = 0;
};

class SheetHandler : public CellTextHandler {
 public:
  SheetHandler(const std::vector<std::string>& strings, const RowOrigin& origin,
               Row& row, RowSink sink)
      : strings_(strings), origin_(origin), row_(row), sink_(sink) {}

  absl::Status OnStart(absl::string_view element,
                       const XmlAttributes& attributes) override {
    if (element == "row") {
      int number = 0;
      row_.number =
          absl::SimpleAtoi(attributes["r"], &number) ? number : row_.number + 1;
      row_.cells.clear();
      column_ = 0;
      row_bytes_ = 0;
    } else if (element == "c") {
      size_t lettered = 0;
      // The letters of a reference such as "AB12" count in base 26.
      for (const char c : attributes["r"].substr(0, 4)) {
        if (absl::ascii_isupper(c)) lettered = 26 * lettered + (c - 'A' + 1);
      }
      column_ = lettered > 0 ? lettered : column_ + 1;
      type_ = std::string(attributes["t"]);
      has_formula_ = false;
    } else if (element == "f") {
      has_formula_ = true;
    }
    return CellTextHandler::OnStart(element, attributes);
  }

  absl::Status OnEnd(absl::string_view element) override {
    if (element == "c") UNMIX_RETURN_IF_ERROR(EndCell());
    if (element == "row" && !row_.cells.empty()) {
      // The sink names the place itself.
      in_sink_ = true;
      UNMIX_RETURN_IF_ERROR(sink_(row_));
      in_sink_ = false;
      row_.cells.clear();
    }
    return CellTextHandler::OnEnd(element);
  }

  std::string Position() const override {
    return in_sink_ ? "" : absl::StrCat(origin_.unit, " ", row_.number);
  }

 private:
  absl::Status EndCell() {
    // As for a line of text: a short row can name one long string many times.
    constexpr size_t kMaxRowBytes = 64 << 20;
    std::string text = TakeText();
    if (text.empty() && has_formula_ && type_ != "str")
      return BadWorkbookError(absl::StrCat("the formula in column ", column_,
                                           " has no stored value"));
    if (type_ == "s" && !text.empty()) {
      size_t index = 0;
      if (!absl::SimpleAtoi(text, &index) || index >= strings_.size())
        return BadWorkbookError("a cell names a text that is not there");
      text = strings_[index];
    } else if (type_ == "b") {
      text = text == "1" ? "TRUE" : "FALSE";
    }
    if (text.empty()) return absl::OkStatus();
    row_bytes_ += text.size();
    if (column_ < 1 || column_ > kMaxSheetColumns || row_bytes_ > kMaxRowBytes)
      return BadWorkbookError("a row is larger than a sheet's can be");
    row_.cells.resize(std::max(row_.cells.size(), column_));
    row_.cells[column_ - 1] = std::move(text);
    return absl::OkStatus();
  }

  const std::vector<std::string>& strings_;
  const RowOrigin& origin_;
  Row& row_;
  RowSink sink_;
  // From 1.
  size_t column_ = 0;
  size_t row_bytes_ = 0;
  std::string type_;
  bool has_formula_ = false;
  bool in_sink_ = false;
};

std::string ListOfSheets(const std::vector<WorkbookHandler::Sheet>& sheets) {
  // Sheets. More would bury the rest of the message.
  constexpr size_t kMaxListed = 10;
  return absl::StrJoin(
      sheets.begin(),
      sheets.begin() +
          static_cast<ptrdiff_t>(std::min(sheets.size(), kMaxListed)),
      ", ", [](std::string* text, const WorkbookHandler::Sheet& sheet) {
        *text += Quoted(sheet.name);
      });
}

}  // namespace

absl::Status ReadXlsxRows(const InputFile& file, const TableFormat& format,
                          Context& context, RowOrigin& origin, RowSink sink) {
  UNMIX_ASSIGN_OR_RETURN(const ZipArchive archive, ZipArchive::Open(file));
  if (!archive.Has("xl/workbook.xml"))
    return WrongFileKindError(
        absl::StrCat(file.name,
                     ": the file is a zip archive but no xlsx workbook. Unpack "
                     "it, or save its table as xlsx, CSV or .npy."));
  WorkbookHandler workbook;
  for (const char* part : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"})
    UNMIX_RETURN_IF_ERROR(archive.ReadMember(part, workbook, context));
  std::vector<WorkbookHandler::Sheet>& sheets = workbook.sheets;
  std::erase_if(sheets, [&](const auto& sheet) {
    return !workbook.parts.contains(sheet.id) ||
           (!sheet.visible && sheet.name != format.sheet);
  });
  if (!format.sheet.empty() &&
      std::ranges::count(sheets, format.sheet, &WorkbookHandler::Sheet::name) ==
          0)
    return OptionConflictError(
        absl::StrCat(file.name, ": it has no sheet ", Quoted(format.sheet),
                     ". Give one of: ", ListOfSheets(sheets), "."));
  SharedStringsHandler shared;
  if (!workbook.shared_strings.empty())
    UNMIX_RETURN_IF_ERROR(
        archive.ReadMember(workbook.shared_strings, shared, context));

  bool any_row = false;
  const auto count = [&](Row& row) {
    any_row = true;
    return sink(row);
  };
  for (const WorkbookHandler::Sheet& sheet : sheets) {
    if (any_row || (!format.sheet.empty() && sheet.name != format.sheet))
      continue;
    origin = {file.name, absl::StrCat("sheet ", Quoted(sheet.name), ", row"),
              /*is_sheet=*/true};
    for (const WorkbookHandler::Sheet& one : sheets)
      origin.sheets.push_back(one.name);
    if (sheets.size() > 1 && format.sheet.empty())
      origin.warnings.push_back(absl::StrCat(
          file.name, ": of the sheets ", ListOfSheets(sheets),
          ", the first with cells was read. --sheet chooses another."));
    Row row;
    SheetHandler handler(shared.strings, origin, row, count);
    UNMIX_RETURN_IF_ERROR(archive.ReadMember(workbook.parts[sheet.id], handler,
                                             context, &row.fraction));
  }
  return absl::OkStatus();
}

}  // namespace unmix
