#include "core/io/tables/npy_reader.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/binary_numbers.h"
#include "core/io/limits.h"

namespace unmix {
namespace {

struct NpyHeader {
  NumberType type;
  bool by_columns = false;
  int64_t rows = 1;
  int64_t columns = 1;
};

absl::Status BadArrayError(absl::string_view problem) {
  return MalformedFileError(absl::StrCat(
      problem,
      ". Save a matrix of numbers with numpy.save(file, x.astype(float))."));
}

// What follows `key` in the header, which is a Python dictionary.
absl::string_view ValueAfter(absl::string_view header, absl::string_view key) {
  const size_t colon = header.find(':', header.find(key));
  return colon == absl::string_view::npos ? "" : Trim(header.substr(colon + 1));
}

absl::StatusOr<NpyHeader> ReadNpyHeader(ByteReader& reader) {
  // The most that version 1 allows. A matrix's header takes about a hundred.
  constexpr size_t kMaxHeaderBytes = 1 << 16;
  // Each row and column gets a name, which takes more memory than its numbers.
  constexpr size_t kMaxRowsOrColumns = 10 * kMaxCellsPerRow;
  // The signature and the version, which decides the size of the length.
  UNMIX_ASSIGN_OR_RETURN(const std::string start, reader.Read(8));
  UNMIX_ASSIGN_OR_RETURN(
      const std::string length_bytes,
      reader.Read(start.size() == 8 && start[6] == 1 ? 2 : 4));
  std::vector<double> length;
  AppendNumbers(length_bytes, {'u', length_bytes.size(), false}, length);
  if (length.size() != 1 || length[0] > kMaxHeaderBytes)
    return BadArrayError("its header is damaged");
  UNMIX_ASSIGN_OR_RETURN(const std::string text,
                         reader.Read(static_cast<size_t>(length[0])));

  NpyHeader header;
  // Such as '<f8'.
  const absl::string_view type = ValueAfter(text, "descr").substr(0, 5);
  if (type.size() == 5 && type[0] == type[4])
    header.type = {type[2] == 'b' ? 'u' : type[2],
                   static_cast<size_t>(type[3] - '0'), type[1] == '>'};
  if (!header.type.IsKnown())
    return BadArrayError(
        absl::StrCat("its type, ", Quoted(type),
                     ", is not one of plain floats or integers"));
  header.by_columns =
      absl::StartsWith(ValueAfter(text, "fortran_order"), "True");
  const absl::string_view shape = ValueAfter(text, "shape");
  const std::vector<absl::string_view> sizes =
      absl::StrSplit(shape.substr(0, shape.find(')')), absl::ByAnyChar("(, L"),
                     absl::SkipEmpty());
  if (sizes.empty() || sizes.size() > 2)
    return BadArrayError(
        absl::StrCat("the array has ", sizes.size(), " dimensions"));
  if (!absl::SimpleAtoi(sizes.back(), &header.columns) ||
      (sizes.size() == 2 && !absl::SimpleAtoi(sizes[0], &header.rows)) ||
      header.rows < 1 || header.columns < 1)
    return BadArrayError("the array is empty, or its shape is damaged");
  if (header.rows > kMaxMatrixCells / header.columns ||
      std::cmp_greater(std::max(header.rows, header.columns),
                       kMaxRowsOrColumns))
    return UnsuitableDataError(absl::StrCat(
        "an array of ", header.rows, " x ", header.columns,
        " is beyond the limits of a matrix. Bin its columns, or split it."));
  return header;
}

absl::StatusOr<Table> ReadNpyArray(ByteReader& reader, Context& context) {
  // Progress is reported, and cancellation seen, after each chunk.
  constexpr size_t kChunkCells = 1 << 16;
  UNMIX_ASSIGN_OR_RETURN(const NpyHeader header, ReadNpyHeader(reader));
  const auto cells = static_cast<size_t>(header.rows * header.columns);
  // It grows with what the file holds, whatever its header claims.
  std::vector<double> values;
  while (values.size() < cells) {
    UNMIX_RETURN_IF_ERROR(
        context.Report({"reading a table", reader.fraction()}));
    const size_t wanted =
        std::min(kChunkCells, cells - values.size()) * header.type.bytes;
    UNMIX_ASSIGN_OR_RETURN(const std::string bytes, reader.Read(wanted));
    if (bytes.size() < wanted)
      return MalformedFileError(absl::StrCat(
          "it ends before its ", cells, " numbers do. Copy or save it again."));
    AppendNumbers(bytes, header.type, values);
  }
  Table table = {NumberedNames("row_", header.rows),
                 NumberedNames("column_", header.columns),
                 {}};
  if (header.by_columns) {
    table.values.resize(cells);
    for (size_t i = 0; i < cells; ++i)
      table.row(i % table.rows())[i / table.rows()] = values[i];
  } else {
    table.values = std::move(values);
  }
  const auto infinite = std::ranges::find_if(
      table.values, [](double value) { return std::isinf(value); });
  if (const auto cell = static_cast<size_t>(infinite - table.values.begin());
      cell < cells)
    return MalformedFileError(
        absl::StrCat("row ", cell / table.columns() + 1, ", column ",
                     cell % table.columns() + 1,
                     " is infinite. Put a number or NaN there."));
  return table;
}

}  // namespace

absl::StatusOr<Table> ReadNpy(const InputFile& file, Context& context) {
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  absl::StatusOr<Table> table = ReadNpyArray(reader, context);
  if (!table.ok() && !absl::StartsWith(table.status().message(), file.name))
    return AtPlace(file.name, table.status());
  return table;
}

absl::StatusOr<std::pair<int64_t, int64_t>> ReadNpyShape(
    const InputFile& file) {
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  UNMIX_ASSIGN_OR_RETURN(const NpyHeader header, ReadNpyHeader(reader));
  return std::pair(header.rows, header.columns);
}

}  // namespace unmix
