#include <hdf5/serial/hdf5.h>

#include <array>

#include "core/analysis/inspect/extent.h"
#include "core/io/runs/run_reader.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;

// Writes a run of three scans, of which each test adds the intensities.
class Netcdf4 : public ::testing::Test {
 protected:
  Netcdf4() {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
    file_ =
        H5Fcreate((folder_ / "f").c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
    Put("scan_acquisition_time", H5T_IEEE_F64BE, {1, 2, 3});
    const hid_t masses = Put("mass_values", H5T_STD_U16LE, {200, 400, 146});
    const double half = 0.5;
    H5Awrite(Attribute(masses, "scale_factor", H5T_IEEE_F32LE),
             H5T_NATIVE_DOUBLE, &half);
    const hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, H5T_VARIABLE);
    const char* const mode = "Electron Impact";
    H5Awrite(Attribute(file_, "test_ionization_mode", text), text, &mode);
  }

  static hid_t Attribute(hid_t owner, const char* name, hid_t type) {
    return H5Acreate2(owner, name, type, H5Screate(H5S_SCALAR), H5P_DEFAULT,
                      H5P_DEFAULT);
  }

  static hid_t Deflated() {
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    const hsize_t chunk = 2;
    H5Pset_chunk(creation, 1, &chunk);
    H5Pset_shuffle(creation);
    H5Pset_deflate(creation, 1);
    return creation;
  }

  hid_t Declare(const char* name, hid_t type, hid_t creation,
                hsize_t length = 3) const {
    return H5Dcreate2(file_, name, type, H5Screate_simple(1, &length, nullptr),
                      H5P_DEFAULT, creation, H5P_DEFAULT);
  }

  hid_t Put(const char* name, hid_t type, std::array<double, 3> values,
            hid_t creation = H5P_DEFAULT) const {
    const hid_t dataset = Declare(name, type, creation);
    H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
             values.data());
    return dataset;
  }

  std::string Finish() const {
    H5Fclose(file_);
    return ReadFile(folder_ / "f");
  }

  absl::StatusOr<std::vector<Scan>> ScansIn(const std::string& bytes) const {
    Context context;
    std::vector<Scan> scans;
    const auto read =
        ReadScans({folder_.Write("upload", bytes), "run"}, context,
                  [&](Scan scan) { scans.push_back(std::move(scan)); });
    if (!read.ok()) return read.status();
    return scans;
  }

  hid_t file() const { return file_; }
  const TempFolder& folder() const { return folder_; }

 private:
  TempFolder folder_;
  hid_t file_ = -1;
};

TEST_F(Netcdf4, IsReadFromItsCountsAloneAlsoGzippedAndOnTwoThreads) {
  Put("point_count", H5T_STD_I64LE, {2, 0, 1});
  Put("intensity_values", H5T_IEEE_F32LE, {5, 7, 9}, Deflated());
  const std::string bytes = Finish();
  for (const std::string& content : {bytes, Gzipped(bytes)}) {
    const std::vector<Scan> scans = Value(ScansIn(content));
    ASSERT_EQ(scans.size(), 3);
    EXPECT_THAT(scans[0].peaks, ElementsAre(Peak{100, 5}, Peak{200, 7}));
    EXPECT_TRUE(scans[1].peaks.empty());
    EXPECT_THAT(scans[2].peaks, ElementsAre(Peak{73, 9}));
    EXPECT_EQ(scans[2].seconds, 3);
    EXPECT_TRUE(scans[2].electron_impact);
  }
  EXPECT_THAT(TwoThreads().ParallelFor(
                  20,
                  [&](size_t) {
                    EXPECT_EQ(EstimateExtent({folder() / "f", "f"}).peaks, 3);
                  }),
              IsOk());
  EXPECT_THAT(ScansIn(bytes.substr(0, bytes.size() - 9)),
              Fails("MALFORMED_FILE", "cut short"));
}

TEST_F(Netcdf4, CountsWithoutAnIndexMustAddUp) {
  Put("point_count", H5T_STD_I32LE, {1, 0, 1});
  EXPECT_THAT(ScansIn(Finish()),
              Fails("MALFORMED_FILE", "adds up to 2 of its 3"));
}

TEST_F(Netcdf4, UnwrittenValuesAreNotMadeUp) {
  Put("scan_index", H5T_STD_I32LE, {0, 1, 2});
  Declare("intensity_values", H5T_IEEE_F32LE, Deflated());
  EXPECT_THAT(ScansIn(Finish()), Fails("MALFORMED_FILE", "intensity_values"));
}

TEST_F(Netcdf4, AHugeArrayIsRefused) {
  Declare("intensity_values", H5T_IEEE_F32LE, Deflated(), hsize_t{1} << 31);
  EXPECT_THAT(ScansIn(Finish()), Fails("UNSUITABLE_DATA", "over 4 GiB"));
}

TEST_F(Netcdf4, OtherHdf5IsRefused) {
  EXPECT_THAT(ScansIn(Finish()), Fails("WRONG_FILE_KIND", "mzMLb or mz5"));
}

TEST_F(Netcdf4, AnExternalLinkIsNotFollowed) {
  H5Lcreate_external((folder() / "other").c_str(), "x", file(), "scan_index",
                     H5P_DEFAULT, H5P_DEFAULT);
  EXPECT_THAT(ScansIn(Finish()), Fails("UNSUITABLE_DATA", "another file"));
}

TEST_F(Netcdf4, ExternalStorageIsNotRead) {
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_external(creation, folder().Write("other", "twelve bytes").c_str(), 0,
                  12);
  Declare("intensity_values", H5T_IEEE_F32LE, creation);
  EXPECT_THAT(ScansIn(Finish()), Fails("UNSUITABLE_DATA", "another file"));
}

TEST_F(Netcdf4, AVirtualDatasetIsNotRead) {
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  const hsize_t length = 3;
  const hid_t space = H5Screate_simple(1, &length, nullptr);
  H5Pset_virtual(creation, space, (folder() / "other").c_str(), "x", space);
  Declare("intensity_values", H5T_IEEE_F32LE, creation);
  EXPECT_THAT(ScansIn(Finish()), Fails("UNSUITABLE_DATA", "another file"));
}

TEST_F(Netcdf4, NoPluginIsLoaded) {
  const hid_t creation = Deflated();
  H5Pset_filter(creation, 300, H5Z_FLAG_OPTIONAL, 0, nullptr);
  Declare("intensity_values", H5T_IEEE_F32LE, creation);
  EXPECT_THAT(ScansIn(Finish()), Fails("UNSUITABLE_DATA", "plugin"));
}

}  // namespace
}  // namespace unmix::test
