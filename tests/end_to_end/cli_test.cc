#include <csignal>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tests/end_to_end/command_fixture.h"

namespace unmix::test {
namespace {

namespace fs = std::filesystem;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::MatchesRegex;
using ::testing::StartsWith;

TEST_F(Cli, IdentifyGivesTheSameWithAndWithoutAServerAndLeavesNothingBehind) {
  Succeed({"simulate", "--compounds", "30", "--run-seconds", "60", "--seed",
           "3", "--out", folder_ / "case"});
  const std::string run = folder_ / "case/run.mzML";
  const std::string library = folder_ / "case/library.msp";
  EXPECT_THAT(Succeed({"identify", "--library", library, run, "--out", out_}),
              HasSubstr("Simulated compound "));
  Succeed({"identify", run, "--library", library, "--out", folder_ / "remote",
           "--server", address_});
  EXPECT_THAT(
      FilesIn(out_),
      ElementsAre("candidates.tsv", "compounds.mzTab", "compounds.tsv",
                  "formulas.tsv", "fragments.tsv", "gnps_edges.csv",
                  "gnps_quant.csv", "ions.tsv", "profiles.tsv", "report.html",
                  "sirius.mgf", "spectra.mgf", "spectra.msp", "summary.json"));
  for (const std::string& name : FilesIn(out_))
    EXPECT_EQ(ReadFile(fs::path(out_) / name),
              ReadFile(folder_ / "remote" / name));
  EXPECT_THAT(
      ReadFile(out_ + "/compounds.tsv"),
      StartsWith(
          "id\tmz\trt_seconds\theight\tarea\tname\tformula\tinchikey\tscore\tq_"
          "value\t"));
  EXPECT_TRUE(fs::is_empty(temporary_));
}

TEST_F(Cli, IdentifyTakesTargetsAndAWindowTable) {
  Succeed({"simulate", "--compounds", "30", "--run-seconds", "60", "--out",
           folder_ / "case"});
  const std::vector<std::string> truth =
      absl::StrSplit(ReadFile(folder_ / "case/truth.tsv"), '\n');
  const std::string targets = folder_.Write(
      "targets.tsv", truth[0] + "\n" + truth[5] + "\n=absent\t\t999.9\n");
  std::vector<std::string> command = {
      "identify",     folder_ / "case/run.mzML",
      "--library",    folder_ / "case/library.msp",
      "--targets",    targets,
      "--similarity", "cosine",
      "--out",        out_};
  EXPECT_THAT(Succeed(command), HasSubstr("Found 1 compounds"));
  EXPECT_THAT(ReadFile(out_ + "/compounds.tsv"),
              HasSubstr("\tSimulated compound 5\tfragments\t"));
  const auto summary = nlohmann::json::parse(ReadFile(out_ + "/summary.json"));
  EXPECT_EQ(summary["missing_targets"], nlohmann::json::array({"=absent"}));
  EXPECT_EQ(summary["acquisition"], "fixed_windows");
  EXPECT_EQ(summary["options"]["similarity"], "cosine");

  command.insert(
      command.end(),
      {"--windows", folder_.Write("windows.txt", "600 700\n700 800\n")});
  const Outcome outcome = Unmix(command);
  EXPECT_EQ(outcome.code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("fit none of the 2 windows"));
}

TEST_F(Cli, FactorizeWritesItsTablesAndSummary) {
  Succeed({"factorize", matrix_, "--rank", "2", "--solver", "hals",
           "--max-iterations", "40", "--tolerance", "0", "--threads", "1",
           "--seed", "010", "--out", out_});
  const auto summary = nlohmann::json::parse(ReadFile(out_ + "/summary.json"));
  EXPECT_EQ(summary["rank"], 2);
  EXPECT_EQ(summary["iterations"], 40);
  EXPECT_EQ(summary["seed"], 10);
  EXPECT_EQ(summary["options"]["solver"], "hals");
  EXPECT_EQ(summary["inputs"][0]["size_bytes"], sizeof(kMatrix) - 1);
  EXPECT_LT(summary["relative_error"], 0.01);
  EXPECT_GT(summary["solve_seconds"], 0);
  EXPECT_THAT(ReadFile(out_ + "/amounts.csv"),
              StartsWith("sample,component_1,component_2\n'=x,"));
  EXPECT_THAT(ReadFile(out_ + "/spectra.csv"),
              StartsWith("component,a,b,c\ncomponent_1,"));
}

TEST_F(Cli, FactorizeTakesKnownSpectraAndRestarts) {
  const std::string known =
      folder_.Write("known.csv", "name,a,b,c\nfirst,2,4,0\n");
  EXPECT_THAT(Succeed({"factorize", matrix_, "--rank", "2", "--start-spectra",
                       known, "--fix-spectra", "--reference-spectra", known,
                       "--solver", "mu-kl", "--restarts", "3", "--out", out_}),
              ContainsRegex("first .* first +1.0000"));
  EXPECT_THAT(
      FilesIn(out_),
      ElementsAre("amounts.csv", "amounts_mean.csv", "amounts_sd.csv",
                  "peaks.tsv", "report.html", "spectra.csv", "spectra_mean.csv",
                  "spectra_sd.csv", "summary.json"));
  EXPECT_THAT(ReadFile(out_ + "/spectra.csv"),
              HasSubstr("\nfirst,2,4,0\ncomponent_2,"));
  EXPECT_THAT(Unmix({"factorize", matrix_, "--rank", "1", "--out", out_}).err,
              HasSubstr("earlier result: amounts_mean.csv"));
}

TEST_F(Cli, InspectTellsTheKindFromTheContent) {
  const auto inspect = [&](const std::string& path) {
    return nlohmann::json::parse(Succeed({"inspect", path, "--json"}));
  };
  const auto table = inspect(folder_.Write("\xE9.mzML", Gzipped(kMatrix)));
  EXPECT_EQ(table["kind"], "table");
  EXPECT_EQ(table["rows"], 3);
  EXPECT_EQ(table["columns"], 3);
  EXPECT_EQ(table["warnings"], nlohmann::json::array());
  Succeed(
      {"simulate", "--compounds", "5", "--run-seconds", "35.1", "--out", out_});
  EXPECT_EQ(inspect(out_ + "/library.msp")["spectra"], 10);
  const auto run = inspect(out_ + "/run.mzML");
  EXPECT_EQ(run["kind"], "run");
  EXPECT_EQ(run["ms1_scans"], 50);
  EXPECT_EQ(run["ms2_scans"], 600);
  EXPECT_NEAR(run["last_seconds"], 34.95, 0.01);
}

TEST_F(Cli, ADetachedJobCanBeListedWatchedAndFetched) {
  std::string name = Succeed({"factorize", matrix_, "--detach", "--label",
                              "sample=S 1", "--server", address_});
  ASSERT_THAT(name, MatchesRegex("jobs/[0-9a-f]+\n"));
  name.pop_back();
  EXPECT_THAT(Succeed({"watch", name, "--server", address_}),
              ContainsRegex("queued.*running.*amounts of 3.*succeeded"));
  EXPECT_THAT(Succeed({"jobs", "--server", address_}),
              ContainsRegex(name + " +factorize +succeeded .* sample=S 1"));
  Succeed({"fetch", name.substr(5), "--out", out_, "--server", address_});
  EXPECT_THAT(FilesIn(out_),
              ElementsAre("amounts.csv", "peaks.tsv", "report.html",
                          "spectra.csv", "summary.json"));
}

TEST_F(Cli, JobsAndFilesCanBeDeletedToFreeTheDisk) {
  const std::string file = Upload("m.csv", kMatrix);
  const std::string job = RunToEnd(FactorizeJob()).name();
  EXPECT_THAT(
      Succeed({"files", "--server", address_}),
      ContainsRegex("amounts.csv from " + job + ".*" + file + " .* m.csv"));
  Succeed({"delete", job, "--server", address_});
  Succeed({"delete", file, "--server", address_});
  EXPECT_THAT(FilesIn(folder_ / "data/content"), ElementsAre());
}

TEST_F(Cli, EachKindOfFailureHasItsExitCodeAndWritesNothing) {
  const std::string cancelled = Submit(EndlessJob());
  Succeed({"cancel", cancelled, "--server", address_});
  for (const auto& [arguments, code, text] :
       std::vector<std::tuple<std::vector<std::string>, int, std::string>>{
           {{}, 2, "Usage"},
           {{"factorize", matrix_}, 2, "--out is required"},
           {{"factorize", matrix_, "--detach"}, 2, "needs --server"},
           {{"factorize", matrix_, "--rank", "2.5", "--out", out_},
            2,
            "--rank: \"2.5\" is not a whole number"},
           {{"factorize", matrix_, "--solver", "magic", "--out", out_},
            2,
            "one of: hals"},
           {{"factorize", matrix_, "--rank", "4", "--out", out_},
            2,
            "m.csv: rank is 4"},
           {{"jobs"}, 2, "--server is required"},
           {{"factorize", matrix_, "--out", out_, "--server", ""},
            2,
            "the value is empty"},
           {{"factorize", folder_ / "none.csv", "--out", out_},
            3,
            "none.csv: No such file"},
           {{"factorize", matrix_, "--out", matrix_ + "/x"},
            3,
            "not a writable folder"},
           {{"factorize", folder_.Write("spectra.csv", kMatrix), "--out",
             folder_.path()},
            3,
            "would overwrite the input"},
           {{"identify", matrix_, "--library", matrix_, "--out", out_},
            3,
            "but a run (mzML"},
           {{"fetch", "none", "--out", out_, "--server", address_},
            4,
            "no job \"jobs/none\""},
           {{"jobs", "--server", "unix:" + (folder_ / "none").string()},
            5,
            "cannot reach a server"},
           {{"fetch", cancelled, "--out", out_, "--server", address_},
            6,
            "was cancelled"}}) {
    const Outcome outcome = Unmix(arguments);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr(text));
  }
  EXPECT_FALSE(fs::exists(out_));
  EXPECT_EQ(ReadFile(folder_ / "spectra.csv"), kMatrix);
  EXPECT_TRUE(fs::is_empty(temporary_));
}

TEST_F(Cli, APrivateServerCleansUpAfterAKilledClient) {
  Process client = Start({"factorize", matrix_, "--tolerance", "0",
                          "--max-iterations", "2000000000", "--out", out_});
  WaitUntil([&] {
    std::error_code error;
    return !fs::is_empty(temporary_) &&
           !fs::is_empty(fs::directory_iterator(temporary_)->path() / "content",
                         error) &&
           !error;
  });
  client.Signal(SIGKILL);
  EXPECT_EQ(client.Wait(), 128 + SIGKILL);
  WaitUntil([&] { return fs::is_empty(temporary_); });
}

TEST_F(Cli, HelpComesFromTheApiAndFitsATerminal) {
  const std::string help = Succeed({"factorize", "--help"});
  EXPECT_THAT(help, ContainsRegex(
                        "--max-iterations N +Stop after this many iterations"));
  EXPECT_THAT(help, HasSubstr("--server HOST:PORT"));
  EXPECT_THAT(help, ::testing::Not(ContainsRegex("[^\n]{81}")));
}

TEST_F(Cli, TheDemoNamesNearlyAllThatItPlanted) {
  Process demo({UNMIX_SOURCE_DIR "/docs/demo", UNMIX_BIN_DIR, out_});
  EXPECT_EQ(demo.Wait(), 0) << demo.err();
  EXPECT_THAT(demo.out(),
              ContainsRegex("Named (19[0-9]|200) of the 200 planted compounds. "
                            "Wrong names: [0-3]\\."));
}

}  // namespace
}  // namespace unmix::test
