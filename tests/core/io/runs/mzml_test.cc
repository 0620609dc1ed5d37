#include <zlib.h>
#include <zstd.h>

#include <libmsnumpress/MSNumpress.hpp>
#include <numeric>
#include <sstream>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/io/runs/mzml_array.h"
#include "core/io/runs/mzml_writer.h"
#include "core/io/runs/run_reader.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

struct Contents {
  std::vector<Scan> scans;
  std::vector<std::string> warnings;
};

absl::StatusOr<Contents> Read(const std::string& content) {
  const TempFolder folder;
  Context context;
  Contents contents;
  auto warnings =
      ReadScans({folder.Write("f", content), "run.mzML"}, context,
                [&](Scan scan) { contents.scans.push_back(std::move(scan)); });
  if (!warnings.ok()) return warnings.status();
  contents.warnings = *warnings;
  return contents;
}

std::string Term(int accession, const std::string& more = "") {
  return absl::StrCat("<cvParam accession='MS:", accession, "' ", more, "/>");
}

template <typename Number>
std::string Bytes(std::vector<Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()),
          numbers.size() * sizeof(Number)};
}

std::string Zlib(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size,
           reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return packed.substr(0, size);
}

std::string Array(const std::string& terms, const std::string& bytes) {
  return absl::StrCat("<binaryDataArray>", terms, "<binary>",
                      absl::Base64Escape(bytes), "</binary></binaryDataArray>");
}

std::string MzArray(std::vector<double> mz) {
  return Array(Term(1000514) + Term(1000523), Bytes(std::move(mz)));
}

std::string PlainArrays() {
  return MzArray({100, 200}) +
         Array(Term(1000515) + Term(1000521), Bytes<float>({5, 7}));
}

std::string Ms1(const std::string& body, int length = 2) {
  return absl::StrCat("<spectrum id='scan=1' defaultArrayLength='", length,
                      "'>", Term(1000511, "value='1'"), body, "</spectrum>\n");
}

std::string Document(const std::string& body) {
  return "<mzML>\n" + body + "</mzML>\n";
}

std::string Written() {
  std::ostringstream out;
  WriteMzml(
      {{1, 1.5, Polarity::kNegative, true, std::nullopt, {{100.123456789, 5}}},
       {2, 2.5, Polarity::kPositive, false, IsolationWindow{99.5, 125.5}, {}}},
      out);
  return out.str();
}

TEST(Mzml, ReadsBackWhatItWrote) {
  for (const std::string& content : {Written(), Gzipped(Written())}) {
    const std::vector<Scan> scans = Value(Read(content)).scans;
    ASSERT_EQ(scans.size(), 2);
    EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100.123456789, 5}));
    EXPECT_EQ(scans[0].seconds, 1.5);
    EXPECT_EQ(scans[0].polarity, Polarity::kNegative);
    EXPECT_TRUE(scans[0].profile);
    EXPECT_FALSE(scans[0].window);
    EXPECT_EQ(scans[1].ms_level, 2);
    EXPECT_EQ(scans[1].window->low_mz, 99.5);
    EXPECT_EQ(scans[1].window->high_mz, 125.5);
    EXPECT_THAT(scans[1].peaks, IsEmpty());
  }
}

TEST(Mzml, DecodesEachEncoding) {
  std::vector<unsigned char> encoded;
  ms::numpress::MSNumpress::encodePic({5, 7}, encoded);
  const std::string numpress = Bytes(encoded);
  for (const auto& [terms, bytes] :
       std::vector<std::pair<std::string, std::string>>{
           {Term(1000523), Bytes<double>({5, 7})},
           {Term(1000519), Bytes<int32_t>({5, 7})},
           {Term(1000522) + Term(1000574), Zlib(Bytes<int64_t>({5, 7}))},
           {Term(1002313), numpress},
           {Term(1002313) + Term(1000574), Zlib(numpress)},
           {Term(1002747), Zlib(numpress)}}) {
    const Contents read = Value(Read(Document(
        Ms1(MzArray({100, 200}) + Array(Term(1000515) + terms, bytes)))));
    EXPECT_THAT(read.scans.at(0).peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}))
        << terms;
  }
}

std::string Zstd(const std::string& bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(),
                              bytes.size(), 1));
  return packed;
}

template <typename Number>
std::string Shuffled(std::vector<Number> numbers) {
  const std::string bytes = Bytes(std::move(numbers));
  std::string shuffled;
  for (size_t byte = 0; byte < sizeof(Number); ++byte) {
    for (size_t i = byte; i < bytes.size(); i += sizeof(Number))
      shuffled += bytes[i];
  }
  return shuffled;
}

template <typename Index>
std::string Dictionary(const std::vector<float>& entries,
                       std::vector<Index> indices) {
  return Bytes<uint64_t>({16 + 4 * entries.size(), entries.size()}) +
         Shuffled(entries) + Shuffled(std::move(indices));
}

absl::StatusOr<std::vector<double>> DecodeZstd(const std::string& accession,
                                               const std::string& bytes,
                                               size_t length = 3) {
  MzmlArray array;
  array.AddTerm("MS:1000521", "32-bit float");
  array.AddTerm(accession, "zstd compression");
  array.declared_length = length;
  array.base64 = absl::Base64Escape(Zstd(bytes));
  return array.Decode();
}

TEST(Mzml, DecodesEachKindOfZstd) {
  namespace numpress = ms::numpress::MSNumpress;
  const std::vector<double> values = {700, 5, 700};
  std::vector<unsigned char> linear;
  std::vector<unsigned char> integers;
  std::vector<unsigned char> logged;
  numpress::encodeLinear(values, linear, 1000);
  numpress::encodePic(values, integers);
  numpress::encodeSlof(values, logged, 9000);
  for (const auto& [accession, bytes] :
       {std::pair("MS:1003780", Bytes<float>({700, 5, 700})),
        {"MS:1003781", Shuffled<float>({700, 5, 700})},
        {"MS:1003782", Dictionary<uint8_t>({5, 700}, {1, 0, 1})},
        {"MS:1003783", Bytes(linear)},
        {"MS:1003784", Bytes(integers)},
        {"MS:1003785", Bytes(logged)}})
    EXPECT_THAT(Value(DecodeZstd(accession, bytes)),
                testing::Pointwise(testing::DoubleNear(0.05), values))
        << accession;
}

TEST(Mzml, ADictionaryOf256EntriesMayHaveEitherWidthOfIndex) {
  std::vector<float> entries(256);
  std::iota(entries.begin(), entries.end(), 0);
  for (const std::string& bytes :
       {Dictionary<uint8_t>(entries, {entries.rbegin(), entries.rend()}),
        Dictionary<uint16_t>(entries, {entries.rbegin(), entries.rend()})})
    EXPECT_EQ(Value(DecodeZstd("MS:1003782", bytes, 256)),
              std::vector<double>(entries.rbegin(), entries.rend()));
}

TEST(Mzml, ZstdIsHeldToTheDeclaredLength) {
  EXPECT_THAT(DecodeZstd("MS:1003780", std::string(1 << 20, 0)),
              Fails("MALFORMED_FILE", "more numbers than it declares"));
  EXPECT_THAT(DecodeZstd("MS:1003782", Dictionary<uint8_t>({5, 7}, {1, 2, 1})),
              Fails("MALFORMED_FILE", "dictionary"));
}

TEST(Mzml, ConvertsTimesByTheirUnit) {
  const auto with_unit = [](const std::string& unit) {
    return Read(Document(
        Ms1(Term(1000016, "value='3' unitAccession='" + unit + "'"), 0)));
  };
  EXPECT_EQ(Value(with_unit("UO:0000031")).scans.at(0).seconds, 180);
  EXPECT_EQ(Value(with_unit("UO:0000028")).scans.at(0).seconds, 0.003);
  EXPECT_THAT(with_unit("UO:1"),
              Fails("MALFORMED_FILE", "unknown unit \"UO:1\""));
}

TEST(Mzml, ExpandsParameterGroups) {
  const std::string spectrum =
      "<spectrum defaultArrayLength='2'><referenceableParamGroupRef ref='g'/>" +
      PlainArrays() + "</spectrum>";
  const std::string group = "<referenceableParamGroup id='g'>" +
                            Term(1000511, "value='2'") +
                            "</referenceableParamGroup>";
  EXPECT_EQ(Value(Read(Document(group + spectrum))).scans.at(0).ms_level, 2);
  EXPECT_THAT(Read(Document(spectrum)),
              Fails("MALFORMED_FILE", "group \"g\" is not defined"));
}

TEST(Mzml, SortsPeaksAndSkipsOtherSpectraAndSaysSo) {
  const Contents read = Value(Read(
      Document(Ms1(MzArray({200, 100}) +
                   Array(Term(1000515) + Term(1000521), Bytes<float>({7, 5}))) +
               "<spectrum id='uv' defaultArrayLength='2'>" + PlainArrays() +
               "</spectrum>")));
  ASSERT_EQ(read.scans.size(), 1);
  EXPECT_THAT(read.scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
  EXPECT_THAT(read.warnings, ElementsAre(HasSubstr("skipped: 1"),
                                         HasSubstr("sorted by m/z: 1")));
}

TEST(Mzml, RefusesTheFileCutAtAnyByte) {
  const std::string whole = Written();
  for (size_t size = 0; size < whole.rfind('>'); size += 7)
    EXPECT_FALSE(Read(whole.substr(0, size)).ok()) << size;
  EXPECT_THAT(
      Read("<mzML>\n" + Ms1(PlainArrays())),
      Fails("MALFORMED_FILE",
            "run.mzML, line 3, after spectrum \"scan=1\": the file ends"));
}

TEST(Mzml, RefusesDamagedArrays) {
  const std::string intensities = Term(1000515) + Term(1000521);
  for (const auto& [array, message] :
       std::vector<std::pair<std::string, std::string>>{
           {Array(intensities, Bytes<float>({5})),
            "holds 1 numbers but declares 2"},
           {Array(intensities, Bytes<float>({5, NAN})), "not finite"},
           {Array(intensities, "12345"), "ends within a number"},
           {Array(intensities + Term(1000574), "12345678"), "not valid zlib"},
           {Array(intensities + Term(1000574),
                  Zlib(std::string(1 << 20, '\0'))),
            "more numbers than it declares"},
           {Array(Term(1000515) + Term(1002312), "123"), "not valid Numpress"},
           {Array(Term(1000515), "12345678"), "what type"},
           {"", "lacks an m/z array and an intensity array"}}) {
    EXPECT_THAT(Read(Document(Ms1(MzArray({100, 200}) + array))),
                Fails("MALFORMED_FILE", message));
  }
  EXPECT_THAT(
      Read(Document(Ms1(Array(
          intensities + Term(1003088, "name='new compression'"), "12345678")))),
      Fails("UNSUITABLE_DATA", "\"new compression\", which cannot be decoded"));
}

// Long enough for several chunks of several batches. Scan i is on line i + 1,
// at i seconds. `change` may alter it.
template <typename Change>
std::string LongDocument(Change change) {
  std::string body;
  for (int i = 1; i <= 9000; ++i) {
    const std::string spectrum = absl::StrReplaceAll(
        Ms1(Term(1000016, absl::StrCat("value='", i, "' unitName='second'")) +
            PlainArrays()),
        {{"scan=1", absl::StrCat("scan=", i)}});
    body += change(i, spectrum);
  }
  return Document(body);
}

TEST(Mzml, BatchesKeepTheOrderAndLeaveOddScansToTheParser) {
  const auto change = [](int i, const std::string& spectrum) {
    if (i == 1 || i == 3000)
      return absl::StrCat("<!--", spectrum, spectrum, "-->", spectrum);
    if (i == 6000) return "<other/>text" + spectrum;
    if (i == 8000) return Ms1(PlainArrays() + Term(1000804)) + spectrum;
    return spectrum;
  };
  const Contents contents = Value(Read(LongDocument(change)));
  ASSERT_EQ(contents.scans.size(), 9000);
  for (int i = 0; i < 9000; ++i) {
    ASSERT_EQ(contents.scans[i].seconds, i + 1);
    ASSERT_THAT(contents.scans[i].peaks,
                ElementsAre(Peak{100, 5}, Peak{200, 7}));
  }
  EXPECT_THAT(contents.warnings, ElementsAre(HasSubstr("skipped: 1.")));
}

TEST(Mzml, DamageAmongBatchesIsPlacedExactly) {
  using Replacement = std::pair<std::string, std::string>;
  for (const auto& [damage, place] :
       std::vector<std::pair<Replacement, std::string>>{
           {{"<binary>", "<binary>!"}, "in spectrum \"scan=7001\""},
           {{"</binary>", "</binar>"}, "in spectrum \"scan=7001\""},
           {{"</spectrum>", std::string("</spectrum>\0", 12)},
            "after spectrum \"scan=7001\""}}) {
    const Replacement replacement = damage;
    const auto change = [&](int i, const std::string& spectrum) {
      return i == 7001
                 ? absl::StrReplaceAll(
                       spectrum, {{replacement.first, replacement.second}})
                 : spectrum;
    };
    EXPECT_THAT(Read(LongDocument(change)).status(),
                Fails("MALFORMED_FILE", "line 7002, " + place));
  }
}

TEST(Mzml, ReadsArraysThatInflateVeryFar) {
  const std::string zeros = Zlib(Bytes(std::vector<float>(100'000)));
  const std::string spectrum =
      Ms1(Array(Term(1000514) + Term(1000521) + Term(1000574), zeros) +
              Array(Term(1000515) + Term(1000521) + Term(1000574), zeros),
          100'000);
  const Contents contents = Value(Read(Document(spectrum + spectrum)));
  ASSERT_EQ(contents.scans.size(), 2);
  EXPECT_EQ(contents.scans[1].peaks.size(), 100'000);
}

TEST(Mzml, RefusesEntities) {
  EXPECT_THAT(Read("<!DOCTYPE mzML [<!ENTITY a 'b'>]><mzML>&a;</mzML>"),
              Fails("MALFORMED_FILE", "XML entity"));
}

std::string Ms2(const std::string& id, const std::string& precursors) {
  return absl::StrCat("<spectrum id='", id, "' defaultArrayLength='0'>",
                      Term(1000511, "value='2'"), precursors, "</spectrum>");
}

std::string Precursor(double target, double lower, double upper) {
  const auto value = [](double number) {
    return absl::StrCat("value='", number, "'");
  };
  return absl::StrCat("<precursor>", Term(1000827, value(target)),
                      Term(1000828, value(lower)), Term(1000829, value(upper)),
                      Term(1000045, value(35)), "</precursor>");
}

TEST(MzmlReader, TakesOffsetsThatAreMassesForTheWindowsEdges) {
  const Contents contents =
      Value(Read(Document(Ms2("a", Precursor(412.5, 400, 425)) +
                          Ms2("b", Precursor(1025, 975, 975)))));
  EXPECT_EQ(contents.scans.at(0).window, (IsolationWindow{400, 425}));
  EXPECT_EQ(contents.scans.at(1).window, (IsolationWindow{50, 2000}));
  EXPECT_THAT(contents.warnings,
              ElementsAre(HasSubstr("taken as the window's edges: 1.")));
}

TEST(MzmlReader, NotesWhatTellsExperimentsApart) {
  const std::vector<Scan> scans =
      Value(Read(Document(
                Ms2("merged=7 function=2 scan=1", Precursor(400, 2, 2)) +
                Ms2("channel=2 process=0 scan=1",
                    Precursor(400, 2, 2) + Precursor(500, 2, 2)) +
                Ms1(Term(1000928), 0))))
          .scans;
  ASSERT_EQ(scans.size(), 3);
  EXPECT_EQ(scans[0].function, 2);
  EXPECT_EQ(scans[0].precursor_mz, 400);
  EXPECT_EQ(scans[0].collision_energy, 35);
  EXPECT_FALSE(scans[0].multiplexed);
  EXPECT_EQ(scans[1].function, 0);
  EXPECT_TRUE(scans[1].multiplexed);
  EXPECT_TRUE(scans[2].calibration);
}

TEST(MzmlReader, ReadsArraysWithLineBreaksReferencesAndCommentsInThem) {
  const auto with_text = [](const std::string& text) {
    return Document(Ms1("<!-- <binary> -->" + MzArray({100}) +
                            "<binaryDataArray>" + Term(1000515) +
                            Term(1000521) + "<binary>" + text +
                            "</binary></binaryDataArray>",
                        1));
  };
  for (const char* text : {"AACgQA==", "AACg\r\nQA==", "AACg&#10;QA&#61;=",
                           "AA<!-- x -->Cg<![CDATA[QA==]]>"})
    EXPECT_THAT(Value(Read(with_text(text))).scans.at(0).peaks,
                ElementsAre(Peak{100, 5}))
        << text;
  const auto line_of = [&](const char* text) {
    const std::string message(Read(with_text(text)).status().message());
    return std::stoi(message.substr(message.find("line ") + 5));
  };
  EXPECT_EQ(line_of("A\n\n!"), line_of("A!") + 2);
}

}  // namespace
}  // namespace unmix::test
