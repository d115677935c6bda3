// The part to a few microns, for tool moves and their simulation. Recognition and the estimate use a coarser mesh.
#pragma once

#include "recognition/brep/part.h"

namespace capp {

/// How far the fine mesh may lie from the true surface, in mm.
inline constexpr double fineDeflection = 0.006;

/// The mesh of one of the file's faces. Its triangles share their corners.
struct Patch {
  struct Node {
    Vec3 point, normal;
    Vec2 parameters;
  };
  FaceId face;
  std::vector<Node> nodes;
  std::vector<std::array<unsigned, 3>> triangles;  ///< anticlockwise seen from outside
};

/// A point of the exact surface, which stands for some area round it.
struct SkinPoint {
  Vec3 point, normal;
  FaceId face;
  double area = 0;
};

struct FineMesh {
  std::vector<Patch> patches;
  std::vector<SkinPoint> skin;
};

FineMesh fineMeshOf(const Part& part);
std::vector<Triangle> trianglesOf(const FineMesh& mesh);

}  // namespace capp
