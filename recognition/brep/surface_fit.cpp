// Finds the analytic surface behind a spline. Every normal of a surface of revolution meets its axis, which is a
// linear condition on the axis's Pluecker coordinates; the profile about that axis is then a line or a circle.
#include <Eigen/Eigenvalues>

#include "recognition/brep/surface.h"

namespace capp {
namespace {

using Points = std::vector<SurfacePoint>;
using Matrix = Eigen::Matrix3d;
using Vector = Eigen::Vector3d;
constexpr double fitNormalAngle = radians(0.5);

Vector toEigen(const Vec3& v) { return {v.x, v.y, v.z}; }
Vec3 fromEigen(const Vector& v) { return {v.x(), v.y(), v.z()}; }
Vector leastDirection(const Matrix& matrix) {
  return Eigen::SelfAdjointEigenSolver<Matrix>(matrix).eigenvectors().col(0);
}

Matrix pseudoInverse(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  Vector values = solver.eigenvalues();
  const double negligible = values.z() * 1e-11;
  for (double& value : values) value = value > negligible ? 1 / value : 0;
  return solver.eigenvectors() * values.asDiagonal() * solver.eigenvectors().transpose();
}

Vec3 centreOf(const Points& points) {
  Vec3 sum;
  for (const auto& sample : points) sum += sample.point;
  return sum / static_cast<double>(points.size());
}

std::optional<Surface> ifItFits(Surface surface, const Points& points) {
  if (!surface.is(SurfaceKind::plane))
    surface.concave = dot(surface.nearest(points[0].point).normal, points[0].normal) < 0;
  for (const auto& sample : points) {
    const SurfacePoint nearest = surface.nearest(sample.point);
    const bool close = length(nearest.point - sample.point) < lengthTolerance &&
                       dot(nearest.normal, sample.normal) > std::cos(fitNormalAngle);
    if (!close) return std::nullopt;
  }
  return surface;
}

struct Circle {
  Vec2 centre;
  double radius;
};

Circle fitCircle(const std::vector<Vec2>& points) {
  Vec2 mean;
  for (const Vec2 point : points) mean = mean + point * (1.0 / static_cast<double>(points.size()));
  Matrix normal = Matrix::Zero();
  Vector right = Vector::Zero();
  for (const Vec2 point : points) {
    const Vec2 offset = point - mean;
    const Vector row(2 * offset.x, 2 * offset.y, 1);
    normal += row * row.transpose();
    right += row * dot(offset, offset);
  }
  const Vector answer = pseudoInverse(normal) * right;
  const Vec2 centre{answer.x(), answer.y()};
  return {mean + centre, std::sqrt(std::max(0.0, answer.z() + dot(centre, centre)))};
}

std::optional<Surface> fitPlane(const Points& points) {
  Vec3 normal;
  for (const auto& sample : points) normal += sample.normal;
  return ifItFits({.kind = SurfaceKind::plane, .origin = centreOf(points), .axis = unit(normal)}, points);
}

std::optional<Surface> fitCylinder(const Points& points) {
  Matrix spread = Matrix::Zero();
  for (const auto& sample : points) spread += toEigen(sample.normal) * toEigen(sample.normal).transpose();
  Frame frame = Frame::around(fromEigen(leastDirection(spread)));
  frame.origin = centreOf(points);
  std::vector<Vec2> section;
  for (const auto& sample : points) section.push_back(flat(frame.local(sample.point)));
  const Circle circle = fitCircle(section);
  return ifItFits({.kind = SurfaceKind::cylinder,
                   .origin = frame.world(lifted(circle.centre, 0)),
                   .axis = frame.axes[2],
                   .radius = circle.radius},
                  points);
}

std::optional<Surface> fitSphere(const Points& points) {
  Matrix normal = Matrix::Zero();
  Vector right = Vector::Zero();
  for (const auto& sample : points) {
    const Matrix away = Matrix::Identity() - toEigen(sample.normal) * toEigen(sample.normal).transpose();
    normal += away;
    right += away * toEigen(sample.point);
  }
  const Vec3 centre = fromEigen(pseudoInverse(normal) * right);
  return ifItFits({.kind = SurfaceKind::sphere, .origin = centre, .radius = length(points[0].point - centre)}, points);
}

Axis fitAxis(const Points& points) {
  const Vec3 centre = centreOf(points);
  Matrix moments = Matrix::Zero(), mixed = Matrix::Zero(), normals = Matrix::Zero();
  for (const auto& sample : points) {
    const Vector moment = toEigen(cross(sample.point - centre, sample.normal)), normal = toEigen(sample.normal);
    moments += moment * moment.transpose();
    mixed += normal * moment.transpose();
    normals += normal * normal.transpose();
  }
  const Matrix toMoment = -pseudoInverse(normals) * mixed;
  const Vector direction = leastDirection(moments + mixed.transpose() * toMoment);
  return {centre + cross(fromEigen(direction), fromEigen(toMoment * direction)), fromEigen(direction)};
}

std::optional<Surface> fitConeOrTorus(const Points& points) {
  const Axis axis = fitAxis(points);
  std::vector<Vec2> profile;  // radius, height
  for (const auto& sample : points) profile.push_back({axis.distanceTo(sample.point), axis.heightOf(sample.point)});
  const auto [narrow, wide] = std::ranges::minmax(profile, {}, &Vec2::x);
  if (const Vec2 run = wide - narrow; run.x > lengthTolerance) {
    const Surface cone{.kind = SurfaceKind::cone,
                       .origin = axis.at(narrow.y - narrow.x * run.y / run.x),
                       .axis = run.y > 0 ? axis.direction : -axis.direction,
                       .halfAngle = std::atan2(run.x, std::abs(run.y))};
    if (auto fitted = ifItFits(cone, points)) return fitted;
  }
  const Circle tube = fitCircle(profile);
  return ifItFits({.kind = SurfaceKind::torus,
                   .origin = axis.at(tube.centre.y),
                   .axis = axis.direction,
                   .radius = tube.radius,
                   .ringRadius = tube.centre.x},
                  points);
}

}  // namespace

std::optional<Surface> fitSurface(const Points& points) {
  constexpr size_t fewestPoints = 12;
  if (points.size() < fewestPoints) return std::nullopt;
  for (const auto fit : {fitPlane, fitCylinder, fitSphere, fitConeOrTorus})
    if (auto surface = fit(points)) return surface;
  return std::nullopt;
}

}  // namespace capp
