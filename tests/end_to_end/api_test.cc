#include <csignal>
#include <random>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/impl/codegen/client_unary_call.h"
#include "proto/comments.h"
#include "proto/json.h"
#include "tests/end_to_end/fixture.h"
#include "unmix/v1/jobs.grpc.pb.h"

namespace unmix::test {
namespace {

using google::protobuf::Empty;
using google::protobuf::FieldDescriptor;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class Api : public WithServer {
 protected:
  // With gRPC's default limits, as a stock client has them.
  std::shared_ptr<grpc::Channel> channel_ =
      grpc::CreateChannel(address_, grpc::InsecureChannelCredentials());
};

std::string RandomBytes(size_t size) {
  std::mt19937 random(1);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

TEST_F(Api, AFileOfManyChunksComesBackWholeAndIsSentOnce) {
  const std::string content = RandomBytes(9'000'001);
  int chunks = 0;
  const v1::File file = Value(
      client().Upload(folder_.Write("a", content), [&](double) { ++chunks; }));
  EXPECT_EQ(chunks, 9);
  EXPECT_TRUE(ContentOf(file) == content);
  const v1::File twin = Value(
      client().Upload(folder_.Write("b", content), [&](double) { ++chunks; }));
  EXPECT_EQ(chunks, 9);
  EXPECT_EQ(Value(client().ListFiles({})).files(0).name(), twin.name());
  ASSERT_THAT(client().DeleteFile(file.name()), IsOk());
  EXPECT_TRUE(ContentOf(twin) == content);
}

TEST_F(Api, AnUploadSurvivesTheServersDeath) {
  const std::string content = RandomBytes(20'000'000);
  bool killed = false;
  const v1::File file =
      Value(client().Upload(folder_.Write("a", content), [&](double fraction) {
        if (fraction < 0.5 || std::exchange(killed, true)) return;
        StopServer(SIGKILL);
        StartServer();
      }));
  EXPECT_TRUE(killed);
  EXPECT_TRUE(ContentOf(file) == content);
}

TEST_F(Api, ADamagedDownloadNeverAppears) {
  v1::Job job = RunToEnd(FactorizeJob());
  job.mutable_exports(2)->set_sha256(std::string(64, '0'));
  EXPECT_TRUE(absl::IsDataLoss(client().DownloadExports(job, folder_ / "out")));
  job.mutable_exports(0)->set_display_name("../escape");
  EXPECT_TRUE(absl::IsInternal(client().DownloadExports(job, folder_ / "out")));
  EXPECT_THAT(FilesIn(folder_ / "out"), IsEmpty());
}

TEST_F(Api, RefusesABadRequestBeforeMakingAJob) {
  const std::string run = Upload("r.mzML", "<mzML></mzML>");
  const std::string empty = Upload("empty.msp", "");
  const auto identify = [&](const std::vector<std::string>& runs,
                            const std::string& library) {
    v1::Job job;
    job.mutable_identify()->mutable_runs()->Add(runs.begin(), runs.end());
    job.mutable_identify()->add_libraries(library);
    return client().CreateJob(job);
  };
  EXPECT_THAT(identify({run}, empty),
              Fails("WRONG_FILE_KIND", "empty.msp: the file is empty"));
  EXPECT_THAT(identify({run}, run),
              Fails("WRONG_FILE_KIND",
                    "r.mzML: the file is an mzML run, but a library"));
  EXPECT_THAT(identify({"files/none"}, run),
              Fails("FILE_NOT_FOUND", "files/none"));
  EXPECT_THAT(identify({}, run), Fails("INVALID_REQUEST", "needs a run"));
  EXPECT_THAT(identify({run, empty}, run),
              Fails("WRONG_FILE_KIND", "skip_unreadable_runs"));
  EXPECT_THAT(client().CreateJob({}), Fails("INVALID_REQUEST", "no analysis"));

  v1::Job ragged = FactorizeJob();
  ragged.mutable_factorize()->mutable_matrix()->add_values(1);
  EXPECT_THAT(client().CreateJob(ragged),
              Fails("INVALID_REQUEST", "6 x 8 and has 49 values"));
  v1::Job from_the_future = FactorizeJob();
  v1::FactorizeOptions::GetReflection()
      ->MutableUnknownFields(
          from_the_future.mutable_factorize()->mutable_options())
      ->AddVarint(999, 1);
  EXPECT_THAT(client().CreateJob(from_the_future),
              Fails("NOT_SUPPORTED", "does not know"));
  EXPECT_THAT(Value(client().ListJobs({})).jobs(), IsEmpty());
}

TEST_F(Api, AnUnknownJobIsNotFoundInAStandardStatus) {
  EXPECT_THAT(client().Wait("jobs/none"), Fails("JOB_NOT_FOUND", "jobs/none"));
  EXPECT_THAT(client().CancelJob("jobs/none"),
              Fails("JOB_NOT_FOUND", "jobs/none"));
  EXPECT_THAT(client().DeleteJob("jobs/none"),
              Fails("JOB_NOT_FOUND", "jobs/none"));
  grpc::ClientContext call;
  v1::GetJobRequest request;
  request.set_name(std::string(100'000, 'x'));
  v1::Job job;
  const grpc::Status status =
      v1::JobService::NewStub(channel_)->GetJob(&call, request, &job);
  EXPECT_EQ(status.error_code(), grpc::StatusCode::NOT_FOUND);
  EXPECT_THAT(status.error_details(),
              AllOf(HasSubstr("type.googleapis.com/google.rpc.ErrorInfo"),
                    HasSubstr("JOB_NOT_FOUND")));
}

// The wrapper messages have the wire format of the health service's own.
TEST_F(Api, AnswersHealthChecks) {
  for (const char* service : {"", "unmix.v1.JobService"}) {
    google::protobuf::StringValue request;
    request.set_value(service);
    google::protobuf::Int32Value status;
    grpc::ClientContext call;
    const grpc::Status checked = grpc::internal::BlockingUnaryCall(
        channel_.get(),
        {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
        &call, request, &status);
    ASSERT_TRUE(checked.ok());
    EXPECT_EQ(status.value(), 1) << "SERVING";
  }
}

TEST_F(Api, ListsItsServicesByReflection) {
  grpc::ClientContext call;
  const std::unique_ptr<grpc::ClientReaderWriter<Empty, Empty>> stream(
      grpc::internal::ClientReaderWriterFactory<Empty, Empty>::Create(
          channel_.get(),
          {"/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
           grpc::internal::RpcMethod::BIDI_STREAMING},
          &call));
  constexpr int kListServices = 7;
  Empty message;
  Empty::GetReflection()->MutableUnknownFields(&message)->AddLengthDelimited(
      kListServices, "*");
  stream->Write(message);
  stream->WritesDone();
  ASSERT_TRUE(stream->Read(&message));
  EXPECT_THAT(message.SerializeAsString(),
              AllOf(HasSubstr("unmix.v1.FileService"),
                    HasSubstr("unmix.v1.JobService")));
  EXPECT_TRUE(stream->Finish().ok());
}

TEST_F(Api, EveryExportAgreesWithTheStream) {
  const v1::Job job = RunToEnd(IdentifyJob());
  std::map<std::string, int64_t> lines = {{"compounds.tsv", 1},
                                          {"candidates.tsv", 1},
                                          {"ions.tsv", 1},
                                          {"profiles.tsv", 1}};
  std::vector<int> streamed_peaks;
  for (const v1::JobEvent& event : Events(job.name())) {
    for (const v1::Compound& compound : event.compounds().compounds()) {
      ++lines["compounds.tsv"];
      lines["candidates.tsv"] += compound.candidates_size();
      lines["ions.tsv"] += compound.ions_size();
      lines["profiles.tsv"] += compound.profile().seconds_size();
      streamed_peaks.push_back(compound.ms2().mz_size());
      EXPECT_EQ(compound.has_q_value(), compound.has_match());
    }
  }
  for (const auto& [name, count] : lines) {
    EXPECT_GT(count, 10) << name;
    EXPECT_EQ(std::ranges::count(ContentOf(ExportOf(job, name)), '\n'), count)
        << name;
  }
  std::vector<int> written_peaks;
  std::istringstream spectra(ContentOf(ExportOf(job, "spectra.msp")));
  for (std::string line; std::getline(spectra, line);) {
    if (line.starts_with("Name: ")) written_peaks.push_back(0);
    if (!line.empty() && std::isdigit(line[0]) != 0) ++written_peaks.back();
  }
  EXPECT_EQ(written_peaks, streamed_peaks);
}

// The core holds the defaults. The API's comments, and so --help, repeat them.
void ExpectDocumentedDefaults(const google::protobuf::Message& resolved,
                              const FieldDescriptor* chosen = nullptr) {
  const google::protobuf::Reflection& values = *resolved.GetReflection();
  for (int i = 0; i < resolved.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor* field = resolved.GetDescriptor()->field(i);
    SCOPED_TRACE(field->full_name());
    // It does not apply to this run.
    if (!values.HasField(resolved, field)) continue;
    if (field->cpp_type() == FieldDescriptor::CPPTYPE_BOOL) {
      EXPECT_FALSE(values.GetBool(resolved, field));
      continue;
    }
    const std::string comment = wire::CommentOf(*field);
    if (absl::StrContains(comment, "unless given") || field == chosen) continue;
    const std::string value =
        field->enum_type() != nullptr
            ? wire::PlainName(*values.GetEnum(resolved, field))
        : field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE
            ? absl::StrCat(values.GetDouble(resolved, field))
            : absl::StrCat(values.GetInt32(resolved, field));
    EXPECT_THAT(comment, ::testing::EndsWith("Default: " + value + "."));
  }
}

TEST_F(Api, TheDocumentedDefaultsAreThoseThatRun) {
  ExpectDocumentedDefaults(
      RunToEnd(IdentifyJob()).summary().identify().options());
  ExpectDocumentedDefaults(
      Value(client().ListJobs({})).jobs(1).summary().simulate().options());
  v1::Job without_options = FactorizeJob();
  without_options.mutable_factorize()->clear_options();
  ExpectDocumentedDefaults(
      RunToEnd(without_options).summary().factorize().options());
  const auto* options = v1::FactorizeOptions::descriptor();
  for (int solver = 1; solver <= v1::Solver_MAX; ++solver) {
    v1::Job job = FactorizeJob();
    job.mutable_factorize()->mutable_options()->set_solver(
        static_cast<v1::Solver>(solver));
    const v1::FactorizeOptions ran =
        RunToEnd(job).summary().factorize().options();
    EXPECT_EQ(ran.solver(), solver);
    ExpectDocumentedDefaults(ran, options->FindFieldByName("solver"));
  }
  v1::Job other;
  *other.mutable_classify()->mutable_matrix() =
      FactorizeJob().factorize().matrix();
  ExpectDocumentedDefaults(RunToEnd(other).summary().classify().options());
  *other.mutable_bicluster()->mutable_matrix() =
      FactorizeJob().factorize().matrix();
  ExpectDocumentedDefaults(RunToEnd(other).summary().bicluster().options());
  other.mutable_resolve()->add_files(IdentifyJob().identify().runs(0));
  ExpectDocumentedDefaults(RunToEnd(other).summary().resolve().options());
  v1::Job by_pca = FactorizeJob();
  by_pca.mutable_factorize()->mutable_options()->set_rank_method(
      v1::RANK_METHOD_PCA_VARIANCE);
  ExpectDocumentedDefaults(RunToEnd(by_pca).summary().factorize().options(),
                           options->FindFieldByName("rank_method"));
}

TEST_F(Api, ASecondServerDoesNotTakeASocket) {
  const std::string socket = "unix:" + (folder_ / "socket").string();
  const Process first(
      {kUnmixd, "--listen", socket, "--data-dir", folder_ / "first"});
  WaitUntil([&] { return !first.out().empty(); });
  EXPECT_EQ(
      Process({kUnmixd, "--listen", socket, "--data-dir", folder_ / "second"})
          .Wait(),
      1);
  EXPECT_THAT(client::Client(socket).ListJobs({}), IsOk());
}

TEST_F(Api, ASecondServerTakesNeitherThePortNorTheFolder) {
  Process same_port(
      {kUnmixd, "--listen", address_, "--data-dir", folder_ / "other"});
  EXPECT_EQ(same_port.Wait(), 1);
  EXPECT_THAT(same_port.err(), HasSubstr("cannot listen on " + address_));
  Process same_folder(
      {kUnmixd, "--listen", "127.0.0.1:0", "--data-dir", folder_ / "data"});
  EXPECT_EQ(same_folder.Wait(), 1);
  EXPECT_THAT(same_folder.err(), HasSubstr("another unmixd"));
}

}  // namespace
}  // namespace unmix::test
