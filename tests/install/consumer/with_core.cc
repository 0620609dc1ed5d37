// with_core RUN LIBRARY: prints the name of each compound that has one.

#include <unmix/core.h>

#include <iostream>

int main(int /*argc*/, char** argv) {
  const absl::StatusOr<unmix::core::Identification> found =
      unmix::core::Identify(argv[1], {argv[2]});
  if (!found.ok()) {
    std::cerr << found.status() << '\n';
    return 1;
  }
  for (const unmix::core::Compound& compound : found->compounds) {
    if (!compound.candidates.empty())
      std::cout << compound.candidates.front().name << '\n';
  }
}
