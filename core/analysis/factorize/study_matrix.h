// Blanks and QCs are no samples. In a clustering they would make clusters of
// their own, and hide those of the samples.

#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_STUDY_MATRIX_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_STUDY_MATRIX_H_

#include <string>
#include <vector>

#include "core/analysis/factorize/factorize.h"
#include "core/base/labels.h"

namespace unmix {

// `samples` has one for each row. Takes the blanks, and the columns that they
// hold, out of both, and moves the QCs to their end. Returns the number of
// those. If too little would be left, it does nothing but warn.
size_t SetAsideBlanksAndQcs(Table& matrix, std::vector<StudySample>& samples,
                            std::vector<std::string>& warnings);

// Takes the last `count` rows out of `matrix`.
Table TakeLastRows(size_t count, Table& matrix);

// Adds the amounts of `rows`, which had no part in the fit. They come on top of
// `background`.
void AddProjectedRows(Table rows, double background, FactorTables& factors,
                      Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_STUDY_MATRIX_H_
