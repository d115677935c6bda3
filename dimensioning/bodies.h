// Bodies that are no profile swept along an axis, and are known by their shape alone.
#pragma once

#include "dimensioning/extractors.h"

namespace capp {

/// Of a bent sheet: its flats as stock, each bend as a round and an inner fillet, and its cut edge as one contour.
std::vector<Feature> sheetFeatures(const Part& part);
/// Ribs and gussets with a sloping top, each as a boss; where the slope is short, as an extrusion.
std::vector<Feature> slopingRibs(const Part& part);
/// Faces of any slope under one flat top, measured at their foot.
std::optional<Feature> bossWithSlopes(const Part& part, const FaceList& faces);

}  // namespace capp
