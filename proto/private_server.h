// How a client and the `unmixd --private` that it starts work together.
//
// The server makes a temporary folder, listens on a socket in it, and prints
// the folder's path and a zero byte. When its standard input closes, as it does
// however the client dies, it removes the folder and exits.

#ifndef UNMIX_PROTO_PRIVATE_SERVER_H_
#define UNMIX_PROTO_PRIVATE_SERVER_H_

#include <string>

namespace unmix::wire {

inline constexpr char kPrivateFlag[] = "--private";

// The socket's address, given an open descriptor of the folder. Going through
// /proc keeps it within a socket's 108 bytes, however long the folder's path.
inline std::string PrivateAddress(int folder_descriptor) {
  return "unix:/proc/self/fd/" + std::to_string(folder_descriptor) + "/socket";
}

}  // namespace unmix::wire

#endif  // UNMIX_PROTO_PRIVATE_SERVER_H_
