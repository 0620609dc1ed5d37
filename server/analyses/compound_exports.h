// The exports of identify, made from its events so that they cannot disagree.

#ifndef UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_
#define UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_

#include <ostream>
#include <vector>

#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

void WriteCompoundsTsv(const std::vector<v1::JobEvent>& events,
                       std::ostream& out);

void WriteSpectraMsp(const std::vector<v1::JobEvent>& events,
                     std::ostream& out);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_
