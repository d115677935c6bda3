#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRepTools_ReShape.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Writer.hxx>
#include <ShapeUpgrade_ShapeDivideClosed.hxx>
#include <TopoDS_Compound.hxx>
#include <regex>

#include "recognition/base/text.h"
#include "recognition/brep/heal.h"
#include "recognition/brep/step_reader.h"
#include "recognition/brep/step_targets.h"
#include "recognition/brep/step_text.h"
#include "recognition/brep/step_writer.h"
#include "recognition/training/generator.h"
#include "tests/support.h"

namespace capp {
namespace {

class Reading : public InScratch {
 protected:
  static std::vector<Part> read(const std::string& bytes, const ReadOptions& options = {}) {
    writeFile("part.step", bytes);
    return readStep("part.step", options);
  }
  static std::vector<Part> throughFile(const TopoDS_Shape& shape) {
    Part part{.name = "part"};
    part.solid = std::make_shared<KernelSolid>(numbered(shape));
    writeStep(part, "part.step");
    return readStep("part.step");
  }
  static TopoDS_Shape together(const std::vector<TopoDS_Shape>& shapes) {
    TopoDS_Compound compound;
    BRep_Builder().MakeCompound(compound);
    for (const TopoDS_Shape& shape : shapes) BRep_Builder().Add(compound, shape);
    return compound;
  }
  static std::string stepWith(const std::string& data) {
    return "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n" + data + "ENDSEC;\nEND-ISO-10303-21;\n";
  }
  static std::string replaced(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
  }

  const Part plate = Modeller(60, 40, 10).cut(circle(8), {-1, 11}).part();
  const double plateVolume = 24000 - pi * 160;
  const std::string shaft = contents(example("shaft"));
};

TEST_F(Reading, KeepsTheFilesFaceNumbers) {
  std::vector<int> inFile, inPart;
  const std::regex face(R"(#(\d+) = ADVANCED_FACE)");
  for (auto match = std::sregex_iterator(shaft.begin(), shaft.end(), face); match != std::sregex_iterator(); ++match)
    inFile.push_back(std::stoi((*match)[1]));
  const Part part = read(shaft).at(0);
  for (const Face& own : part.faces)
    for (const EntityId entity : own.entities) inPart.push_back(entity.value);
  std::ranges::sort(inPart);
  EXPECT_EQ(inPart, inFile);
}

TEST_F(Reading, EveryWayOfSavingGivesTheSamePart) {
  std::string utf16 = "\xFF\xFE", oneLine = shaft;
  for (const char letter : shaft) utf16 += {letter, '\0'};
  std::erase(oneLine, '\n');
  ASSERT_EQ(shell("gzip -c examples/shaft.step > a.gz; python3 -m zipfile -c a.zip examples/shaft.step").status, 0);
  const double volume = read(shaft).at(0).volume;
  for (const std::string& bytes : {"\xEF\xBB\xBF" + std::regex_replace(shaft, std::regex("\n"), "\r\n"), utf16, oneLine,
                                   "\n\n" + shaft, contents("a.gz"), contents("a.zip")})
    EXPECT_DOUBLE_EQ(read(bytes).at(0).volume, volume);
}

TEST_F(Reading, NamesComeOutInUtf8) {
  const auto nameFrom = [&](const std::string& raw) {
    return read(replaced(shaft, "PRODUCT('shaft','shaft'", "PRODUCT('x','" + raw + "'")).at(0).name;
  };
  EXPECT_EQ(nameFrom("Geh\xE4use"), "Gehäuse");
  EXPECT_EQ(nameFrom("Gr\xF6\xDF"
                     "e"),
            "Größe");
  EXPECT_EQ(nameFrom("\xCF\xDE\xCE\xBB\xCF\xFA"), "限位销");
  EXPECT_EQ(nameFrom("Geh\\X2\\00E4\\X0\\use"), "Gehäuse");
  EXPECT_EQ(nameFrom("O''Brien"), "O'Brien");
  EXPECT_EQ(nameFrom("Tube (2''), /* 3'', cut"), "Tube (2'), /* 3', cut");
  EXPECT_EQ(nameFrom("Open CASCADE STEP translator 7.6 1"), "part");
}

TEST_F(Reading, WrittenNamesComeBack) {
  Part named = plate;
  named.name = "Gehäuse 支架 'B'";
  writeStep(named, "named.step");
  EXPECT_EQ(readStep("named.step").at(0).name, named.name);
}

TEST_F(Reading, AWrongUnitIsWarnedOfAndCanBeOverridden) {
  const std::string inMetres = replaced(shaft, "SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT($,.METRE.)");
  const Part huge = read(inMetres).at(0);
  EXPECT_NEAR(huge.box.size().x, 110000, 1e-3);
  EXPECT_EQ(huge.warnings.at(0).code, "units");
  EXPECT_NEAR(read(inMetres, {1}).at(0).box.size().x, 110, 1e-6);
  EXPECT_NEAR(read(shaft, {25.4}).at(0).box.size().x, 2794, 1e-6);
}

TEST_F(Reading, SaysWhatAFileIsWhenItCannotBePlanned) {
  const auto why = [](const std::string& bytes) { return refusal([&] { read(bytes); }); };
  EXPECT_EQ(refusal([] { readStep("nothing.step"); }), "missing: no such file");
  EXPECT_EQ(why(""), "empty: the file is empty");
  EXPECT_PRED2(has, why("%PDF-1.7"), "a PDF document");
  EXPECT_PRED2(has, why("\xD0\xCF\x11\xE0 and so on"), "native CAD file");
  EXPECT_PRED2(has, why("hello"), "not_step");
  EXPECT_PRED2(has, why(shaft.substr(0, shaft.size() / 2)), "cut_off");
  EXPECT_PRED2(has, why(stepWith("#1=TRIANGULATED_FACE('');\n")), "tessellation_only");
  EXPECT_PRED2(has, why(stepWith("#1=GEOMETRIC_CURVE_SET('',());\n")), "wireframe");
  EXPECT_PRED2(has, why(stepWith("")), "no_solid");
}

TEST_F(Reading, RefusesPastItsLimits) {
  std::string faces, chain, doubling;
  for (int id = 1; id <= 50001; id++) faces += "#" + std::to_string(id) + "=ADVANCED_FACE('',(),$,.T.);\n";
  const auto use = [](int id, int parent, int child) {
    return "#" + std::to_string(id) + "=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#" + std::to_string(parent) + ",#" +
           std::to_string(child) + ",$);\n";
  };
  for (int level = 1; level <= 70; level++) chain += use(level, 1000 + level, 1001 + level);
  for (int level = 1; level <= 40; level++)
    doubling += use(2 * level, 1000 + level, 1001 + level) + use(2 * level + 1, 1000 + level, 1001 + level);
  for (const std::string& data : {faces, chain, doubling, use(1, 5, 6) + use(2, 6, 5)})
    EXPECT_PRED2(has, refusal([&] { read(stepWith(data)); }), "too_large");
  EXPECT_PRED2(has, refusal([] { inflated(deflated(std::string(3 << 20, ' ')), 2 << 20); }),
               "larger than the limit of 2 MB");
  writeFile("huge.step", "x");
  std::filesystem::resize_file("huge.step", size_t{300} << 20U);
  EXPECT_PRED2(has, refusal([] { readStep("huge.step"); }), "limit of 256 MB");
}

TEST_F(Reading, FollowsExternalFilesOnlyInsideTheFolder) {
  const auto assembly = [](const std::string& name) {
    return stepWith("#1=DOCUMENT_FILE('" + name +
                    "','','',$,'',$);\n#2=APPLIED_DOCUMENT_REFERENCE(#1,'',(#9));\n#3=NEXT_ASSEMBLY_USAGE_OCCURRENCE(''"
                    ",'','',#8,#9,$);\n#4=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#8,#9,$);\n");
  };
  std::filesystem::create_directory("job");
  writeFile("job/inside.stp", shaft);
  writeFile("outside.stp", shaft);
  std::filesystem::create_symlink("../outside.stp", "job/link.stp");
  writeFile("job/top.stp", assembly("inside.stp"));
  EXPECT_EQ(readStep("job/top.stp").at(0).instances, 2);
  for (const std::string name : {"../outside.stp", "link.stp", "lost.stp"}) {
    writeFile("job/top.stp", assembly(name));
    EXPECT_PRED2(has, refusal([] { readStep("job/top.stp"); }), "external_missing: it refers to " + name);
  }
  writeFile("job/top.stp", assembly("top.stp"));
  EXPECT_PRED2(has, refusal([] { readStep("job/top.stp"); }), "too_large");
}

TEST_F(Reading, AnAssemblyGivesEachSolidOnceWithItsCount) {
  gp_Trsf aside;
  aside.SetTranslation(gp_Vec(100, 0, 0));
  const TopoDS_Shape& shape = plate.solid->shape;
  STEPControl_Writer writer;
  Interface_Static::SetIVal("write.step.assembly", 1);
  writer.Transfer(together({shape, BRepPrimAPI_MakeSphere(gp_Pnt(0, 0, 50), 10).Shape(), shape.Moved(aside),
                            shape.Moved(aside * aside)}),
                  STEPControl_AsIs);
  writer.Write("assembly.step");
  const auto parts = readStep("assembly.step");
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(parts[0].instances, 3);
  EXPECT_EQ(parts[1].instances, 1);
  EXPECT_NEAR(parts[0].volume, plateVolume, 1e-3);
  EXPECT_NEAR(parts[1].volume, 4000 * pi / 3, 1e-3);
}

TEST_F(Reading, SewsLooseFacesAndIgnoresStrays) {
  std::vector<TopoDS_Shape> faces;
  for (const KernelFace& face : plate.solid->faces) faces.push_back(BRepBuilderAPI_Copy(face.face).Shape());
  const Part sewn = throughFile(together(faces)).at(0);
  EXPECT_NEAR(sewn.volume, plateVolume, 1e-3);
  EXPECT_EQ(sewn.warnings.at(0).code, "healed");
  EXPECT_EQ(throughFile(together({plate.solid->shape, faces[0]})).at(0).warnings.at(0).code, "stray_surfaces");
  // Two copies of a sheet close on each other, round nothing.
  const auto parts =
      throughFile(together({plate.solid->shape, faces[0], BRepBuilderAPI_Copy(faces[0]).Shape(), faces[2]}));
  EXPECT_EQ(parts.size(), 1U);
  faces.erase(faces.begin());
  EXPECT_PRED2(has, refusal([&] { throughFile(together(faces)); }), "open_shell");
}

TEST_F(Reading, RightsAnInsideOutSolid) {
  EXPECT_NEAR(throughFile(plate.solid->shape.Reversed()).at(0).volume, plateVolume, 1e-3);
}

TEST_F(Reading, RightsOneSmallFaceThatIsTurnedOver) {
  const Part plate = Modeller(200, 100, 10).cut(rectangle(2, 2), {7, 10}).part();
  const EntityId smallest = std::ranges::min(plate.faces, {}, &Face::area).entities[0];
  const TopoDS_Face face = std::ranges::find(plate.solid->faces, smallest, &KernelFace::entity)->face;
  BRepTools_ReShape change;
  change.Replace(face, face.Reversed());
  const Part righted = describe(healed(numbered(change.Apply(plate.solid->shape)), Healing::light));
  EXPECT_NEAR(righted.volume, 200 * 100 * 10 - 2 * 2 * 3, 1e-3);
}

TEST(Measures, AgreeWithTheFormulae) {
  const Part ring = describe(numbered(BRepPrimAPI_MakeTorus(20, 5).Shape()));
  EXPECT_NEAR(ring.area, 4 * pi * pi * 20 * 5, 1e-4);
  EXPECT_NEAR(ring.volume, 2 * pi * pi * 20 * 25, 1e-3);
  const Part ball = describe(numbered(BRepPrimAPI_MakeSphere(gp_Pnt(900, -70, 3), 7).Shape()));
  EXPECT_NEAR(ball.area, 4 * pi * 49, 1e-4);
  EXPECT_NEAR(ball.volume, 4 * pi * 343 / 3, 1e-3);
}

TEST(Measures, AgreeWithTheKernelsInAnyPose) {
  Random random(5);
  for (uint64_t number = 0; number < 12; number++) {
    const Part part = moved(generatePart(31, number, PartKind::mixed).part, randomMotion(random));
    GProp_GProps volume, area;
    BRepGProp::VolumeProperties(part.solid->shape, volume, 1e-7);
    BRepGProp::SurfaceProperties(part.solid->shape, area, 1e-7);
    EXPECT_NEAR(part.volume / volume.Mass(), 1, 1e-4) << number;
    EXPECT_NEAR(part.area / area.Mass(), 1, 1e-3) << number;
  }
}

TEST_F(Reading, GroupsSplitCylinders) {
  ShapeUpgrade_ShapeDivideClosed splitter(plate.solid->shape);
  splitter.SetNbSplitPoints(3);
  splitter.Perform();
  const Part part = throughFile(splitter.Result()).at(0);
  EXPECT_EQ(part.faces.size(), 7U);
  EXPECT_EQ(only(measured(part), FeatureClass::throughHole).faces.size(), 1U);
  EXPECT_EQ(part.solid->faces.size(), 10U);
}

TEST_F(Reading, FindsTheAnalyticSurfaceBehindASpline) {
  const auto curvedFace = [](const TopoDS_Shape& shape) {
    const Part part = describe(numbered(BRepBuilderAPI_NurbsConvert(shape).Shape()));
    return std::ranges::find_if_not(part.faces, &Face::isPlane)->surface;
  };
  const Surface bore = curvedFace(plate.solid->shape), cone = curvedFace(BRepPrimAPI_MakeCone(10, 5, 5).Shape()),
                ball = curvedFace(BRepPrimAPI_MakeSphere(7).Shape()),
                ring = curvedFace(BRepPrimAPI_MakeTorus(20, 3).Shape());
  EXPECT_TRUE(bore.is(SurfaceKind::cylinder) && bore.concave && cone.is(SurfaceKind::cone) &&
              ball.is(SurfaceKind::sphere) && ring.is(SurfaceKind::torus));
  EXPECT_NEAR(bore.radius, 4, 1e-6);
  EXPECT_NEAR(cone.halfAngle, pi / 4, 1e-6);
  EXPECT_NEAR(ball.radius, 7, 1e-6);
  EXPECT_NEAR(ring.radius, 3, 1e-6);
  EXPECT_NEAR(ring.ringRadius, 20, 1e-6);
}

TEST_F(Reading, KeepsTheRightSideOfARoundedRim) {
  for (const size_t corner : {1U, 2U}) {
    Outline section = Outline::polygon({{0, 0}, {10, 0}, {10, 6}, {0, 6}}, {});
    section.breakCorner(corner, 2, false, {});
    Draft draft;
    draft.add({{}, section, {}, {}, {}, true});
    const Part made = describe(numbered(draft.build()));
    EXPECT_NEAR(throughFile(made.solid->shape).at(0).volume, made.volume, 1e-3);
  }
}

TEST(Tolerances, AreReadWithTheirFacesInMillimetres) {
  const std::string text = R"(
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
#3=(CONVERSION_BASED_UNIT('inch',#2)LENGTH_UNIT()NAMED_UNIT(#99));
#10=ADVANCED_FACE('',(),$,.T.); #11=ADVANCED_FACE('',(),$,.T.);
#20=SHAPE_ASPECT('','',$,.T.); #21=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#20,$,#10);
#22=DATUM_FEATURE('','',$,.T.); #23=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#22,$,#11);
#24=DATUM('','',$,.F.,'A'); #25=SHAPE_ASPECT_RELATIONSHIP('','',#22,#24);
#30=DIMENSIONAL_SIZE(#20,'diameter'); /* a comment; with 'marks' */
#31=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE(0.5),#3)REPRESENTATION_ITEM('nominal value'));
#32=SHAPE_DIMENSION_REPRESENTATION('',(#31),$); #33=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#30,#32);
#34=MEASURE_WITH_UNIT(LENGTH_MEASURE(0.),#3); #35=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-3),#3);
#36=TOLERANCE_VALUE(#34,#35); #37=PLUS_MINUS_TOLERANCE(#36,#30);
#40=DATUM_REFERENCE_COMPARTMENT('','',$,.F.,#24,$); #41=DATUM_SYSTEM('','',$,.F.,(#40));
#42=PERPENDICULARITY_TOLERANCE('','',#35,#20,(#41));)";
  const StepIndex index(text);
  const auto found = readTolerances(index, StepTargets(index));
  ASSERT_EQ(found.size(), 3U);
  EXPECT_EQ(found[0].kind, "A");
  EXPECT_EQ(found[0].entities, std::vector{EntityId(11)});
  EXPECT_EQ(found[1].kind, "diameter");
  EXPECT_NEAR(found[1].nominal.value(), 12.7, 1e-9);
  EXPECT_NEAR(found[1].zone.value(), 0.0254, 1e-9);
  EXPECT_EQ(found[2].kind, "perpendicularity");
  EXPECT_EQ(found[2].datums, std::vector<std::string>{"A"});
  EXPECT_EQ(found[2].entities, std::vector{EntityId(10)});
}

}  // namespace
}  // namespace capp
