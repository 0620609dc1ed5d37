#include "server/http/gateway.h"

#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/http/body_budget.h"
#include "server/http/json_mapping.h"
#include "server/http/origin.h"

namespace unmix::server {
namespace {

using google::protobuf::Message;

// gRPC's limit, and room for the same as text.
constexpr size_t kMaxMessageBytes = 4 << 20;
constexpr size_t kMaxJsonBytes = 16 << 20;
// Of all bodies together, so one user can send two of the largest at once.
constexpr size_t kBodyBudgetBytes = 4 * kMaxJsonBytes;
// Such a body is no more than its connection holds anyway.
constexpr size_t kSmallBodyBytes = 64 << 10;

absl::Status TooLargeError() {
  return ApiError(v1::INVALID_REQUEST,
                  "the request is too large. Upload a matrix of over 500,000 "
                  "cells as a file.");
}

class Exchange : public HttpExchange {
 public:
  Exchange(const GatewayHost& host, BodyBudget& budget, HttpRequest http)
      : host_(host), http_(std::move(http)) {
    status_ = CatchExceptions([&] { return Begin(); });
    if (call_ != nullptr) share_.emplace(budget, call_->user().name);
  }

  bool refused() const override { return !status_.ok(); }

  void Receive(absl::string_view piece) override {
    // As large as a chunk over gRPC, so that an upload takes few writes.
    constexpr size_t kChunkBytes = 1 << 20;
    if (!status_.ok()) return;
    body_.append(piece.data(), piece.size());
    const bool has_room = body_.size() <= kSmallBodyBytes || !share_ ||
                          share_->Resize(body_.size());
    if (upload_ != nullptr && (body_.size() >= kChunkBytes || !has_room)) {
      status_ = CatchExceptions([&] { return PassOnChunk(); });
    } else if (!has_room) {
      status_ = ApiError(v1::TOO_MANY_CALLS,
                         "too many large requests are arriving at once. Send "
                         "this one again when some have ended.");
    }
    if (body_.size() > (route_->body == nullptr && upload_ == nullptr
                            ? 1024
                            : kMaxJsonBytes)) {
      status_ = route_->body != nullptr ? TooLargeError()
                                        : ApiError(v1::INVALID_REQUEST,
                                                   "this route takes no body.");
    }
    if (!status_.ok()) DropBody();
  }

  HttpResponse Respond() override {
    HttpResponse response;
    if (status_.ok()) {
      status_ = CatchExceptions([&]() -> absl::Status {
        UNMIX_ASSIGN_OR_RETURN(response,
                               upload_ != nullptr ? FinishUpload() : Serve());
        return absl::OkStatus();
      });
    }
    upload_.reset();
    if (!status_.ok()) response = ErrorResponse(status_);
    if (call_ != nullptr && !response.more) call_->End(status_);
    // No response is for any page but our own, which has a policy of its own.
    response.headers.insert(response.headers.end(),
                            {{"Cache-Control", "no-store"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"Cross-Origin-Resource-Policy", "same-origin"}});
    if (!status_.ok() || route_->kind != Route::Kind::kPage)
      response.headers.emplace_back(
          "Content-Security-Policy",
          "default-src 'none'; frame-ancestors 'none'");
    return response;
  }

 private:
  // All that can be done before the body, of which a stranger's is never held.
  absl::Status Begin() {
    UNMIX_ASSIGN_OR_RETURN(const RouteMatch match, MatchRoute(http_));
    route_ = match.route;
    if (!route_->needs_authentication) return absl::OkStatus();
    UNMIX_ASSIGN_OR_RETURN(
        call_, host_.gate.Admit({"http", route_->operation, route_->is_stream(),
                                 http_.peer, http_.Header("authorization"),
                                 http_.certificate_name, http_.has_left,
                                 CheckOrigin()}));
    if (route_->rpc == nullptr) return absl::OkStatus();
    UNMIX_RETURN_IF_ERROR(ReadTarget(match.name));
    if (route_->kind != Route::Kind::kUpload) return absl::OkStatus();
    if (absl::StartsWithIgnoreCase(http_.Header("content-type"),
                                   "multipart/")) {
      return ApiError(v1::INVALID_REQUEST,
                      "the body must be the file's own bytes, not a form. With "
                      "curl, use --upload-file.");
    }
    if (const std::string range = http_.Header("content-range");
        !range.empty()) {
      // As `curl -C` resumes: "bytes FIRST-LAST/SIZE".
      const absl::string_view span = absl::StripPrefix(range, "bytes ");
      UNMIX_RETURN_IF_ERROR(AtPlace(
          "Content-Range",
          SetFromText(
              *route_->rpc->input_type()->FindFieldByName("offset_bytes"),
              std::string(span.substr(0, span.find('-'))), *request_)));
    }
    upload_ = host_.handlers.UploadFile(*call_);
    // An empty chunk finds a wrong name or offset before the body is sent.
    return PassOnChunk();
  }

  absl::Status CheckOrigin() const {
    UNMIX_RETURN_IF_ERROR(CheckSameOrigin(http_));
    UNMIX_ASSIGN_OR_RETURN(const bool authenticates,
                           host_.tokens.RequiresAuthentication());
    return authenticates ? absl::OkStatus()
                         : CheckKnownHost(http_, host_.host_names);
  }

  // Makes the request from the path and the query.
  absl::Status ReadTarget(const std::string& name) {
    const google::protobuf::Descriptor& type = *route_->rpc->input_type();
    request_.reset(google::protobuf::MessageFactory::generated_factory()
                       ->GetPrototype(&type)
                       ->New());
    if (!name.empty())
      UNMIX_RETURN_IF_ERROR(
          SetFromText(*type.FindFieldByName("name"), name, *request_));
    call_->NoteResource(*request_);
    for (const auto& [key, value] : http_.query) {
      const auto* field = type.FindFieldByName(key);
      if (field == nullptr || !route_->IsInQuery(*field)) {
        return ApiError(
            v1::INVALID_REQUEST,
            absl::StrCat("this route has no parameter ", Quoted(key),
                         ". /openapi.json lists them."));
      }
      UNMIX_RETURN_IF_ERROR(SetFromText(*field, value, *request_));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<HttpResponse> Serve() {
    if (route_->body != nullptr && !body_.empty()) {
      // A form on another site could send any other type without asking.
      if (!absl::StartsWithIgnoreCase(http_.Header("content-type"),
                                      "application/json")) {
        return ApiError(
            v1::INVALID_REQUEST,
            "the body must be JSON, with \"Content-Type: application/json\".");
      }
      UNMIX_RETURN_IF_ERROR(ParseJson(
          std::exchange(body_, {}), *request_->GetReflection()->MutableMessage(
                                        request_.get(), route_->body)));
      if (request_->ByteSizeLong() > kMaxMessageBytes) return TooLargeError();
    }
    return route_->serve({host_, http_, call_.get(), request_.get()});
  }

  absl::Status PassOnChunk() {
    auto& chunk = static_cast<v1::UploadFileRequest&>(*request_);
    chunk.mutable_data()->swap(body_);
    absl::Status status = upload_->Add(chunk);
    chunk.set_offset_bytes(chunk.offset_bytes() + std::ssize(chunk.data()));
    chunk.mutable_data()->swap(body_);
    DropBody();
    return status;
  }

  void DropBody() {
    std::string().swap(body_);
    if (share_) share_->Resize(0);
  }

  absl::StatusOr<HttpResponse> FinishUpload() {
    if (!body_.empty()) UNMIX_RETURN_IF_ERROR(PassOnChunk());
    UNMIX_ASSIGN_OR_RETURN(const v1::File file, upload_->Finish());
    return JsonResponse(PrintJson(file));
  }

  const GatewayHost& host_;
  const HttpRequest http_;
  absl::Status status_;
  const Route* route_ = nullptr;
  std::unique_ptr<Call> call_;
  std::unique_ptr<Message> request_;
  std::unique_ptr<Upload> upload_;
  // What has not been passed on yet.
  std::string body_;
  std::optional<BodyBudget::Share> share_;
};

}  // namespace

HttpHandler NewGateway(GatewayHost host) {
  return [host = std::move(host), budget = std::make_shared<BodyBudget>(
                                      kBodyBudgetBytes)](HttpRequest request) {
    return std::make_unique<Exchange>(host, *budget, std::move(request));
  };
}

}  // namespace unmix::server
