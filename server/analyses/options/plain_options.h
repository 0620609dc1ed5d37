// server/analyses/options: the options of a request come in and the core's go
// out, and the other way round for the summary.
//
// The macros here copy an option of one name from the message `given` to the
// struct `options`, or from there to the message `out`.

#ifndef UNMIX_SERVER_ANALYSES_OPTIONS_PLAIN_OPTIONS_H_
#define UNMIX_SERVER_ANALYSES_OPTIONS_PLAIN_OPTIONS_H_

#include <optional>

#include "core/base/status_macros.h"
#include "server/analyses/options/enums.h"

// For numbers and truth values.
#define UNMIX_READ_OPTION(name) \
  if (given.has_##name()) options.name = given.name()
#define UNMIX_WRITE_OPTION(name) \
  if (const std::optional value = options.name) out.set_##name(*value)

// For enums. Reading returns from the caller if the value is unknown.
#define UNMIX_READ_CHOICE(name, Core, Api)                                    \
  if (given.name() != 0) {                                                    \
    UNMIX_ASSIGN_OR_RETURN(options.name,                                      \
                           ToCore<Core>(#name, given.name(), v1::Api##_MAX)); \
  }
#define UNMIX_WRITE_CHOICE(name)                \
  if (const std::optional value = options.name) \
  out.set_##name(ToApi<decltype(out.name())>(*value))

#endif  // UNMIX_SERVER_ANALYSES_OPTIONS_PLAIN_OPTIONS_H_
