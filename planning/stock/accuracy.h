// The errors that a tool path may have, in mm. With the fine mesh's own, they add up to less than the simulation
// allows.
#pragma once

namespace capp::paths {

inline constexpr double fit = 0.008;      ///< of an arc or a line to the points that it stands for
inline constexpr double roughFit = 0.03;  ///< the same where an allowance is left
inline constexpr double graze = 0.015;    ///< how far a tool may seem to be in the mesh, where it touches the part
inline constexpr double squeeze = 0.004;  ///< lets a cutter into a slot of its own width
inline constexpr double level = 0.003;    ///< heights that differ by less are one
inline constexpr double leastAllowance = 0.12;  ///< less, and roughing would count as forming the face
inline constexpr double leastBite = 0.15;       ///< what must stand over the allowance to be worth roughing again
inline constexpr double finestStair = 0.8;      ///< that roughing leaves on a slope
inline constexpr double levelStep = 0.4;        ///< stairs and holders lie at its multiples, and so share shadows
inline constexpr double breakthrough = 0.5;     ///< below the foot of a wall that ends in the air

inline constexpr double plungeFeedShare = 0.3;  ///< of the feed sideways

}  // namespace capp::paths
