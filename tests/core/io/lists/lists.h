#ifndef UNMIX_TESTS_CORE_IO_LISTS_LISTS_H_
#define UNMIX_TESTS_CORE_IO_LISTS_LISTS_H_

#include <string>
#include <vector>

#include "core/base/context.h"
#include "tests/support/files.h"

namespace unmix::test {

// What a reader of short lists makes of `content`, as the file list.txt.
template <typename Reader>
auto ReadList(Reader reader, const std::string& content,
              std::vector<std::string>* warnings = nullptr) {
  const TempFolder folder;
  Context context;
  std::vector<std::string> ignored;
  return reader({folder.Write("f", content), "list.txt"}, context,
                warnings != nullptr ? *warnings : ignored);
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_IO_LISTS_LISTS_H_
