// Names spectra after their places in an archive.

#ifndef UNMIX_CORE_IO_SPECTRA_ROW_NAMES_H_
#define UNMIX_CORE_IO_SPECTRA_ROW_NAMES_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix {

// Puts "s2" before "s10".
bool IsNaturallyBefore(absl::string_view a, absl::string_view b);

// Without its extension, nor a ".gz" after that.
std::string WithoutExtension(absl::string_view path);

// The paths without the folders that all begin or end with.
std::vector<std::string> DistinctivePartsOf(
    const std::vector<std::string>& paths);

// Makes them short UTF-8, and adds " (2)" and so on to those that repeat.
void MakeRowNamesUnique(std::vector<std::string>& names);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_ROW_NAMES_H_
