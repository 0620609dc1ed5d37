#include "server/web/pages.h"

#include <libdeflate.h>

#include <memory>
#include <new>
#include <tuple>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "proto/checksum.h"

namespace unmix::server {
namespace {

// NOLINTBEGIN(modernize-avoid-c-arrays): only the compiler knows the sizes.
constexpr unsigned char kReportScript[] = {
#include "report.js.inc"
};
constexpr unsigned char kReportStyle[] = {
#include "report.css.inc"
};
constexpr unsigned char kConsoleScript[] = {
#include "console.js.inc"
};
constexpr unsigned char kConsoleStyle[] = {
#include "console.css.inc"
};
// NOLINTEND(modernize-avoid-c-arrays)

// Around the name and the data of a part, which has a line of its own.
constexpr absl::string_view kPartStart =
    R"(<script type="text/plain" data-part=")";
constexpr absl::string_view kPartMiddle = "\">";
constexpr absl::string_view kPartEnd = "</script>";

template <typename Bytes>
absl::string_view AsText(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes), sizeof(bytes)};
}

std::string HashSource(absl::string_view text) {
  return absl::StrCat(
      "'sha256-",
      absl::Base64Escape(absl::HexStringToBytes(wire::Sha256Of(text))), "'");
}

// A page, in two halves with room for data between them.
struct Shell {
  Shell(absl::string_view script, absl::string_view style,
        absl::string_view more_policy)
      : policy(absl::StrCat(
            "default-src 'none'; script-src ", HashSource(script),
            "; style-src ", HashSource(style),
            "; img-src data:; base-uri 'none'; form-action 'none'; "
            "require-trusted-types-for 'script'; trusted-types 'none'",
            more_policy)),
        head(absl::StrCat(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta http-equiv=\"Content-Security-Policy\" content=\"",
            policy,
            "\">\n<meta name=\"viewport\" content=\"width=device-width\">\n"
            "<title>Unmix</title>\n<link rel=\"icon\" "
            "href=\"data:,\">\n<style>",
            style,
            "</style>\n<body>\n<noscript>This page needs JavaScript. Save it, "
            "and open it in a browser.</noscript>\n")),
        tail(absl::StrCat("<script>", script, "</script>\n")) {}

  std::string policy;
  std::string head;
  std::string tail;
};

std::string Deflate(const std::string& text) {
  // Higher levels save a tenth, in three times the time.
  constexpr int kLevel = 2;
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)>
      compressor(libdeflate_alloc_compressor(kLevel),
                 libdeflate_free_compressor);
  if (compressor == nullptr) throw std::bad_alloc();
  std::string bytes(
      libdeflate_zlib_compress_bound(compressor.get(), text.size()), '\0');
  bytes.resize(libdeflate_zlib_compress(
      compressor.get(), text.data(), text.size(), bytes.data(), bytes.size()));
  return bytes;
}

}  // namespace

ReportPart::ReportPart(std::string part_name, const std::string& json)
    : name(std::move(part_name)), packed(absl::Base64Escape(Deflate(json))) {}

std::optional<ReportPart> ReportPart::InLine(absl::string_view line) {
  if (!absl::ConsumePrefix(&line, kPartStart) ||
      !absl::ConsumeSuffix(&line, kPartEnd))
    return std::nullopt;
  ReportPart part;
  std::tie(part.name, part.packed) = std::pair<std::string, std::string>(
      absl::StrSplit(line, absl::MaxSplits(kPartMiddle, 1)));
  return part;
}

std::string ReportPart::Unpacked() const {
  std::string bytes;
  if (!absl::Base64Unescape(packed, &bytes)) return "";
  const std::unique_ptr<libdeflate_decompressor,
                        void (*)(libdeflate_decompressor*)>
      decompressor(libdeflate_alloc_decompressor(),
                   libdeflate_free_decompressor);
  if (decompressor == nullptr) throw std::bad_alloc();
  // The format does not say how long the text is.
  for (std::string text(8 * bytes.size() + 1, '\0');;
       text.resize(2 * text.size())) {
    size_t size = 0;
    const libdeflate_result result = libdeflate_zlib_decompress(
        decompressor.get(), bytes.data(), bytes.size(), text.data(),
        text.size(), &size);
    if (result == LIBDEFLATE_INSUFFICIENT_SPACE) continue;
    text.resize(result == LIBDEFLATE_SUCCESS ? size : 0);
    return text;
  }
}

void WriteReportPage(const std::vector<ReportPart>& parts, std::ostream& out) {
  static const auto* const kShell =
      new Shell(AsText(kReportScript), AsText(kReportStyle), "");
  out << kShell->head;
  for (const ReportPart& part : parts)
    out << kPartStart << part.name << kPartMiddle << part.packed << kPartEnd
        << "\n";
  out << kShell->tail;
}

const ConsolePage& ConsolePage::Get() {
  static const auto* const kPage = [] {
    const Shell shell(AsText(kConsoleScript), AsText(kConsoleStyle),
                      "; connect-src 'self'");
    // Only a header can say who may frame a page.
    return new ConsolePage{shell.head + shell.tail,
                           shell.policy + "; frame-ancestors 'none'"};
  }();
  return *kPage;
}

}  // namespace unmix::server
