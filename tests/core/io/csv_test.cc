#include <sstream>

#include "core/io/csv_reader.h"
#include "core/io/csv_writer.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

absl::StatusOr<TableFile> ReadTable(const std::string& content) {
  const TempFolder folder;
  Context context;
  return ReadCsv({folder.Write("f", content), "m.csv"}, context);
}

std::string Utf16(const std::u16string& text) {
  return {reinterpret_cast<const char*>(text.data()), 2 * text.size()};
}

TEST(CsvReader, GivesTheSameTableHoweverItWasSaved) {
  const std::string clean = "sample,a,b\nµ1,1.5,2\ns2,-3,4e2\n";
  for (const std::string& content : std::vector<std::string>{
           clean, Gzipped(clean), "\uFEFF" + clean,
           "sample,a,b\r\nµ1,1.5,2\r\ns2,-3,4e2",
           "sample,a,b\rµ1,1.5,2\rs2,-3,4e2\r",
           "sample\ta\tb\nµ1\t1.5\t2\ns2\t-3\t4e2\n",
           "sample;a;b\nµ1;1,5;2\ns2;-3;400\n",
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

TEST(CsvReader, ReadsLinesAcrossItsBuffers) {
  std::string content = "sample,a\r\n";
  for (int i = 0; i < 100'000; ++i)
    content += "s," + std::to_string(i) + "\r\n";
  EXPECT_EQ(Value(ReadTable(content)).table.values.back(), 99'999);
  EXPECT_THAT(ReadTable(content + "s,x"),
              Fails("MALFORMED_FILE", "line 100002,"));
}

TEST(CsvReader, NumbersAloneAreAllData) {
  const Table table = Value(ReadTable("1,2\n3,4\n")).table;
  EXPECT_THAT(table.values, ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(table.row_names, ElementsAre("row_1", "row_2"));
}

TEST(CsvReader, EmptyCellsAndNaAreMissing) {
  EXPECT_THAT(Value(ReadTable("s,a,b,c,d\nx,,NA,NaN,#N/A\n")).table.values,
              ::testing::Each(::testing::IsNan()));
}

TEST(CsvReader, WarnsOfWhatItAssumed) {
  const TableFile legacy =
      Value(ReadTable("sample,a\n\xB5"
                      "1,1\n"));
  EXPECT_THAT(legacy.table.row_names, ElementsAre("µ1"));
  EXPECT_THAT(legacy.warnings,
              ElementsAre(HasSubstr("line 2: the text is not UTF-8")));
  EXPECT_THAT(Value(ReadTable("s1,5,2,7\ns2,1,2,3\n")).warnings,
              ElementsAre(HasSubstr("taken for the header")));
  EXPECT_THAT(Value(ReadTable("s,a\nx,1\nTotal,1\n")).warnings,
              ElementsAre(HasSubstr("sums up the others")));
  EXPECT_THAT(Value(ReadTable("a,b\n1,2\n")).warnings,
              ElementsAre(HasSubstr("taken for names")));
}

TEST(CsvReader, NamesThePlaceOfEachFault) {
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

TEST(CsvReader, SaysWhatAnotherKindOfFileIs) {
  EXPECT_THAT(ReadTable(""),
              Fails("WRONG_FILE_KIND", "m.csv: the file is empty"));
  EXPECT_THAT(
      ReadTable("<mzML>"),
      Fails("WRONG_FILE_KIND", "is an mzML run, but a CSV table is needed"));
  EXPECT_THAT(ReadTable("PK\x03\x04...."),
              Fails("WRONG_FILE_KIND", "Save the sheet as CSV"));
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
