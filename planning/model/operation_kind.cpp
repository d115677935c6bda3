#include "planning/model/operation_kind.h"

#include <array>

namespace capp {

std::string_view nameOf(OperationKind kind) {
  static constexpr std::array names{
      "face",           "rough_face",    "rough_contour",  "rough_pocket",  "rough_open",   "rough_rest",
      "finish_floor",   "finish_wall",   "finish_contour", "finish_corner", "spring_pass",  "finish_blend",
      "finish_surface", "chamfer",       "undercut",       "back_chamfer",  "spot_drill",   "spot_face",
      "drill",          "peck_drill",    "counterbore",    "countersink",   "chamfer_hole", "rough_bore",
      "helical_mill",   "ream",          "bore",           "tap",           "thread_mill",  "thread",
      "rough_turn",     "finish_turn",   "finish_bore",    "groove",        "inner_groove", "face_groove",
      "thread",         "part_off",      "slit",           "wire_edm",      "sinker_edm",   "broach",
      "cut_gear",       "cut_profile",   "bend",           "grind",         "excavate",     "prepare",
      "deposit",        "stress_relief", "added_step",     "unprogrammed"};
  static_assert(names.size() == static_cast<size_t>(OperationKind::unprogrammed) + 1);
  return names[static_cast<size_t>(kind)];
}

}  // namespace capp
