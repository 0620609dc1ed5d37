// core/analysis/memory: the extents of an analysis's inputs and its options
// come in, and the bytes that it takes at its peak go out. A server admits jobs
// by these. The coefficients are fitted to measurements, and `./run bench
// memory` holds the estimates against new ones.

#ifndef UNMIX_CORE_ANALYSIS_MEMORY_MEMORY_ESTIMATE_H_
#define UNMIX_CORE_ANALYSIS_MEMORY_MEMORY_ESTIMATE_H_

#include <cstdint>
#include <vector>

#include "core/analysis/inspect/extent.h"

namespace unmix {

struct BiclusterOptions;
struct ClassifyOptions;
struct NmfOptions;
struct Preprocessing;
struct ResolveOptions;

// To read an input and to hold it.
int64_t MemoryToRead(const Extent& input);

// That of `matrix` once it has been preprocessed, at most.
Extent ExtentAfter(const Preprocessing& preprocessing, Extent matrix);

// What each analysis takes beyond its inputs, on so many `threads`.
double BytesToIdentify(const Extent& run, int threads);
double BytesToResolve(const ResolveOptions& options, Extent input, int threads);
double BytesToFactorize(const NmfOptions& options, bool has_weights,
                        const Extent& matrix, int threads);
double BytesToClassify(const ClassifyOptions& options, const Extent& matrix,
                       int threads);
double BytesToBicluster(const BiclusterOptions& options, const Extent& matrix,
                        int threads);
double BytesToCompare(const Extent& table);
// `earlier` has the size of the earlier job's report as its held bytes and,
// once they are known, its compounds and runs as rows and columns.
double BytesToAnnotate(const Extent& earlier);
double BytesToSimulate(int compounds, double run_seconds, int runs);

// `working_bytes` are one of the above. `main` is the run or the matrix, and
// `others` are the other files.
int64_t MemoryToRun(double working_bytes, const Extent& main,
                    const std::vector<Extent>& others);

struct StudyMemory {
  int64_t BytesFor(int runs_at_once) const {
    return shared_bytes + runs_at_once * bytes_per_run;
  }

  int64_t shared_bytes = 0;
  int64_t bytes_per_run = 0;
};

// For so many `runs`, of which `run` is the largest.
StudyMemory MemoryOfStudy(const Extent& run, int runs,
                          const std::vector<Extent>& others);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_MEMORY_MEMORY_ESTIMATE_H_
