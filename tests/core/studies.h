// Small studies of simulated runs.

#ifndef UNMIX_TESTS_CORE_STUDIES_H_
#define UNMIX_TESTS_CORE_STUDIES_H_

#include <cmath>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/analysis/study/study.h"
#include "core/io/runs/mzml_writer.h"
#include "tests/core/runs.h"
#include "tests/support/files.h"

namespace unmix::test {

class FolderOfTasks : public TaskStore {
 public:
  std::filesystem::path PathOf(const std::string& name) const override {
    return folder_ / name;
  }

  absl::Status Put(
      const std::string& name,
      absl::FunctionRef<absl::Status(std::ostream&)> write) override {
    std::ostringstream out;
    absl::Status status = write(out);
    if (!status.ok()) return status;
    folder_.Write(name, out.str());
    ++puts_;
    return status;
  }

  int puts() const { return puts_; }

  std::vector<std::string> Contents() const {
    std::vector<std::string> contents;
    for (const std::string& name : FilesIn(folder_.path()))
      contents.push_back(ReadFile(folder_ / name));
    return contents;
  }

 private:
  TempFolder folder_;
  std::atomic<int> puts_ = 0;
};

class StudyTest : public testing::Test {
 protected:
  StudyRun& AddFile(const std::string& content) {
    const std::string name = absl::StrCat("run", runs_.size());
    return runs_.emplace_back(
        StudyRun{{name, ""}, {folder_.Write(name, content), name + ".mzML"}});
  }

  StudyRun& Add(const std::vector<Scan>& scans) {
    std::ostringstream out;
    WriteMzml(scans, out);
    return AddFile(out.str());
  }

  // Each run has its own noise.
  std::vector<Scan> RecordNext(const std::vector<Analyte>& analytes,
                               double seconds = 60) const {
    Context context;
    return Value(
        RecordRun(analytes, instrument_, seconds, runs_.size() + 1, context));
  }

  // What the next run of a study of 40 compounds in 60 seconds holds.
  std::vector<Analyte> Crowd(uint64_t seed = 3) const {
    return Value(PlantCompounds({40, 60, seed, instrument_,
                                 static_cast<int>(runs_.size())}))
        .analytes;
  }

  // The same in every run, and none between 25 and 35 seconds.
  static std::vector<Analyte> WithBystanders(std::vector<Analyte> analytes) {
    for (int i = 0; i < 12; ++i)
      analytes.push_back(Eluting(8 + 2.5 * i + (i < 6 ? 0 : 16), 111.1 + 33 * i,
                                 1e6, {{60.1 + i, 0.2}}));
    return analytes;
  }

  absl::StatusOr<StudyResult> Finish(
      std::span<const Library* const> libraries = {}) const {
    FolderOfTasks store;
    Context context;
    return Study(runs_, libraries, options_, store).Finish(context);
  }

  TempFolder folder_;
  SimulatedInstrument instrument_;
  std::vector<StudyRun> runs_;
  StudyOptions options_;
};

inline const std::vector<Compound>& CompoundsOf(const StudyResult& result) {
  return *std::visit([](const auto& analysis) { return &analysis.compounds; },
                     result.analysis);
}

inline const AreaRow& AreasOf(const StudyResult& result,
                              const Compound& compound) {
  return result.areas.rows.at(compound.area_row.value());
}

inline const std::vector<std::string>& WarningsOf(const StudyResult& result) {
  return *std::visit([](const auto& analysis) { return &analysis.warnings; },
                     result.analysis);
}

inline std::vector<const Compound*> CompoundsAt(const StudyResult& result,
                                                double mz) {
  std::vector<const Compound*> found;
  for (const Compound& compound : CompoundsOf(result)) {
    if (std::abs(compound.mz - mz) < 0.003) found.push_back(&compound);
  }
  return found;
}

inline const Compound& TheCompoundAt(const StudyResult& result, double mz) {
  const std::vector<const Compound*> found = CompoundsAt(result, mz);
  EXPECT_EQ(found.size(), 1) << mz;
  return *found.at(0);
}

inline std::vector<Presence> PresencesOf(const StudyResult& result,
                                         const Compound& compound) {
  std::vector<Presence> presences;
  for (const Measurement& one : AreasOf(result, compound).measurements)
    presences.push_back(one.presence);
  return presences;
}

inline std::vector<std::optional<Misfit>> MisfitsOf(const StudyResult& result) {
  std::vector<std::optional<Misfit>> misfits;
  for (const RunReport& run : result.runs) misfits.push_back(run.misfit);
  return misfits;
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_STUDIES_H_
