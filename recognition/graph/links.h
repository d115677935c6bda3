#pragma once

#include "recognition/graph/graph.h"

namespace capp {

/// Links faces that touch, and a bounded number that do not but are coplanar, coaxial or facing: those join the
/// pieces of a cut feature. `seen` lists the faces that each face's normals hit.
void addLinks(const Part& part, const PerFace<FaceList>& seen, Graph& graph);

}  // namespace capp
