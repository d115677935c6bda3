// The estimator's page and the description of the routes, compiled in. They hold nothing of the shop's.
#pragma once

#include <httplib.h>

namespace capp {

/// False, and no reply, for any other path.
bool replyWithAsset(const std::string& path, httplib::Response& response);

}  // namespace capp
