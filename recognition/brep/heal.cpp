#include "recognition/brep/heal.h"

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Tool.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeFix_Face.hxx>
#include <ShapeFix_Shape.hxx>
#include <ShapeFix_Solid.hxx>
#include <ShapeFix_Wire.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Solid.hxx>
#include <unordered_map>

namespace capp {
namespace {

constexpr double healingPrecision = 1e-6, widestHealedGap = 1, sewingGap = 0.02;

template <class Successor>
std::vector<KernelFace> followed(const std::vector<KernelFace>& faces, const Successor& successor) {
  std::vector<KernelFace> after;
  for (const KernelFace& face : faces)
    for (TopExp_Explorer pieces(successor(face.face), TopAbs_FACE); pieces.More(); pieces.Next())
      after.push_back({TopoDS::Face(pieces.Current()), face.entity});
  return after;
}

}  // namespace

KernelSolid withNumbers(const TopoDS_Shape& shape, const std::vector<KernelFace>& known) {
  std::unordered_map<const void*, EntityId> numbers;
  int spare = 0;
  for (const KernelFace& face : known) {
    numbers.emplace(face.face.TShape().get(), face.entity);
    spare = std::max(spare, face.entity.value);
  }
  KernelSolid solid = numbered(shape);
  for (KernelFace& face : solid.faces) {
    const auto found = numbers.find(face.face.TShape().get());
    face.entity = found != numbers.end() ? found->second : EntityId(++spare);
  }
  return solid;
}

KernelSolid healed(const KernelSolid& solid, Healing healing) {
  const TopoDS_Shape home = solid.shape.Located({});
  ShapeFix_Shape fixer(home);
  fixer.SetPrecision(healingPrecision);
  fixer.SetMaxTolerance(widestHealedGap);
  fixer.FixSolidTool()->CreateOpenSolidMode() = true;
  if (healing == Healing::light) {
    fixer.FixSolidTool()->FixShellOrientationMode() = 0;
    fixer.FixWireTool()->FixSelfIntersectionMode() = 0;
    fixer.FixFaceTool()->FixIntersectingWiresMode() = 0;
    fixer.FixFaceTool()->FixOrientationMode() = 0;
  }
  fixer.Perform();
  const auto faces = followed(withNumbers(home, solid.faces).faces,
                              [&](const TopoDS_Shape& face) { return fixer.Context()->Apply(face); });
  return withNumbers(fixer.Shape().Moved(solid.shape.Location()), faces);
}

std::vector<KernelSolid> sewn(const std::vector<KernelFace>& faces) {
  BRepBuilderAPI_Sewing sewing(sewingGap);
  std::vector<KernelFace> loose;
  for (const KernelFace& face : faces) append(loose, healed({face.face, {face}}, Healing::full).faces);
  for (const KernelFace& face : loose) sewing.Add(face.face);
  sewing.Perform();
  const auto after =
      followed(loose, [&](const TopoDS_Shape& face) { return sewing.ModifiedSubShape(sewing.Modified(face)); });
  std::vector<KernelSolid> solids;
  for (TopExp_Explorer shells(sewing.SewedShape(), TopAbs_SHELL); shells.More(); shells.Next())
    if (BRep_Tool::IsClosed(shells.Current()))
      solids.push_back(withNumbers(ShapeFix_Solid().SolidFromShell(TopoDS::Shell(shells.Current())), after));
  return solids;
}

KernelSolid scaled(const KernelSolid& solid, double factor) {
  gp_Trsf scaling;
  scaling.SetScaleFactor(factor);
  BRepBuilderAPI_Transform transform(solid.shape, scaling, true);
  return withNumbers(transform.Shape(),
                     followed(solid.faces, [&](const TopoDS_Shape& face) { return transform.ModifiedShape(face); }));
}

KernelSolid insideOut(const KernelSolid& solid) { return withNumbers(solid.shape.Reversed(), solid.faces); }

}  // namespace capp
