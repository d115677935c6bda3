#include "cli/mesh_record.h"
#include <nlohmann/json.hpp>
#include "recognition/base/text.h"
namespace capp {
bool isMeshFile(const Path& file) { return lowercase(file.extension().string()) == ".stl"; }
Json meshRecord(const Path&, const Path&, double) { throw InputError("not_step", "meshes are not read"); }
Json meshRecord(const Path&, const Part&, const Path&) { throw InputError("not_step", "meshes are not read"); }
}
