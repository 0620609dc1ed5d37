#include <sstream>

#include "core/io/limits.h"
#include "core/io/tables/csv_writer.h"
#include "core/io/tables/table_reader.h"
#include "tests/core/io/samples.h"
#include "tests/core/io/tables/tables.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::string Utf16(const std::u16string& text) {
  return {reinterpret_cast<const char*>(text.data()), 2 * text.size()};
}

TEST(TableReader, GivesTheSameTableHoweverItWasSaved) {
  const std::string clean = "sample,a,b\nµ1,1.5,2\ns2,-3,4e2\n";
  for (const std::string& content : std::vector<std::string>{
           clean, Gzipped(clean), "\uFEFF" + clean,
           "sample,a,b\r\nµ1,1.5,2\r\ns2,-3,4e2",
           "sample,a,b\rµ1,1.5,2\rs2,-3,4e2\r",
           "sample\ta\tb\nµ1\t1.5\t2\ns2\t-3\t4e2\n",
           "sample;a;b\nµ1;1,5;2\ns2;-3;400\n",
           "sample a  b\n µ1 1.5 2\ns2 -3 400\n",
           "Exported 1 May, 10:00\n\nsample;a;b\nµ1;1,5;2\ns2;-3;400\n",
           "Name: my study,,\nsample,a,b\nµ1,1.5,2\ns2,-3,400\n",
           "\"a\",\"b\"\n\"µ1\",1.5,2\n\"s2\",-3,400\n",
           ",sample,a,b\n0,µ1,1.5,2\n1,s2,-3,400\n",
           "feature,µ1,s2\na,1.5,-3\nb,2,400\n",
           "sep=|\nsample|a|b\nµ1|1.5|2\ns2|-3|400\n",
           "\n\"\",\"a\",\"b\",,\n,,\n\"µ1\", \"1.5\" , "
           "+2,,\n\ns2,\u22123,400\n\n",
           Utf16(u"\uFEFFsample,a,b\r\nµ1,1.5,2\r\ns2,-3,4e2\r\n")}) {
    SCOPED_TRACE(content);
    const TableFile file = Value(ReadTable(content));
    EXPECT_THAT(file.table.row_names, ElementsAre("µ1", "s2"));
    EXPECT_THAT(file.table.column_names, ElementsAre("a", "b"));
    EXPECT_THAT(file.table.values, ElementsAre(1.5, 2, -3, 400));
    EXPECT_THAT(file.warnings, IsEmpty());
  }
}

TEST(TableReader, ReadsLinesAcrossItsBuffers) {
  std::string content = "sample,a\r\n";
  for (int i = 0; i < 100'000; ++i)
    content += "s," + std::to_string(i) + "\r\n";
  EXPECT_EQ(Value(ReadTable(content)).table.values.back(), 99'999);
  EXPECT_THAT(ReadTable(content + "s,x"),
              Fails("MALFORMED_FILE", "line 100002,"));
}

TEST(TableReader, NumbersAloneAreAllData) {
  const Table table = Value(ReadTable("1,2\n3,4\n")).table;
  EXPECT_THAT(table.values, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(table.row_names, ElementsAre("row_1", "row_2"));
}

TEST(TableReader, EmptyCellsAndNaAreMissing) {
  EXPECT_THAT(Value(ReadTable("s,a,b,c,d\nx,,NA,NaN,#N/A\n")).table.values,
              ::testing::Each(::testing::IsNan()));
}

TEST(TableReader, WarnsOfWhatItAssumed) {
  const TableFile legacy =
      Value(ReadTable("sample,a\n\xB5"
                      "1,1\n"));
  EXPECT_THAT(legacy.table.row_names, ElementsAre("µ1"));
  EXPECT_THAT(legacy.warnings,
              ElementsAre(HasSubstr("line 2: the text is not UTF-8")));
  EXPECT_THAT(Value(ReadTable("x,5,2,7\ny,1,2,3\n")).warnings,
              ElementsAre(HasSubstr("taken for the header")));
  EXPECT_THAT(Value(ReadTable("s,a\nx,1\nTotal,1\n")).warnings,
              ElementsAre(HasSubstr("sum up the others")));
  EXPECT_THAT(Value(ReadTable("a,b\n1,2\n")).warnings,
              ElementsAre(HasSubstr("taken for names")));
}

TEST(TableReader, EveryProgramsExportGivesOnlyItsIntensities) {
  for (const auto& [name, dialect, has_classes] :
       {std::tuple("titled.csv", Dialect::kMetaboAnalyst, true),
        {"metaboanalyst.csv", Dialect::kMetaboAnalyst, true},
        {"mzmine.csv", Dialect::kMzmine, false},
        {"msdial.txt", Dialect::kMsDial, true},
        {"xcms.tsv", Dialect::kXcms, false},
        {"w4m.tsv", Dialect::kWorkflow4Metabolomics, false},
        {"sheets.xlsx", Dialect::kPlain, false}}) {
    SCOPED_TRACE(name);
    const TableFile file = Value(ReadTable(
        Gzipped(ReadFile(Sample(std::string("table/") + name).path))));
    EXPECT_THAT(file.table.row_names, ElementsAre("s1", "s2"));
    EXPECT_THAT(file.table.values,
                ElementsAre(1.5, 1234.5, testing::IsNan(), 4));
    EXPECT_EQ(file.dialect, dialect);
    EXPECT_EQ(file.labels,
              (has_classes ? std::vector<SampleLabels>{{"ill", "", ""},
                                                       {"well", "", ""}}
                           : std::vector<SampleLabels>()));
  }
}

TEST(TableReader, ReadsNumPyArraysButNeverUnpickles) {
  std::string array = ReadFile(Sample("table/fortran.npy").path);
  EXPECT_THAT(Value(ReadTable(array)).table.values,
              ElementsAre(1.5, 1234.5, testing::IsNan(), 4));
  EXPECT_THAT(ReadTable(array.substr(0, array.size() - 1)),
              Fails("MALFORMED_FILE", "ends before its 4 numbers"));
  EXPECT_THAT(ReadTable(std::string(array).replace(array.find("(2, 2), }"), 18,
                                                   "(99999, 99999), } ")),
              Fails("UNSUITABLE_DATA", "beyond the limits"));
  EXPECT_THAT(ReadTable(array.replace(array.find("'>f4'"), 5, "'|O' ")),
              Fails("MALFORMED_FILE", "plain floats or integers"));
}

TEST(TableReader, NamesThatAreLackingCostNoNumbers) {
  for (const char* content :
       {"v1,v2,v3\n1,5,3\n4,2,6\n", "s1,1,5,3\ns2,4,2,6\n", "1 5 3\n4 2 6\n",
        "A title\n1,5,3\n4,2,6\n"})
    EXPECT_THAT(Value(ReadTable(content)).table.values,
                ElementsAre(1, 5, 3, 4, 2, 6))
        << content;
}

TEST(TableReader, WhatIsOpenIsSettledByTheOptionThatItNames) {
  const std::string unclear = "name,x,y\na,1,2\nb,3,4\nc,5,6\nd,7,8\n";
  EXPECT_THAT(Value(ReadTable(unclear)).warnings,
              ElementsAre(HasSubstr("--samples-in columns")));
  TableFormat format;
  format.samples_in = SamplesIn::kColumns;
  const TableFile turned = Value(ReadTable(unclear, format));
  EXPECT_THAT(turned.table.values, ElementsAre(1, 3, 5, 7, 2, 4, 6, 8));
  EXPECT_THAT(turned.warnings, IsEmpty());

  const std::string grouped = "sample;a;b\nx;1,234;12\n";
  EXPECT_THAT(ReadTable(grouped), Fails("MALFORMED_FILE", "--decimal-mark"));
  format = {};
  format.decimal_mark = DecimalMark::kPoint;
  EXPECT_THAT(Value(ReadTable(grouped, format)).table.values,
              ElementsAre(1234, 12));
  format.decimal_mark = DecimalMark::kComma;
  EXPECT_THAT(Value(ReadTable(grouped, format)).table.values,
              ElementsAre(1.234, 12));
  EXPECT_THAT(Value(ReadTable("sample;a;b\nx;1,234;2,500.5\n")).table.values,
              ElementsAre(1234, 2500.5));

  format = {};
  format.header_row = 2;
  format.name_column = 0;
  format.encoding = "windows-1250";
  const Table table = Value(ReadTable("a,b\n\xB3,x\n1,2\n", format)).table;
  EXPECT_THAT(table.column_names, ElementsAre("ł", "x"));
  format = {};
  format.sheet = "Other";
  EXPECT_THAT(ReadTable(ReadFile(Sample("table/sheets.xlsx").path), format),
              Fails("INVALID_OPTION", "\"Empty\", \"Data\""));
}

TEST(TableReader, GuessesTheCodePageOfOtherScripts) {
  EXPECT_THAT(
      Value(ReadTable("sample,a\n\xEA\xEE\xED\xF2\xF0\xEE\xEB\xFC\xED\xFB\xE9 "
                      "\xEE\xE1\xF0\xE0\xE7\xE5\xF6,1\n"))
          .table.row_names,
      ElementsAre("контрольный образец"));
}

TEST(TableReader, RefusesALineBeyondTheLimit) {
  EXPECT_THAT(
      ReadTable(Gzipped("a,b\n" + std::string(kMaxLineBytes + (1 << 20), '1'))),
      Fails("MALFORMED_FILE", "line 2: the line is longer"));
}

TEST(TableReader, NamesThePlaceOfEachFault) {
  for (const auto& [content, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"s,a,b\nx,1,2\n\ny,1\n",
            "m.csv, line 4: the row has 2 cells but line 1 has 3"},
           {"s,a,b\nx,1,2,3\n", "line 2: the row has 4 cells"},
           {"s,a,b\nx,1,high\n",
            "m.csv, line 2, column 3 (\"b\"): \"high\" is not a finite number"},
           {"s,a\nx,inf\n", "\"inf\" is not a finite number"},
           {"s,a\nx,1e999\n", "\"1e999\" is not a finite number"},
           {"s,a\n\"x,1\n",
            "line 2, column 1: the quote that opens here never closes"},
           {"s;a\nx;1,234\n",
            "could have a decimal comma or a thousands separator"},
           {"s;a;b\nx;1,5;2.5\n", "other numbers have a decimal point"},
           {"s,a,b\n", "m.csv: the table has no numbers"},
           {Gzipped("s,a\nx,1\n").substr(0, 20),
            "the gzip stream is cut short"}}) {
    EXPECT_THAT(ReadTable(content), Fails("MALFORMED_FILE", message));
  }
}

TEST(TableReader, SaysWhatAnotherKindOfFileIs) {
  EXPECT_THAT(ReadTable(""),
              Fails("WRONG_FILE_KIND", "m.csv: the file is empty"));
  EXPECT_THAT(ReadTable("<mzML>"),
              Fails("WRONG_FILE_KIND", "is an mzML run, but a table"));
  EXPECT_THAT(ReadTable("PK\x03\x04...."),
              Fails("MALFORMED_FILE", "cannot be unpacked"));
}

TEST(CsvWriter, WritesWhatReadsBackExactly) {
  const Table table = {{"a,\"b\"\nc", "d"}, {"-1.5"}, {0.1 + 0.2, 1e-300}};
  std::ostringstream out;
  WriteCsv(table, "sample", out);
  const Table read = Value(ReadTable(out.str())).table;
  EXPECT_EQ(read.row_names, table.row_names);
  EXPECT_EQ(read.column_names, table.column_names);
  EXPECT_EQ(read.values, table.values);
}

TEST(CsvWriter, KeepsFormulasAsText) {
  std::ostringstream out;
  WriteRow({"=1+1", "@x", "-2.5", "+x", "a\tb"}, '\t', out);
  EXPECT_EQ(out.str(), "'=1+1\t'@x\t-2.5\t'+x\t\"a\tb\"\n");
}

}  // namespace
}  // namespace unmix::test
