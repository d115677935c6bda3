// Who may ask: by the Host header, the Origin header and the token.
#pragma once

#include "cli/server/reply.h"
#include "cli/server/serve.h"

namespace capp {

class Guard {
 public:
  /// Throws InputError for an address beyond loopback with no token, and for a weak token.
  explicit Guard(const ServeOptions& options);

  /// These throw a Refusal.
  void checkSite(const httplib::Request& request) const;
  void checkToken(const httplib::Request& request) const;
  /// Lets a browser that has shown the token follow plain links.
  void setCookie(httplib::Response& response) const;

 private:
  bool knows(const std::string& hostHeader) const;

  std::vector<std::string> names_;
  bool isOnLoopback_;
  std::string token_;
};

}  // namespace capp
