#include "cli/server/archive.h"

#include <zip.h>

#include <memory>
#include <stdexcept>

namespace capp {

std::string zipped(const std::map<std::string, std::string>& members) {
  const auto check = [](bool worked) {
    if (!worked) throw std::runtime_error("cannot make the archive");
  };
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(zip_source_buffer_create(nullptr, 0, 0, nullptr),
                                                                      zip_source_free);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr),
                                                   zip_discard);
  check(archive != nullptr);
  zip_source_keep(buffer.get());
  for (const auto& [name, bytes] : members)
    check(zip_file_add(archive.get(), name.c_str(), zip_source_buffer(archive.get(), bytes.data(), bytes.size(), 0),
                       0) >= 0);
  check(zip_close(archive.release()) == 0);
  zip_stat_t facts;
  check(zip_source_stat(buffer.get(), &facts) == 0 && zip_source_open(buffer.get()) == 0);
  std::string bytes(facts.size, '\0');
  check(zip_source_read(buffer.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
  return bytes;
}

}  // namespace capp
