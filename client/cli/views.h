// How the commands show events, lists and files to people.

#ifndef UNMIX_CLIENT_CLI_VIEWS_H_
#define UNMIX_CLIENT_CLI_VIEWS_H_

#include <string>
#include <vector>

#include "unmix/v1/files.pb.h"
#include "unmix/v1/jobs.pb.h"
#include "unmix/v1/users.pb.h"

namespace unmix::cli {

// One line, or "" for a kind of event that this release does not know.
std::string FormatEvent(const v1::JobEvent& event);

std::string FormatList(const std::vector<v1::Job>& jobs);
std::string FormatList(const std::vector<v1::File>& files);

std::string FormatUser(const v1::User& user);

std::string FormatFileSummary(const v1::FileSummary& summary);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_VIEWS_H_
