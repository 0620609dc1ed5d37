// The labelled records of JCAMP-DX, in which Bruker writes its parameters too.

#ifndef UNMIX_CORE_IO_SPECTRA_JCAMP_RECORDS_H_
#define UNMIX_CORE_IO_SPECTRA_JCAMP_RECORDS_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace unmix {

struct JcampRecord {
  // A NormalKey(), after a "$" if it is a maker's own.
  std::string label;
  // All up to the next record, with its comments and line ends.
  absl::string_view value;
  // Where it begins, from 1.
  int64_t line = 0;
};

// Removes the first line of `text`, and gives it without its comment.
absl::string_view TakeJcampLine(absl::string_view& text);

class JcampScanner {
 public:
  explicit JcampScanner(absl::string_view text);

  std::optional<JcampRecord> Next();

 private:
  void SkipToRecord();

  absl::string_view rest_;
  int64_t line_ = 1;
};

// The last value of each label. It points into the text.
class JcampFields {
 public:
  void Set(const JcampRecord& record);

  // On one line, without comments. Empty if there is none.
  std::string Text(const std::string& label) const;
  std::optional<double> Number(const std::string& label) const;
  // Of a list that is parted by commas.
  std::string Item(const std::string& label, size_t index) const;

 private:
  std::map<std::string, absl::string_view> values_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_JCAMP_RECORDS_H_
