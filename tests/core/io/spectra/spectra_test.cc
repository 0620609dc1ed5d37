#include <zip.h>

#include <bit>
#include <limits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/analysis/inspect/extent.h"
#include "core/io/spectra/stack_spectra.h"
#include "core/io/tables/table_reader.h"
#include "tests/core/io/samples.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::IsNan;

using ZipContents = std::vector<std::pair<std::string, std::string>>;

absl::StatusOr<TableFile> SpectraIn(const std::string& content) {
  const TempFolder folder;
  Context context;
  return ReadTableFile({folder.Write("f", content), "urine.dx"}, {}, context);
}

std::string ArchiveOf(const ZipContents& contents) {
  const TempFolder folder;
  zip_t* archive = zip_open((folder / "f").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [path, bytes] : contents)
    zip_file_add(archive, path.c_str(),
                 zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
  zip_close(archive);
  return ReadFile(folder / "f");
}

constexpr char kInPpm[] =
    "##DATA TYPE= NMR SPECTRUM\n##XUNITS= PPM\n##FIRSTX= 4\n##LASTX= 0\n";
constexpr char kInHertz[] =
    "##DATA TYPE= NMR SPECTRUM\n##XUNITS= HZ\n##FIRSTX= 1600\n##LASTX= "
    "0\n##XFACTOR= 400\n";

// Of five points.
std::string JcampOf(const std::string& lines,
                    const std::string& header = kInPpm,
                    const std::string& title = "t") {
  return absl::StrCat("##TITLE= ", title, "\n##JCAMP-DX= 5.01 $$ a comment\n",
                      header, "##NPOINTS= 5\n##XYDATA= (X++(Y..Y))\n", lines,
                      "\n##END=\n");
}

TEST(Jcamp, AllCompressionsGiveTheSameValues) {
  for (const char* lines :
       {"4 10 20 30\n1 30 -5", "4 1E1,2.0e+01,300E-1 $$ x\r\n1 30 -.5E1",
        "4+10+20+30+30-5", "4A0B0C0Te", "4A0J0T\n2C0%l5\n0e",
        "4A0J0J0\r2C0Te"}) {
    const TableFile read = Value(SpectraIn(JcampOf(lines)));
    EXPECT_THAT(read.table.values, ElementsAre(10, 20, 30, 30, -5)) << lines;
    EXPECT_THAT(read.table.column_names, ElementsAre("4", "3", "2", "1", "0"));
    EXPECT_THAT(read.table.row_names, ElementsAre("urine"));
    EXPECT_THAT(read.warnings, IsEmpty()) << lines;
  }
  EXPECT_THAT(Value(SpectraIn(JcampOf("4E1E2e3EE"))).table.values,
              ElementsAre(51, 52, -53, 5, 5));
  EXPECT_THAT(Value(SpectraIn(Gzipped(JcampOf("4 1 ? 3 4 5")))).table.values,
              ElementsAre(1, IsNan(), 3, 4, 5));
}

TEST(Jcamp, DamageIsRefusedWithItsLine) {
  for (const auto& [lines, message] :
       {std::pair("4A0J0T\n2C1%l5", "line 10: the Y check fails"),
        {"4 1 2 3 4", "holds 4 points but declares 5"},
        {"4As99999999999999999999", "line 9: the table holds more"},
        {"4JJJJJ", "is not an x with"},
        {"4 1 2 * 4 5", "is not an x with"}})
    EXPECT_THAT(SpectraIn(JcampOf(lines)), Fails("MALFORMED_FILE", message));
  EXPECT_THAT(
      SpectraIn(absl::StrReplaceAll(JcampOf("4ABCDE"), {{"##END=", ""}})),
      Fails("MALFORMED_FILE", "cut short"));
  EXPECT_THAT(Value(SpectraIn(JcampOf("40ABCDE"))).warnings,
              ElementsAre(HasSubstr("differ from the header's axis")));
}

TEST(Jcamp, HertzBecomePpm) {
  const auto with = [](const std::string& more) {
    return Value(SpectraIn(
        JcampOf("4ABCDE",
                absl::StrCat(kInHertz, "##.OBSERVE FREQUENCY= 400\n", more))));
  };
  for (const char* reference :
       {"##.SHIFT REFERENCE= INTERNAL, CDCl3, 1, 3.5\n",
        "##.SHIFT REFERENCE= (INTERNAL, 1,4-dioxane, 4, 0.5)\n",
        "##.SHIFT REFERENCE= (INTERNAL, CDCl3, 0, 3.5)\n",
        "##$OFFSET= 3.5\n"}) {
    const TableFile read = with(reference);
    EXPECT_THAT(read.table.column_names,
                ElementsAre("3.5", "2.5", "1.5", "0.5", "-0.5"));
    EXPECT_THAT(read.warnings, IsEmpty());
  }
  EXPECT_THAT(with("").warnings, ElementsAre(HasSubstr("no shift reference")));
  EXPECT_THAT(
      with("##$OFFSET= 3\n##.SHIFT REFERENCE= INTERNAL, x, 1, 9\n").warnings,
      ElementsAre(HasSubstr("OFFSET differs")));
  EXPECT_THAT(SpectraIn(JcampOf("4ABCDE", kInHertz)),
              Fails("UNSUITABLE_DATA", "OBSERVE FREQUENCY"));
}

TEST(Jcamp, NtuplesGiveTheRealPage) {
  const std::string text = ReadFile(Sample("table/ntuples.jdx").path);
  const Table table = Value(SpectraIn(text)).table;
  EXPECT_THAT(table.values, ElementsAre(5, 10, 15, 15, -2.5));
  EXPECT_THAT(table.column_names, ElementsAre("9", "8", "7", "6", "5"));
  for (const auto& [from, to, message] :
       {std::tuple("NMR SPECTRUM", "NMR FID", "An FID"),
        {"HZ,", "SECONDS,", "An FID"},
        {"NMR SPECTRUM", "nD NMR SPECTRUM", "2D data"},
        {"I..I", "R..R", "2D data"}})
    EXPECT_THAT(SpectraIn(absl::StrReplaceAll(text, {{from, to}})),
                Fails("UNSUITABLE_DATA", message));
}

TEST(Jcamp, LinkedBlocksAreRowsAndInfraredKeepsItsUnit) {
  const std::string infrared =
      "##DATA TYPE= INFRARED SPECTRUM\n##XUNITS= 1/CM\n##FIRSTX= 600\n##LASTX= "
      "602\n##YFACTOR= 0.5\n";
  const TableFile read = Value(SpectraIn(absl::StrCat(
      "##TITLE= all\n##DATA TYPE= LINK\n", JcampOf("600BBBBB", infrared, "b"),
      JcampOf("600DW", infrared, "a"),
      "##TITLE= a\n##XUNITS= 1/CM\n##NPOINTS= 3\n##XYPOINTS= (XY..XY)\n600, 0; "
      "601, 2\n602, 8\n##END=\n##END=\n")));
  EXPECT_THAT(read.table.row_names, ElementsAre("b", "a", "a (2)"));
  EXPECT_THAT(read.table.column_names,
              ElementsAre("600", "600.5", "601", "601.5", "602"));
  EXPECT_THAT(read.table.values,
              ElementsAre(1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 0, 1, 2, 5, 8));
  EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("interpolated")));
}

TEST(Jcamp, AnArchiveIsOneMatrixInNaturalOrder) {
  const std::string archive = ArchiveOf({{"study/s10.jdx", JcampOf("4CW")},
                                         {"__MACOSX/study/._s10.jdx", "x"},
                                         {"study/s2", JcampOf("4BW")},
                                         {"study/notes.txt", "x"},
                                         {"study/day1/s2.dx", JcampOf("4AW")}});
  for (const std::string& bytes : {archive, Gzipped(archive)}) {
    const TableFile read = Value(SpectraIn(bytes));
    EXPECT_THAT(read.table.row_names, ElementsAre("day1/s2", "s2", "s10"));
    EXPECT_EQ(read.table.at(2, 0), 3);
    EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("notes.txt")));
  }
  EXPECT_THAT(SpectraIn(ArchiveOf(
                  {{"a.dx", JcampOf("4AW")}, {"b.dx", JcampOf("4AV")}})),
              Fails("MALFORMED_FILE", "\"b.dx\": line 8"));
  EXPECT_THAT(
      SpectraIn(ArchiveOf(
          {{"a.dx", JcampOf("4AW")},
           {"b.dx",
            JcampOf("4AW", "##XUNITS= 1/CM\n##FIRSTX= 4\n##LASTX= 0\n")}})),
      Fails("UNSUITABLE_DATA", "the unit of their axis"));
}

template <typename Number>
std::string StoredAs(std::vector<Number> numbers, bool big_endian = false) {
  std::string bytes;
  for (const Number number : numbers) {
    auto stored = std::bit_cast<std::array<char, sizeof(Number)>>(number);
    if (big_endian) std::ranges::reverse(stored);
    bytes.append(stored.begin(), stored.end());
  }
  return bytes;
}

// Of four points, from 9 to 6 ppm. A later parameter replaces an earlier one.
std::string ProcsWith(const std::string& more = "") {
  return "##TITLE= Parameter file, TopSpin\n##$AXNUC= <1H>\n##$BYTORDP= "
         "0\n##$DTYPP= 0\n##$NC_proc= 0\n##$OFFSET= 9\n##$SF= 600\n##$SI= "
         "4\n##$SW_p= 2400\n" +
         more + "##END=\n";
}

TEST(Bruker, ExperimentsAreRowsInEveryEncoding) {
  const std::string archive = ArchiveOf(
      {{"x/rat10/10/pdata/1/1r", StoredAs<int32_t>({4, 8, -12, 2}, true)},
       {"x/rat10/10/pdata/1/procs",
        ProcsWith("##$BYTORDP= 1\n##$NC_proc= -2\n")},
       {R"(x\rat9\10\pdata\1\1r)", StoredAs<double>({0.5, 1, 2, 3})},
       {R"(x\rat9\10\pdata\1\procs)", ProcsWith("##$DTYPP= 2\n")},
       {"__MACOSX/x/rat9/10/pdata/1/1r", "x"},
       {"x/rat9/11/ser", "x"}});
  const TableFile read = Value(SpectraIn(archive));
  EXPECT_THAT(read.table.row_names, ElementsAre("rat9", "rat10"));
  EXPECT_THAT(read.table.column_names, ElementsAre("9", "8", "7", "6"));
  EXPECT_THAT(read.table.values, ElementsAre(0.5, 1, 2, 3, 1, 2, -3, 0.5));
  EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("\"x/rat9/11\". 2D data")));
}

TEST(Bruker, DoubtsAreToldAndFaultsRefused) {
  const std::string points = StoredAs<int32_t>({1, 2, 3, 4});
  const auto beside = [&](const std::string& procs) {
    return SpectraIn(ArchiveOf({{"a/1/pdata/1/1r", points},
                                {"a/1/pdata/1/procs", ProcsWith()},
                                {"a/1/pdata/2/1r", points},
                                {"a/1/pdata/2/procs", procs}}));
  };
  const TableFile read = Value(beside(ProcsWith("##$OFFSET= 9.5\n")));
  EXPECT_THAT(read.table.row_names, ElementsAre("pdata/1", "pdata/2"));
  EXPECT_THAT(read.table.values, ElementsAre(1, 2, 3, 1.5, 2.5, 3.5));
  EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("several processed"),
                                         HasSubstr("6.5 to 9")));
  EXPECT_THAT(beside(""), Fails("MALFORMED_FILE", "no procs"));
  EXPECT_THAT(beside(ProcsWith("##$SI= 8\n")),
              Fails("MALFORMED_FILE", "pdata/2/1r\": 1r does not hold the 8"));
  EXPECT_THAT(beside(ProcsWith("##$SF= 0\n")), Fails("MALFORMED_FILE", "SF"));
  EXPECT_THAT(beside(ProcsWith("##$AXNUC= <13C>\n")),
              Fails("UNSUITABLE_DATA", "nucleus"));
  EXPECT_THAT(SpectraIn(ArchiveOf({{"1/fid", "x"}, {"1/acqus", ProcsWith()}})),
              Fails("UNSUITABLE_DATA", "An FID"));
}

TEST(Spectra, TheirExtentIsKnownFromTheirHeaders) {
  for (const auto& [name, rows, columns] :
       {std::tuple("table/ntuples.jdx", 1, 5),
        {"table/bruker.zip", 1, 4},
        {"table/jcamp.zip", 2, 3}}) {
    const Extent extent = EstimateExtent(Sample(name));
    EXPECT_EQ(extent.kind, FileKind::kTable);
    EXPECT_EQ(extent.rows, rows) << name;
    EXPECT_EQ(extent.columns, columns) << name;
  }
}

TEST(StackSpectra, KeepsEqualColumnsAndInterpolatesOthers) {
  constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::string> warnings;
  const Table named = {{"a"}, {"x", "y"}, {1, 2}};
  EXPECT_THAT(Value(StackSpectra({named, named}, warnings)).row_names,
              ElementsAre("a", "a (2)"));
  const Table even = {{"b"}, {"1", "2", "3"}, {1, 2, 3}};
  EXPECT_THAT(
      Value(
          StackSpectra(
              {even,
               {{"c", "d"}, {"3.0", "1.0", "2.0"}, {6, 4, 5, 9, 7, kMissing}}},
              warnings))
          .values,
      ElementsAre(1, 2, 3, 4, 5, 6, 7, IsNan(), 9));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT(StackSpectra({even, named}, warnings),
              Fails("UNSUITABLE_DATA", "\"x\" is no number"));
  EXPECT_THAT(StackSpectra({even, {{"c"}, {"7", "8"}, {1, 1}}}, warnings),
              Fails("UNSUITABLE_DATA", "share no range"));
  EXPECT_THAT(
      StackSpectra({even, {{"c"}, {"-2", "-1", "0", "4"}, {1, 1, 1, 1}}},
                   warnings),
      IsOk());
  EXPECT_THAT(warnings.back(), HasSubstr("across gaps"));
}

}  // namespace
}  // namespace unmix::test
