#include "core/io/runs/netcdf_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"

namespace unmix {
namespace {

absl::Status DamagedNetcdfError(absl::string_view problem) {
  return MalformedFileError(
      absl::StrCat("the netCDF file is damaged or cut short: ", problem,
                   ". Copy or export it again."));
}

uint64_t PaddedToFour(uint64_t bytes) { return (bytes + 3) / 4 * 4; }

// netCDF's default fill values, which stand where nothing was written. Those of
// bytes and unsigned shorts are passed over, as a full detector gives them too.
double UsualFillOf(NumberType type) {
  if (type.kind == 'f') return 9.969209968386869e36;
  if (type.bytes == 8) return type.kind == 'u' ? 0x1p64 : -0x1p63;
  if (type.bytes == 4) return type.kind == 'u' ? 4294967295.0 : -2147483647.0;
  return -32767;
}

}  // namespace

// Follows the grammar in the netCDF User's Guide, "File Format Specifications".
// After a fault every count is zero.
class NetcdfFile::HeaderParser {
 public:
  explicit HeaderParser(NetcdfFile& file) : file_(file), rest_(file.bytes_) {}

  bool Parse() {
    has_long_offsets_ = absl::StartsWith(rest_, "CDF\x02");
    if (!has_long_offsets_ && !absl::StartsWith(rest_, "CDF\x01")) return false;
    Take(4);
    records_ = Count(file_.bytes_.size());
    for (uint64_t i = ListLength(); i > 0 && ok_; --i) {
      Name();
      dimensions_.push_back(Count(UINT32_MAX));
    }
    file_.variables_[""].attributes = TakeAttributes();
    for (uint64_t i = ListLength(); i > 0 && ok_; --i) TakeVariable();
    return ok_;
  }

 private:
  // Far beyond any ANDI-MS file, so that a damaged header fails at once.
  static constexpr uint64_t kMaxEntries = 8192;
  static constexpr uint64_t kMaxNameBytes = 256;
  static constexpr uint64_t kMaxDimensions = 8;

  absl::string_view Take(uint64_t bytes) {
    ok_ = ok_ && PaddedToFour(bytes) <= rest_.size();
    if (!ok_) return "";
    const absl::string_view taken = rest_.substr(0, bytes);
    rest_.remove_prefix(PaddedToFour(bytes));
    return taken;
  }

  uint64_t Count(uint64_t most) {
    uint64_t count = 0;
    for (const char byte : Take(4))
      count = 256 * count + static_cast<unsigned char>(byte);
    ok_ = ok_ && count <= most;
    return ok_ ? count : 0;
  }

  uint64_t ListLength() {
    Take(4);
    return Count(kMaxEntries);
  }

  std::string Name() { return std::string(Take(Count(kMaxNameBytes))); }

  NumberType Type() {
    // Byte, char, short, int, float and double.
    constexpr std::array<NumberType, 7> kTypes = {{{},
                                                   {'i', 1, true},
                                                   {'c', 1, true},
                                                   {'i', 2, true},
                                                   {'i', 4, true},
                                                   {'f', 4, true},
                                                   {'f', 8, true}}};
    const NumberType type = kTypes[Count(kTypes.size() - 1)];
    ok_ = ok_ && type.bytes > 0;
    return type;
  }

  Attributes TakeAttributes() {
    Attributes attributes;
    for (uint64_t i = ListLength(); i > 0 && ok_; --i) {
      Attribute& attribute = attributes[Name()];
      attribute.type = Type();
      attribute.bytes =
          std::string(Take(attribute.type.bytes * Count(UINT32_MAX)));
    }
    return attributes;
  }

  void TakeVariable() {
    const std::string name = Name();
    Variable variable;
    const uint64_t rank = Count(kMaxDimensions);
    // In one record, if it is in records.
    double cells = 1;
    for (uint64_t i = 0; i < rank && ok_; ++i) {
      const uint64_t index = Count(UINT32_MAX);
      ok_ = ok_ && index < dimensions_.size();
      const uint64_t length = ok_ ? dimensions_[index] : 0;
      if (length == 0) variable.is_in_records = true;
      if (length > 0) cells *= static_cast<double>(length);
      if (rank == 1) variable.length = length == 0 ? records_ : length;
    }
    variable.attributes = TakeAttributes();
    variable.type = Type();
    const double bytes = cells * static_cast<double>(variable.type.bytes);
    // The stated size is redundant, and some writers get it wrong.
    Take(4);
    if (has_long_offsets_) Count(0);
    variable.begin = Count(file_.bytes_.size());
    ok_ = ok_ && bytes <= static_cast<double>(file_.bytes_.size());
    if (!ok_) return;
    if (variable.is_in_records) {
      // Only a variable that is alone in the records has no padding.
      const auto own = static_cast<uint64_t>(bytes);
      uint64_t& all = file_.record_bytes_;
      all = all == 0 ? own : PaddedToFour(all) + PaddedToFour(own);
    }
    file_.variables_.emplace(name, std::move(variable));
  }

  NetcdfFile& file_;
  absl::string_view rest_;
  bool has_long_offsets_ = false;
  uint64_t records_ = 0;
  // Their lengths; 0 for that of the records.
  std::vector<uint64_t> dimensions_;
  bool ok_ = true;
};

double NetcdfFile::Variable::Number(const std::string& attribute,
                                    double otherwise) const {
  std::vector<double> values;
  if (const auto found = attributes.find(attribute); found != attributes.end())
    AppendNumbers(found->second.bytes, found->second.type, values);
  // Writers also put 0 for a number that they do not use.
  return values.size() == 1 && values[0] != 0 && values[0] != kAndiNotGiven
             ? values[0]
             : otherwise;
}

absl::StatusOr<NetcdfFile> NetcdfFile::Open(std::string bytes) {
  NetcdfFile file;
  file.bytes_ = std::move(bytes);
  if (!HeaderParser(file).Parse())
    return DamagedNetcdfError("its header declares what it cannot hold");
  return file;
}

NetcdfFile::NetcdfFile(Hdf5Arrays read) : bytes_(std::move(read.bytes)) {
  for (const Hdf5Arrays::Array& array : read.arrays) {
    Variable& variable = variables_[array.dataset];
    if (!array.attribute.empty()) {
      variable.attributes[array.attribute] = {
          array.type, bytes_.substr(array.begin, array.size)};
      continue;
    }
    variable.type = array.type;
    variable.length = array.length;
    variable.begin = array.begin;
    variable.written_bytes = array.size;
  }
}

const NetcdfFile::Variable* NetcdfFile::Find(absl::string_view name) const {
  const auto found = variables_.find(std::string(name));
  return found == variables_.end() ? nullptr : &found->second;
}

std::optional<size_t> NetcdfFile::LengthOf(absl::string_view variable) const {
  const Variable* found = Find(variable);
  return found == nullptr ? std::nullopt : found->length;
}

absl::StatusOr<std::vector<double>> NetcdfFile::Read(absl::string_view variable,
                                                     size_t first,
                                                     size_t count) const {
  const Variable* found = Find(variable);
  if (found == nullptr || !found->length || !found->type.IsKnown() ||
      first > *found->length || count > *found->length - first)
    return DamagedNetcdfError(
        absl::StrCat(variable, " is missing or too short"));
  std::vector<double> values;
  if (count == 0) return values;
  const size_t size = found->type.bytes;
  const uint64_t stride = found->is_in_records ? record_bytes_ : size;
  const uint64_t room =
      std::min<uint64_t>(bytes_.size() - found->begin, found->written_bytes);
  if (room < size || first + count - 1 > (room - size) / stride)
    return DamagedNetcdfError(absl::StrCat(variable, ": it ends too soon"));
  std::string packed;
  for (size_t i = first; i < first + count; ++i)
    packed.append(bytes_, found->begin + i * stride, size);
  NumberType type = found->type;
  const bool is_unsigned =
      type.kind == 'i' &&
      absl::StartsWith(TextAttribute(variable, "_Unsigned"), "true");
  if (is_unsigned) type.kind = 'u';
  AppendNumbers(packed, type, values);

  if (std::ranges::count(
          values, found->Number("_FillValue", UsualFillOf(found->type))) > 0)
    return DamagedNetcdfError(
        absl::StrCat(variable, " was not written to its end"));

  const double factor = found->Number("scale_factor", 1);
  const double offset = found->Number("add_offset", 0);
  for (double& value : values) {
    value = value * factor + offset;
    if (!std::isfinite(value))
      return DamagedNetcdfError(
          absl::StrCat(variable, " holds a number that is not finite"));
  }
  return values;
}

std::string NetcdfFile::TextAttribute(absl::string_view variable,
                                      absl::string_view name) const {
  const Variable* owner = Find(variable);
  if (owner == nullptr) return "";
  const auto found = owner->attributes.find(std::string(name));
  return found != owner->attributes.end() && found->second.type.kind == 'c'
             ? found->second.bytes
             : "";
}

}  // namespace unmix
