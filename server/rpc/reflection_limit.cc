#include "server/rpc/reflection_limit.h"

#include <atomic>
#include <utility>

#include "absl/strings/match.h"
#include "grpcpp/server_context.h"

namespace unmix::server {
namespace {

namespace hooks = grpc::experimental;

// Lives as long as its stream.
class CountedStream : public hooks::Interceptor {
 public:
  CountedStream(grpc::ServerContextBase& call,
                std::shared_ptr<std::atomic<int>> open)
      : call_(call), open_(std::move(open)), excess_(++*open_ > kMaxStreams) {}
  ~CountedStream() override { --*open_; }

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    if (excess_ &&
        batch->QueryInterceptionHookPoint(
            hooks::InterceptionHookPoints::POST_RECV_INITIAL_METADATA))
      call_.TryCancel();
    batch->Proceed();
  }

 private:
  // Far more than tools open at once, and few threads for anyone to take.
  static constexpr int kMaxStreams = 32;

  grpc::ServerContextBase& call_;
  const std::shared_ptr<std::atomic<int>> open_;
  const bool excess_;
};

class ReflectionLimit : public hooks::ServerInterceptorFactoryInterface {
 public:
  hooks::Interceptor* CreateServerInterceptor(
      hooks::ServerRpcInfo* info) override {
    if (!absl::StartsWith(info->method(), "/grpc.reflection.")) return nullptr;
    return new CountedStream(*info->server_context(), open_);
  }

 private:
  const std::shared_ptr<std::atomic<int>> open_ =
      std::make_shared<std::atomic<int>>();
};

}  // namespace

std::unique_ptr<hooks::ServerInterceptorFactoryInterface> NewReflectionLimit() {
  return std::make_unique<ReflectionLimit>();
}

}  // namespace unmix::server
