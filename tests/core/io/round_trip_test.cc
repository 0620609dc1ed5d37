// What is written reads back. RC_PARAMS in the environment gives the seed.

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <sstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/io/libraries/library_reader.h"
#include "core/io/libraries/mgf_writer.h"
#include "core/io/libraries/msp_writer.h"
#include "core/io/runs/mzml_writer.h"
#include "core/io/runs/run_reader.h"
#include "core/io/tables/csv_writer.h"
#include "core/io/tables/table_reader.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

// Full of what the formats give a meaning to.
std::string AnyName(bool on_one_line) {
  const auto pieces = *rc::gen::container<std::vector<std::string>>(
      rc::gen::element<std::string>(
          ",", ";", "\"", " ", "=", ":", "|", "#", "'", "µ", "1", "a",
          on_one_line ? "b" : "\n", on_one_line ? "c" : "\t"));
  std::string name = *rc::gen::element<std::string>("n", "=", "@", "\"");
  for (const std::string& piece : pieces) name += piece;
  return name + "z";
}

double AnyNumber() {
  return std::ldexp(*rc::gen::arbitrary<int>(), *rc::gen::inRange(-200, 200));
}

// In steps that every format keeps.
Spectrum AnyPeaks() {
  Spectrum peaks(*rc::gen::inRange(1, 30));
  double mz = 0;
  for (Peak& peak : peaks)
    peak = {mz += *rc::gen::inRange(1, 2000) / 32.0,
            *rc::gen::inRange(1, 9999) * *rc::gen::element(0.25, 1.0, 1024.0)};
  return peaks;
}

RC_GTEST_PROP(RoundTrip, OfATable, ()) {
  Table table;
  table.row_names.resize(*rc::gen::inRange(1, 12));
  table.column_names.resize(*rc::gen::inRange(1, 12));
  for (auto* names : {&table.row_names, &table.column_names}) {
    for (std::string& name : *names) name = AnyName(false);
  }
  for (size_t i = 0; i < table.rows() * table.columns(); ++i)
    table.values.push_back(AnyNumber());
  std::ostringstream out;
  WriteCsv(table, "sample", out);
  const TempFolder folder;
  Context context;
  const Table read =
      Value(ReadTableFile({folder.Write("f", out.str()), "f"}, {}, context))
          .table;
  RC_ASSERT(read.row_names == table.row_names);
  RC_ASSERT(read.column_names == table.column_names);
  RC_ASSERT(read.values == table.values);
}

RC_GTEST_PROP(RoundTrip, OfALibrary, (bool as_mgf)) {
  std::vector<LibraryRecord> records(*rc::gen::inRange(1, 6));
  std::ostringstream out;
  int id = 0;
  for (LibraryRecord& record : records) {
    record.name = AnyName(true);
    record.precursor_mz = 100.25 * ++id;
    record.rt_seconds = 1.5 * *rc::gen::inRange(1, 1000);
    record.polarity =
        *rc::gen::element(Polarity::kPositive, Polarity::kNegative);
    record.peaks = AnyPeaks();
    as_mgf ? WriteMgfBlock(record, {id}, out) : MspWriter().Write(record, out);
  }
  const TempFolder folder;
  Context context;
  const Library read =
      Value(ReadLibrary({folder.Write("f", out.str()), "f"}, context));
  RC_ASSERT(read.records().size() == records.size());
  for (size_t i = 0; i < records.size(); ++i) {
    const LibraryRecord& record = read.records()[i];
    RC_ASSERT(record.name == records[i].name);
    RC_ASSERT((record.precursor_mz == records[i].precursor_mz &&
               record.polarity == records[i].polarity &&
               record.peaks == records[i].peaks));
    RC_ASSERT(std::abs(record.rt_seconds.value() - *records[i].rt_seconds) <
              1e-6);
  }
}

RC_GTEST_PROP(RoundTrip, OfARun, (bool gzipped)) {
  std::vector<Scan> scans(*rc::gen::inRange(1, 6));
  for (Scan& scan : scans) {
    scan = {*rc::gen::element(1, 2),
            *rc::gen::inRange(0, 100'000) / 8.0,
            *rc::gen::element(Polarity::kUnknown, Polarity::kNegative),
            *rc::gen::arbitrary<bool>(),
            std::nullopt,
            AnyPeaks()};
    if (scan.ms_level == 2)
      scan.window = {100, 100.0 + *rc::gen::inRange(1, 100)};
  }
  std::ostringstream out;
  WriteMzml(scans, out);
  const TempFolder folder;
  Context context;
  std::vector<Scan> read;
  Value(ReadScans(
      {folder.Write("f", gzipped ? Gzipped(out.str()) : out.str()), "f"},
      context, [&](Scan scan) { read.push_back(std::move(scan)); }));
  const auto key = [](const Scan& scan) {
    return std::tie(scan.ms_level, scan.seconds, scan.polarity, scan.profile,
                    scan.window, scan.peaks);
  };
  RC_ASSERT(std::ranges::equal(read, scans, {}, key, key));
}

}  // namespace
}  // namespace unmix::test
