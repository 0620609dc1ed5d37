#include "core/io/runs/hdf5_arrays.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/child_process.h"
#include "core/io/limits.h"
#include "core/io/runs/hdf5_library.h"

namespace unmix {
namespace {

enum class Hdf5Fault : int64_t { kNone, kElsewhere, kPlugin, kTooLarge };

// What the child writes before each array's bytes. Names are places in the
// request, from 1; 0 is none.
struct Hdf5Record {
  Hdf5Fault fault = Hdf5Fault::kNone;
  size_t dataset = 0;
  size_t attribute = 0;
  int64_t kind = 0;
  size_t width = 0;
  size_t length = 0;
  size_t size = 0;
};

// The child's side. Its handles are few, and end with the process. Each method
// returns false if the file is damaged.
class Hdf5Extractor {
 public:
  Hdf5Extractor(const Hdf5Library& library, const Hdf5Request& request,
                ChildOutput output)
      : h5_(library), request_(request), output_(output) {}

  bool Extract(std::string& image) {
    if (h5_.H5open() < 0 || h5_.H5PLset_loading_state(0) < 0) return false;
    h5_.H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const hid_t file = OpenImage(image);
    if (file < 0 || !SendAttributes(file, 0)) return false;
    for (size_t i = 1; i <= request_.datasets.size(); ++i) {
      if (!SendDataset(file, i)) return false;
    }
    return true;
  }

 private:
  hid_t OpenImage(std::string& image) const {
    // These lend it the image, of which it would otherwise make two copies.
    H5FD_file_image_callbacks_t lend = {
        [](size_t, H5FD_file_image_op_t, void* lent) { return lent; },
        [](void* to, const void*, size_t, H5FD_file_image_op_t, void*) {
          return to;
        },
        [](void*, size_t, H5FD_file_image_op_t, void*) -> void* {
          return nullptr;
        },
        [](void*, H5FD_file_image_op_t, void*) { return 0; },
        [](void* lent) { return lent; },
        [](void*) { return 0; },
        image.data()};
    const hid_t access = h5_.H5Pcreate(h5_.FileAccessClass());
    if (h5_.H5Pset_fapl_core(access, 1, false) < 0 ||
        h5_.H5Pset_file_image_callbacks(access, &lend) < 0 ||
        h5_.H5Pset_file_image(access, image.data(), image.size()) < 0)
      return -1;
    // The macro H5F_ACC_RDONLY would call the library by its linked name.
    constexpr unsigned kReadOnly = 0;
    return h5_.H5Fopen("image", kReadOnly, access);
  }

  void Send(const Hdf5Record& record) const {
    output_({reinterpret_cast<const char*>(&record), sizeof(record)});
  }

  bool Refuse(Hdf5Fault fault, size_t dataset) const {
    Send({fault, dataset});
    return true;
  }

  // Notes the type in `record`, and gives the one to read it as. Negative if
  // it is no plain number.
  hid_t NoteNumberType(hid_t stored, Hdf5Record& record) const {
    const H5T_class_t kind = h5_.H5Tget_class(stored);
    if (kind != H5T_INTEGER && kind != H5T_FLOAT) return -1;
    const hid_t native = h5_.H5Tget_native_type(stored, H5T_DIR_ASCEND);
    record.kind = 'i';
    if (kind == H5T_FLOAT) {
      record.kind = 'f';
    } else if (h5_.H5Tget_sign(native) == H5T_SGN_NONE) {
      record.kind = 'u';
    }
    record.width = h5_.H5Tget_size(native);
    return record.width > 0 && record.width <= sizeof(double) ? native : -1;
  }

  bool SendAttribute(hid_t attribute, Hdf5Record record) const {
    // HDF5's own limit for an ordinary attribute.
    constexpr size_t kMaxTextBytes = 1 << 16;
    const hid_t type = h5_.H5Aget_type(attribute);
    const hssize_t count =
        h5_.H5Sget_simple_extent_npoints(h5_.H5Aget_space(attribute));
    if (type < 0 || count != 1) return type >= 0 && count >= 0;
    std::string bytes;
    record.kind = 'c';
    record.width = 1;
    if (h5_.H5Tget_class(type) != H5T_STRING) {
      const hid_t native = NoteNumberType(type, record);
      bytes.resize(sizeof(double));
      if (native < 0 || h5_.H5Aread(attribute, native, bytes.data()) < 0)
        return false;
      bytes.resize(record.width);
    } else if (h5_.H5Tis_variable_str(type) > 0) {
      char* text = nullptr;
      if (h5_.H5Aread(attribute, type, &text) < 0) return false;
      if (text != nullptr) bytes.assign(text, strnlen(text, kMaxTextBytes));
    } else {
      if (h5_.H5Tget_size(type) > kMaxTextBytes) return false;
      bytes.resize(h5_.H5Tget_size(type));
      if (h5_.H5Aread(attribute, type, bytes.data()) < 0) return false;
    }
    record.size = bytes.size();
    Send(record);
    output_(bytes);
    return true;
  }

  bool SendAttributes(hid_t owner, size_t dataset) const {
    for (size_t i = 1; i <= request_.attributes.size(); ++i) {
      const char* const name = request_.attributes[i - 1];
      const htri_t exists = h5_.H5Aexists(owner, name);
      if (exists < 0 ||
          (exists > 0 && !SendAttribute(h5_.H5Aopen(owner, name, H5P_DEFAULT),
                                        {.dataset = dataset, .attribute = i})))
        return false;
    }
    return true;
  }

  Hdf5Fault FaultOfStorage(hid_t creation) const {
    if (h5_.H5Pget_layout(creation) == H5D_VIRTUAL ||
        h5_.H5Pget_external_count(creation) > 0)
      return Hdf5Fault::kElsewhere;
    for (int i = 0; i < h5_.H5Pget_nfilters(creation); ++i) {
      if (h5_.H5Zfilter_avail(h5_.H5Pget_filter2(
              creation, i, nullptr, nullptr, nullptr, 0, nullptr, nullptr)) <=
          0)
        return Hdf5Fault::kPlugin;
    }
    return Hdf5Fault::kNone;
  }

  bool SendDataset(hid_t file, size_t index) {
    const char* const name = request_.datasets[index - 1];
    const htri_t exists = h5_.H5Lexists(file, name, H5P_DEFAULT);
    if (exists <= 0) return exists == 0;
    // Only a link that is a path has a value, and netCDF writes none.
    if (h5_.H5Lget_val(file, name, nullptr, 0, H5P_DEFAULT) >= 0)
      return Refuse(Hdf5Fault::kElsewhere, index);
    const hid_t dataset = h5_.H5Dopen2(file, name, H5P_DEFAULT);
    const hid_t creation = h5_.H5Dget_create_plist(dataset);
    if (creation < 0) return false;
    if (const Hdf5Fault fault = FaultOfStorage(creation);
        fault != Hdf5Fault::kNone)
      return Refuse(fault, index);
    const hid_t space = h5_.H5Dget_space(dataset);
    Hdf5Record record = {.dataset = index};
    const hid_t type = NoteNumberType(h5_.H5Dget_type(dataset), record);
    if (type < 0 || h5_.H5Sget_simple_extent_ndims(space) != 1)
      return space >= 0;
    record.length = h5_.H5Sget_simple_extent_npoints(space);
    if (record.length > room_ / record.width)
      return Refuse(Hdf5Fault::kTooLarge, index);
    room_ -= record.length * record.width;

    // The library would make up the values that were never written.
    hsize_t chunk = 1;
    hsize_t chunks = 0;
    if (h5_.H5Pget_layout(creation) != H5D_CHUNKED) {
      chunks = h5_.H5Dget_storage_size(dataset) > 0 ? record.length : 0;
    } else if (h5_.H5Pget_chunk(creation, 1, &chunk) != 1 || chunk == 0 ||
               h5_.H5Dget_num_chunks(dataset, space, &chunks) < 0) {
      return false;
    }
    const hsize_t written =
        request_.with_values ? std::min<hsize_t>(record.length, chunk * chunks)
                             : 0;
    record.size = written * record.width;
    Send(record);
    return SendValues(dataset, space, type, written, chunk) &&
           SendAttributes(dataset, index) && h5_.H5Dclose(dataset) >= 0;
  }

  bool SendValues(hid_t dataset, hid_t space, hid_t type, hsize_t length,
                  hsize_t chunk) const {
    // Values. The library takes kilobytes for each chunk of a read, and a
    // chunk may hold a single value.
    constexpr hsize_t kValuesPerRead = 1 << 12;
    const hsize_t step = chunk * std::max<hsize_t>(1, kValuesPerRead / chunk);
    std::string bytes;
    for (hsize_t first = 0; first < length; first += step) {
      const hsize_t count = std::min(step, length - first);
      bytes.assign(count * h5_.H5Tget_size(type), '\0');
      const hid_t part = h5_.H5Screate_simple(1, &count, nullptr);
      if (h5_.H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr,
                                  &count, nullptr) < 0 ||
          h5_.H5Dread(dataset, type, part, space, H5P_DEFAULT, bytes.data()) <
              0)
        return false;
      h5_.H5Sclose(part);
      output_(bytes);
    }
    return true;
  }

  const Hdf5Library& h5_;
  const Hdf5Request& request_;
  ChildOutput output_;
  size_t room_ = kMaxHeldFileBytes;
};

absl::Status Hdf5FaultError(Hdf5Fault fault, absl::string_view dataset) {
  if (fault == Hdf5Fault::kTooLarge)
    return UnsuitableDataError(absl::StrCat("its arrays hold over ",
                                            kMaxHeldFileBytes >> 30,
                                            " GiB. Save the run as mzML."));
  return UnsuitableDataError(absl::StrCat(
      dataset,
      fault == Hdf5Fault::kPlugin
          ? " is compressed by a plugin, and none is ever loaded"
          : " is a link or lies in another file, and none is ever opened",
      ". Convert the run with nccopy -k classic."));
}

ChildLimits Hdf5LimitsFor(size_t image_bytes) {
  // The library's caches, and a few copies of a chunk that inflates twentyfold.
  constexpr size_t kBaseMemoryBytes = size_t{256} << 20;
  constexpr size_t kMemoryPerByte = 64;
  // A tenth of the speed for chunks of one value, the slowest sound layout.
  constexpr size_t kBytesPerSecond = 500'000;
  constexpr int kBaseSeconds = 3;
  // Room for the attributes.
  constexpr size_t kSpareBytes = size_t{16} << 20;
  return {kBaseMemoryBytes +
              std::min(kMemoryPerByte * image_bytes, kMaxHeldFileBytes),
          kMaxHeldFileBytes + kSpareBytes,
          kBaseSeconds + static_cast<int>(image_bytes / kBytesPerSecond)};
}

}  // namespace

absl::StatusOr<Hdf5Arrays> ReadHdf5Arrays(std::string image,
                                          const Hdf5Request& request,
                                          const Context& context) {
  const absl::StatusOr<Hdf5Library>& library = LoadHdf5();
  UNMIX_RETURN_IF_ERROR(library.status());
  const auto extract = [&](ChildOutput output) {
    return Hdf5Extractor(*library, request, output).Extract(image);
  };
  UNMIX_ASSIGN_OR_RETURN(
      std::optional<std::string> output,
      RunInChild(Hdf5LimitsFor(image.size()), context, extract));
  const absl::Status damaged = MalformedFileError(
      "the HDF5 file is damaged or cut short. Copy or export it again.");
  if (!output) return damaged;
  Hdf5Arrays read = {{}, *std::move(output)};
  // Damage may have led the child astray, so its records are checked too.
  for (size_t at = 0; at < read.bytes.size();) {
    Hdf5Record record;
    if (read.bytes.size() - at < sizeof(record)) return damaged;
    std::memcpy(&record, &read.bytes[at], sizeof(record));
    at += sizeof(record);
    if (record.dataset > request.datasets.size() ||
        record.attribute > request.attributes.size() ||
        record.size > read.bytes.size() - at ||
        record.length > kMaxHeldFileBytes)
      return damaged;
    const char* const dataset =
        record.dataset == 0 ? "" : request.datasets[record.dataset - 1];
    if (record.fault != Hdf5Fault::kNone)
      return Hdf5FaultError(record.fault, dataset);
    read.arrays.push_back(
        {dataset,
         record.attribute == 0 ? "" : request.attributes[record.attribute - 1],
         {static_cast<char>(record.kind), record.width},
         record.length,
         at,
         record.size});
    at += record.size;
  }
  return read;
}

}  // namespace unmix
