// Curves on faces along which a tool is to touch them: the level lines of a height, a parameter or a direction.
#pragma once

#include <functional>

#include "recognition/brep/fine_mesh.h"

namespace capp {

using ContactCurve = std::vector<SurfacePoint>;
/// How far apart the curves on a face may lie, along its surface.
using Spacing = std::function<double(FaceId)>;

/// Curves that cover the patches, in groups that hang together; in each group, level by level from the top. Waterlines
/// run on from face to face. A face on which they would crowd gets its own flow lines, or a raster.
using CurveLevels = std::vector<std::vector<ContactCurve>>;
std::vector<CurveLevels> coveringCurves(const std::vector<Patch>& patches, const Spacing& spacing);

/// With the material on its right.
std::vector<ContactCurve> waterlinesAt(const std::vector<const Patch*>& patches, double height);

/// With points added, so that no step is longer than `step`, and a tool that stands `offset` off turns smoothly.
ContactCurve refined(const ContactCurve& curve, double step, double offset);

}  // namespace capp
