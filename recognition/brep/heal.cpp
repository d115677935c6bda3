#include "recognition/brep/heal.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Tool.hxx>
#include <ShapeAnalysis_Shell.hxx>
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

struct Repair {
  TopoDS_Shape shape;
  Handle(ShapeBuild_ReShape) changes;
};

Repair whollyRepaired(const TopoDS_Shape& shape) {
  ShapeFix_Shape fixer(shape);
  fixer.SetPrecision(healingPrecision);
  fixer.SetMaxTolerance(widestHealedGap);
  fixer.FixSolidTool()->CreateOpenSolidMode() = true;
  fixer.Perform();
  return {fixer.Shape(), fixer.Context()};
}

Repair withCurvedFacesRepaired(const TopoDS_Shape& shape) {
  const Handle(ShapeBuild_ReShape) changes = new ShapeBuild_ReShape;
  changes->ModeConsiderLocation() = true;
  ShapeFix_Face fixer;
  fixer.SetContext(changes);
  fixer.SetPrecision(healingPrecision);
  fixer.SetMaxTolerance(widestHealedGap);
  fixer.FixWireTool()->FixSelfIntersectionMode() = 0;
  fixer.FixIntersectingWiresMode() = 0;
  fixer.FixOrientationMode() = 0;
  for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
    const TopoDS_Face& face = TopoDS::Face(faces.Current());
    if (BRepAdaptor_Surface(face, false).GetType() == GeomAbs_Plane) continue;
    fixer.Init(face);
    fixer.Perform();
  }
  return {changes->Apply(shape), changes};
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
  // Two faces that run the same way along their edge: one of them is turned over.
  const bool isLight = healing == Healing::light && !ShapeAnalysis_Shell().CheckOrientedShells(home);
  const Repair repair = isLight ? withCurvedFacesRepaired(home) : whollyRepaired(home);
  const auto faces = followed(withNumbers(home, solid.faces).faces,
                              [&](const TopoDS_Shape& face) { return repair.changes->Apply(face); });
  return withNumbers(repair.shape.Moved(solid.shape.Location()), faces);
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
