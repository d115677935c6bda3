// Prices on the command line: assemblies, quotes and past prices.
#include <fmt/core.h>

#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRep_Builder.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS_Compound.hxx>
#include <nlohmann/json.hpp>
#include <regex>

#include "database/schema.h"
#include "tests/support.h"

namespace capp {
namespace {

class Quoting : public InScratch {
 protected:
  static Json json(const std::string& line) { return Json::parse(shell(line + " --json").out); }

  /// One frame, two rollers and four screws.
  static void writeAssembly() {
    TopoDS_Compound all;
    const BRep_Builder builder;
    builder.MakeCompound(all);
    double place = 0;
    for (const auto& [shape, count] : {std::pair{BRepPrimAPI_MakeBox(83, 41, 23).Shape(), 1},
                                       {BRepPrimAPI_MakeCylinder(13, 50).Shape(), 2},
                                       {BRepPrimAPI_MakeCylinder(2, 20).Shape(), 4}})
      for (int copy = 0; copy < count; copy++) {
        gp_Trsf motion;
        motion.SetTranslation(gp_Vec(place += 100, 0, 0));
        builder.Add(all, shape.Moved(motion));
      }
    STEPControl_Writer writer;
    writer.Transfer(all, STEPControl_AsIs);
    writer.Write("rig.step");
    std::string text = contents("rig.step");
    for (const char* name : {"rig", "frame", "roller", "screw M4x20"})
      text = std::regex_replace(text, std::regex(R"(PRODUCT\('Open CASCADE[^']*',\s*'[^']*')"),
                                fmt::format("PRODUCT('{0}','{0}'", name), std::regex_constants::format_first_only);
    writeFile("rig.step", text);
  }
};

TEST_F(Quoting, AnAssemblyIsAddedUpByItsInstances) {
  writeAssembly();
  const Json answer = json("capp plan rig.step --assemblies 5 --skip-bought"), &total = answer["assemblies"][0];
  ASSERT_EQ(answer["parts"].size(), 2U);
  const Json &frame = answer["parts"][0]["plan"], &roller = answer["parts"][1]["plan"];
  EXPECT_EQ(frame["quantity"], 5);
  EXPECT_EQ(roller["quantity"], 10);
  EXPECT_NEAR(total["total"].get<double>(),
              5 * frame["price"]["before_minimum"].get<double>() + 10 * roller["price"]["before_minimum"].get<double>(),
              0.001);
  EXPECT_EQ(total["bought"], Json::parse(R"([{"name": "screw M4x20", "instances": 4, "kind": "fastener"}])"));
  EXPECT_EQ(json("capp quote 1 2")["total"], total["total"]);

  const Json whole = json("capp plan rig.step --quantity 5");
  EXPECT_EQ(whole["parts"][2]["plan"]["quantity"], 5);
  EXPECT_EQ(whole["assemblies"][0]["lines"][2]["quantity"], 20);
  EXPECT_NEAR(whole["assemblies"][0]["lines"][1]["per_part"].get<double>(), total["lines"][1]["per_part"].get<double>(),
              0.2);
  EXPECT_EQ(json("capp plan rig.step --quantity 5"), whole);
  EXPECT_PRED2(has, shell("capp plan rig.step --skip-bought").out, "Left out, as a fastener: 4 x screw M4x20");
  EXPECT_FALSE(json("capp plan examples/shaft.step").contains("assemblies"));
}

TEST_F(Quoting, TheMinimumIsChargedOnceForAnOrder) {
  writeFile("shop.toml", "[price]\nminimum_order_price = 5000");
  const Json answer = json("capp plan examples/shaft.step examples/housing.step --shop shop.toml --quantity 4");
  EXPECT_EQ(answer["parts"][0]["plan"]["price"]["per_part"], 1250);
  EXPECT_EQ(json("capp quote 1 2")["total"], 5000);
  EXPECT_PRED2(has, shell("capp quote 1 2").out, "To the minimum order");
}

TEST_F(Quoting, AnIncompletePlanIsNoFirmPrice) {
  writeFile("shop.toml", noServices);
  ASSERT_EQ(
      json("capp plan examples/channel.step --route milling --shop shop.toml")["parts"][0]["plan"]["cost"]["is_floor"],
      true);
  EXPECT_PRED2(has, shell("capp quote 1").out, "Not a firm price");
}

TEST_F(Quoting, APlanFromBeforePricesStillOpensAndIsMigrated) {
  shell("capp plan examples/shaft.step --quantities 1,5");
  Json before = json("capp show 1");
  turnBackTo(2);
  eraseTerms(before["parts"][0]["plan"]);
  before["parts"][0]["plan"].erase("price");
  for (Json& operation : before["parts"][0]["plan"]["operations"]) {
    operation["tool"].erase("flutes");
    operation.erase("key");
  }
  before["parts"][0]["plan"].erase("pins");
  for (Json& batch : before["parts"][0]["price_breaks"])
    for (const char* key : {"price", "lead_days"}) batch.erase(key);
  EXPECT_EQ(json("capp show 1"), before);
  EXPECT_EQ(shell("capp list && capp show 1 --report a.html && capp plan examples/housing.step").status, 0);
  EXPECT_EQ(json("capp show 1"), before);
  EXPECT_PRED2(has, shell("capp quote 2 1").errors, "plan 1 has a cost and no price");
}

TEST_F(Quoting, CalibrationLearnsAnotherShopsPrices) {
  writeFile("theirs.toml",
            "[price]\nmachining_margin_share = 0.55\npreparation_margin_share = 0.05\nminimum_order_price = 0");
  shell("capp generate parts --step --count 7 --kind turned --seed 3");
  std::string csv = "plan,quantity,price\n";
  const Json theirs = json("capp plan parts --shop theirs.toml --quantity 30 --quantities 3,30,300");
  for (const Json& part : theirs["parts"])
    for (const Json& batch : part["price_breaks"])
      csv += fmt::format("{},{},{}\n", part["plan"]["id"].dump(), batch["quantity"].dump(), batch["price"].dump());
  writeFile("past.csv", csv);
  const Ran ran = shell("capp calibrate past.csv");
  EXPECT_PRED2(has, ran.out, "Left out of the fit");
  const Selling selling = loadShop("shop.toml").selling;
  EXPECT_NEAR(selling.factors[CostGroup::preparation], 0.8 / 0.95, 0.05);
  EXPECT_LT(selling.priceError, 0.2);
  const auto priceWith = [](const std::string& shop) {
    return json("capp plan examples/shaft.step --quantity 100 --shop " + shop)["parts"][0]["plan"]["price"]["per_part"]
        .get<double>();
  };
  EXPECT_NEAR(priceWith("shop.toml") / priceWith("theirs.toml"), 1, 0.1);

  writeFile("few.csv", "plan,price\n1,5\n2,6\n");
  EXPECT_PRED2(has, shell("capp calibrate few.csv").out, "give only the level");
}

TEST_F(Quoting, ACheapSupplierIsLearnedAndAMistypedRowIsNamed) {
  const Json ours = json("capp plan examples/[bhs]*.step examples/clip.step examples/given --quantity 2");
  std::string csv = "plan,price\n";
  for (const Json& part : ours["parts"])
    csv += fmt::format("{},{}\n", part["plan"]["id"].dump(),
                       part["plan"]["price"]["before_minimum"].get<double>() * (part["plan"]["id"] == 3 ? 3 : 0.03));
  writeFile("past.csv", csv);
  const Ran ran = shell("capp calibrate past.csv");
  EXPECT_PRED2(has, ran.out, "past.csv:4 has");
  const auto priceWith = [](const std::string& options) {
    return json("capp plan examples/shaft.step --quantity 30 " + options)["parts"][0]["plan"]["price"]["per_part"]
        .get<double>();
  };
  EXPECT_NEAR(priceWith("--shop shop.toml") / priceWith(""), 0.03, 0.003) << ran.out;
}

}  // namespace
}  // namespace capp
