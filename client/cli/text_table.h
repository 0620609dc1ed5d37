#ifndef UNMIX_CLIENT_CLI_TEXT_TABLE_H_
#define UNMIX_CLIENT_CLI_TEXT_TABLE_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix::cli {

// `text` made printable and cut to `max_characters`, with "..." if it was
// longer.
std::string Shortened(absl::string_view text, size_t max_characters);

// Rows in aligned columns. `alignment` has an 'l' or an 'r' for each column.
std::string FormatTable(absl::string_view alignment,
                        const std::vector<std::vector<std::string>>& rows);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_TEXT_TABLE_H_
