// Reads a shop from TOML: the user's tables laid over the built-in ones, with every value checked.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <set>
#include <span>

#include "planning/shop/shop.h"
#include "planning/shop/tool_shape.h"
#include "recognition/base/diagnostics.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr int shopFormat = 1;
constexpr double usualAcceleration = 3000, usualNoseGap = 100;
constexpr Interval positive{1e-6, 1e9}, orZero{0, 1e9}, share{1e-6, 1}, someLength{1e-2, 1e5}, someAngle{1, 180};

[[noreturn]] void refuse(const toml::source_region& where, const std::string& message) {
  throw InputError("bad_shop",
                   fmt::format("{}:{}: {}", where.path ? *where.path : "", where.begin.line, printable(message)));
}

/// One table, looked up through its layers: the user's first, then the built-in one, then those of `like`.
class Section {
 public:
  Section(std::string name, std::vector<const toml::table*> layers)
      : name_(std::move(name)), layers_(std::move(layers)) {}

  const toml::node* find(const std::string& key, size_t deepestLayer = 99) {
    known_.insert(key);
    for (size_t at = 0; at < std::min(layers_.size(), deepestLayer); at++)
      if (const toml::node* node = layers_[at]->get(key)) return node;
    return nullptr;
  }

  const toml::node& need(const std::string& key) {
    if (const toml::node* node = find(key)) return *node;
    refuse(layers_[0]->source(),
           fmt::format("[{}] lacks {}; give it, or copy another with like = \"name\"", name_, key));
  }

  static double numberAt(const toml::node& node, const std::string& key, const Interval& range) {
    if (!node.is_number())
      refuse(node.source(),
             fmt::format("{} must be a plain number, without quotes or a unit: its name gives the unit", key));
    const double value = node.value_or(-1.0);
    if (!range.holds(value))
      refuse(node.source(),
             fmt::format("{} cannot be {}; it must be {} {}{}", key, value,
                         range.low > 0 && range.low < 1e-3 ? "above" : "at least", shortNumber(range.low),
                         range.high < 1e9 ? " and at most " + shortNumber(range.high) : ""));
    return value;
  }

  Section& operator()(const std::string& key, double& value, const Interval& range = positive) {
    return value = numberAt(need(key), key, range), *this;
  }
  template <class Tag>
  Section& operator()(const std::string& key, Quantity<Tag>& value, const Interval& range = positive) {
    return (*this)(key, value.value, range);
  }
  Section& operator()(const std::string& key, std::string& value) { return value = textAt(need(key), key), *this; }
  Section& operator()(const std::string& key, bool& value) {
    if (!need(key).is_boolean()) refuse(need(key).source(), key + " must be true or false");
    return value = need(key).value_or(false), *this;
  }
  Section& operator()(const std::string& key, Sizes& values, const Interval& range = someLength) {
    for (const toml::node& item : list(key)) values.push_back(numberAt(item, key, range));
    if (values.empty()) refuse(need(key).source(), key + " must not be empty");
    std::ranges::sort(values);
    return *this;
  }
  Section& operator()(const std::string& key, std::vector<std::string>& values) {
    for (const toml::node& item : list(key)) values.push_back(textAt(item, key));
    return *this;
  }

  const toml::array& list(const std::string& key) {
    if (!need(key).is_array()) refuse(need(key).source(), key + " must be a list in square brackets");
    return *need(key).as_array();
  }

  size_t choice(const std::string& key, const std::vector<std::string>& options) {
    return choiceAt(need(key), key, options);
  }
  static size_t choiceAt(const toml::node& node, const std::string& key, const std::vector<std::string>& options) {
    const auto found = std::ranges::find(options, textAt(node, key));
    if (found == options.end())
      refuse(node.source(), fmt::format("{} must be one of: {}", key, fmt::join(options, ", ")));
    return static_cast<size_t>(found - options.begin());
  }

  Section child(const std::string& key) {
    known_.insert(key);
    Section found(name_.empty() ? key : name_ + "." + key, {});
    for (const toml::table* layer : layers_) {
      const toml::node* node = layer->get(key);
      if (node && !node->is_table())
        refuse(node->source(), fmt::format("{} must be a table, written [{}]", key, found.name_));
      if (node) found.layers_.push_back(node->as_table());
    }
    found.ownLayers = found.layers_.size();
    return found;
  }

  std::vector<std::string> keys() const {
    std::vector<std::string> found;
    for (const toml::table* layer : layers_)
      for (const auto& entry : *layer) found.emplace_back(entry.first.str());
    sortUnique(found);
    return found;
  }

  /// A child with the layers of what it is `like` behind its own.
  Section inheriting(const std::string& key) {
    Section found = child(key);
    std::vector<std::string> seen{key};
    for (const toml::node* like = found.find("like"); like;) {
      const std::string original = keys()[choiceAt(*like, "like", keys())];
      if (contains(seen, original)) refuse(like->source(), "like goes round in a circle");
      seen.push_back(original);
      Section parent = child(original);
      append(found.layers_, parent.layers_);
      like = parent.find("like");
    }
    return found;
  }

  void refuseUnknownKeys() const {
    for (const toml::table* layer : std::span(layers_).first(ownLayers > 0 ? ownLayers : layers_.size()))
      for (const auto& [key, node] : *layer) {
        const std::string name(key.str());
        if (known_.contains(name)) continue;
        const std::string nearest =
            std::ranges::min(known_, {}, [&](const std::string& other) { return editDistance(other, name); });
        const bool close = editDistance(nearest, name) <= name.size() / 2;
        refuse(node.source(),
               fmt::format("unknown key {}{}{}", name, name_.empty() ? "" : " in [" + name_ + "]",
                           close ? "; did you mean " + nearest + "? A key's ending gives its unit" : ""));
      }
  }

  size_t ownLayers = 0;

 private:
  static std::string textAt(const toml::node& node, const std::string& key) {
    if (!node.is_string()) refuse(node.source(), key + " must be text in quotes");
    return printable(node.value_or(std::string()));
  }

  std::string name_;
  std::vector<const toml::table*> layers_;
  std::set<std::string> known_;
};

void readMachine(Section section, const std::string& key, Shop& shop) {
  Machine machine{
      .key = key, .name = key, .kind = static_cast<Machine::Kind>(section.choice("kind", {"mill", "lathe", "cell"}))};
  if (section.find("name", section.ownLayers)) section("name", machine.name);
  bool available = true;  // not inherited: giving up one machine must not take its copies away
  if (section.find("available", section.ownLayers)) section("available", available);
  section("axes", machine.axes, {2, 9})("travel_mm", machine.travel)("max_rpm", machine.maxRpm, {1, 1e6})(
      "power_kw", machine.power, {0.01, 1000})("rapid_mm_min", machine.rapid)("max_feed_mm_min", machine.maxFeed)(
      "tool_change_s", machine.toolChangeSeconds, orZero)("rate_per_hour", machine.ratePerHour, orZero)(
      "setup_minutes", machine.setup, orZero)("load_minutes", machine.load, orZero);
  if (machine.travel.size() != 3) refuse(section.need("travel_mm").source(), "travel_mm must have three lengths");
  if (machine.kind == Machine::Kind::lathe) {
    section("live_tool_rpm", machine.liveToolRpm, orZero)("live_tool_kw", machine.liveToolPower)(
        "bar_capacity_mm", machine.barCapacity, orZero);
  }
  for (size_t at = 0; at < 3; at++) machine.travel[at] = section.list("travel_mm")[at].value_or(0.0);
  // A machine of an older shop file may copy nothing, and lack these.
  const auto orDefault = [&](const char* name, double fallback, const Interval& range) {
    const toml::node* node = section.find(name);
    return node ? Section::numberAt(*node, name, range) : fallback;
  };
  machine.acceleration = orDefault("acceleration_mm_s2", usualAcceleration, {1, 1e6});
  machine.noseGap = orDefault("nose_gap_mm", usualNoseGap, {0, 1e4});
  machine.pivotHeight = orDefault("pivot_height_mm", 0, {-1e4, 1e4});
  if (section.find("post"))
    machine.dialect = static_cast<Dialect>(section.choice("post", {"linuxcnc", "fanuc", "haas"}));
  section.refuseUnknownKeys();
  if (available) shop.machines.push_back(machine);
}

DepositionProcess readProcess(Section section, const std::string& key, const std::vector<std::string>& machines) {
  DepositionProcess process{.key = key,
                            .machine = machines[section.choice("machine", machines)],
                            .usesWire = section.choice("feedstock", {"powder", "wire"}) == 1};
  section("name", process.name)("bead_mm", process.bead, {0.1, 100})("layer_mm", process.layer, {0.01, 50})(
      "stepover_share", process.stepoverShare, {0.05, 1})("travel_mm_min", process.travel)(
      "catch_share", process.catchShare, share)("allowance_mm", process.allowance, {0, 100})(
      "overhang_deg", process.overhangDegrees, {0, 80})("nozzle_radius_mm", process.nozzleRadius, someLength)(
      "standoff_mm", process.standoff, someLength)("layer_cooling_s", process.coolingSeconds, orZero)(
      "gas_per_hour", process.gasPerHour, orZero)
      .refuseUnknownKeys();
  return process;
}

Material readMaterial(Section section, const std::string& key) {
  constexpr Interval someSpeed{0.1, 10000};
  Material material{.key = key, .name = key};
  if (section.find("name", section.ownLayers)) section("name", material.name);
  if (section.find("aliases", section.ownLayers)) section("aliases", material.aliases);
  section("density_g_cm3", material.density, {0.01, 25})("price_per_kg", material.pricePerKg, orZero)(
      "scrap_per_kg", material.scrapPerKg, orZero)("kc_n_mm2", material.kc, {1, 20000})("mc", material.mc, {0, 1})(
      "milling_m_min", material.milling, someSpeed)("chip_load_share", material.chipLoadShare, {1e-5, 0.2})(
      "engagement_share", material.engagementShare, share)("drilling_m_min", material.drilling, someSpeed)(
      "turning_m_min", material.turning, someSpeed)("turning_feed_mm", material.turningFeed, {0.001, 5})(
      "peck_diameters", material.peckDiameters)("tool_life_minutes", material.toolLife)(
      "powder_per_kg", material.powderPerKg, orZero)("wire_per_kg", material.wirePerKg, orZero)("stress_relief",
                                                                                                material.stressRelief)
      .refuseUnknownKeys();
  material.scrapPerKg = std::min(material.scrapPerKg, material.pricePerKg);
  return material;
}

std::map<std::string, OwnFeeds> readOwnFeeds(Section byMaterial, const Shop& shop) {
  std::map<std::string, OwnFeeds> found;
  for (const Material& material : shop.materials) {
    if (!byMaterial.find(material.key)) continue;
    Section section = byMaterial.child(material.key);
    OwnFeeds& feeds = found[material.key];
    section("rpm", feeds.speed, {1, 1e6})("feed_mm_min", feeds.feed, {0.1, 1e6});
    feeds.finishFeed = feeds.feed;
    if (section.find("finish_feed_mm_min")) section("finish_feed_mm_min", feeds.finishFeed, {0.1, 1e6});
    section.refuseUnknownKeys();
  }
  byMaterial.refuseUnknownKeys();
  return found;
}

Tool readOwnTool(const toml::node& node, const Shop& shop) {
  if (!node.is_table()) refuse(node.source(), "each own tool must be a table, written [[tools.own]]");
  Section section("[tools.own]", {node.as_table()});
  std::vector<std::string> types;
  for (size_t type = 0; type <= static_cast<size_t>(ToolType::tap); type++)
    types.emplace_back(nameOf(static_cast<ToolType>(type)));
  Tool tool{.type = static_cast<ToolType>(section.choice("type", types)), .owned = true};
  double flutes = 2;
  section("name", tool.name)("diameter_mm", tool.diameter, someLength)("reach_mm", tool.reach, someLength);
  if (section.find("flutes")) section("flutes", flutes, {1, 200});
  tool.angle =
      tool.type == ToolType::drill ? 118
      : tool.type == ToolType::spotDrill || tool.type == ToolType::chamferMill || tool.type == ToolType::countersink
          ? 90
          : 180;
  if (section.find("angle_deg")) section("angle_deg", tool.angle, someAngle);
  if (tool.type == ToolType::bullNoseMill) section("corner_radius_mm", tool.cornerRadius, {0.01, tool.diameter / 2});
  tool.flutes = static_cast<int>(flutes);
  if (section.find("flute_length_mm")) section("flute_length_mm", tool.body.fluteLength, {0.01, tool.reach});
  if (tool.type == ToolType::dovetailCutter || tool.type == ToolType::backChamfer) {
    tool.flankAngle = tool.angle < 90 ? tool.angle : 45;
    tool.angle = 180;
  }
  tool.feeds = readOwnFeeds(section.child("feeds"), shop);
  section.refuseUnknownKeys();
  return withBody(tool, shop);
}

void readTools(Section section, Shop& shop) {
  auto& tools = shop.tools;
  section("end_mill_mm", tools.endMills)("corner_radius_mm", tools.cornerRadii)("ball_mill_mm", tools.ballMills)(
      "chamfer_mill_mm", tools.chamferMills)("chamfer_angles_deg", tools.chamferAngles, someAngle)(
      "countersink_mm", tools.countersinks)("countersink_angles_deg", tools.countersinkAngles, someAngle)(
      "spot_drill_mm", tools.spotDrills)("face_mill_mm", tools.faceMills)("undercut_mill_mm", tools.undercutMills)(
      "mill_reach_diameters", tools.millReaches)("drill_reach_diameters", tools.drillReaches)(
      "drill_series", tools.drillSeries)("longest_mill_mm", tools.longestMill, someLength)(
      "largest_drill_mm", tools.largestDrill, {1, 200})("largest_reamer_mm", tools.largestReamer, orZero)(
      "smallest_boring_bar_mm", tools.smallestBoringBar, someLength)("flutes", tools.flutes, {1, 20})(
      "holder_wall_mm", tools.holderWall, {0, 200})("parting_width_mm", tools.partingWidth, someLength)(
      "tool_price", tools.price, orZero)("tool_price_per_mm", tools.pricePerMm, orZero);
  section("drill_point_deg", tools.drillPoints, someAngle)("slot_cutter_width_mm", tools.slotWidths)(
      "dovetail_angles_deg", tools.dovetailAngles, {10, 85})("thread_mill_mm", tools.threadMills)(
      "smallest_shank_mm", tools.smallestShank, someLength)("holder_length_mm", tools.holderLength, someLength)(
      "holder_flange_mm", tools.holderFlange, someLength);
  for (const toml::node& series : section.list("drill_series"))
    Section::choiceAt(series, "drill_series", {"metric", "fractional", "number", "letter"});
  for (const toml::node& thread : section.list("threads_mm")) {
    const toml::array* pair = thread.as_array();
    if (!pair || pair->size() != 2) refuse(thread.source(), "each thread must be [diameter, pitch]");
    tools.threads.emplace_back(Section::numberAt((*pair)[0], "threads_mm", someLength),
                               Section::numberAt((*pair)[1], "threads_mm", someLength));
  }
  if (section.find("own"))
    for (const toml::node& tool : section.list("own")) tools.own.push_back(readOwnTool(tool, shop));
  section.refuseUnknownKeys();
}

void readPractice(Section& top, Shop& shop) {
  top.child("labour")("programming_per_hour", shop.labour.programming, orZero)(
         "bench_per_hour", shop.labour.bench, orZero)("inspection_per_hour", shop.labour.inspection, orZero)
      .refuseUnknownKeys();
  auto& programming = shop.programming;
  top.child("programming")("per_setup_minutes", programming.perSetup, orZero)("per_direction_minutes",
                                                                              programming.perDirection, orZero)(
         "per_feature_minutes", programming.perFeature, orZero)("per_face_minutes", programming.perFace, orZero)(
         "per_deposit_minutes", programming.perDeposit, orZero)
      .refuseUnknownKeys();
  auto& handling = shop.handling;
  top.child("handling")("saw_minutes", handling.saw, orZero)("saw_mm2_per_minute", handling.sawArea)(
         "deburr_mm_per_minute", handling.deburrLength)("inspect_part_minutes", handling.inspectPart, orZero)(
         "inspect_feature_minutes", handling.inspectFeature, orZero)(
         "inspect_tolerance_minutes", handling.inspectTolerance, orZero)("first_article_factor",
                                                                         handling.firstArticleFactor, orZero)(
         "tool_setting_minutes", handling.toolSetting, orZero)("later_setup_share", handling.laterSetupShare, share)(
         "soft_jaws_price", handling.softJaws, orZero)("fixture_price", handling.fixture, orZero)(
         "heat_treatment_batch_price", handling.heatBatch, orZero)("heat_treatment_per_kg", handling.heatPerKg, orZero)
      .refuseUnknownKeys();
  auto& stock = shop.stock;
  constexpr Interval someAllowance{0, 200};
  top.child("stock")("plate_mm", stock.plates)("bar_mm", stock.bars)("tube_wall_mm", stock.tubeWalls)(
         "tube_price_factor", stock.tubePriceFactor)("side_allowance_mm", stock.sideAllowance, someAllowance)(
         "facing_allowance_mm", stock.facingAllowance, someAllowance)("vice_grip_mm", stock.viceGrip, someAllowance)(
         "chuck_grip_mm", stock.chuckGrip, someAllowance)("bar_allowance_mm", stock.barAllowance, someAllowance)(
         "saw_kerf_mm", stock.kerf, someAllowance)
      .refuseUnknownKeys();
  auto& cutting = shop.cutting;
  top.child("cutting")("finish_allowance_mm", cutting.finishAllowance, {0, 10})(
         "rough_depth_diameters", cutting.roughDepth)("finish_depth_diameters", cutting.finishDepth)(
         "floor_stepover_share", cutting.floorStepover, share)("finish_feed_share", cutting.finishFeedShare, {1e-6, 5})(
         "facing_depth_mm", cutting.facingDepth, someLength)("scallop_mm", cutting.scallop, share)(
         "stiff_reach_diameters", cutting.stiffReach)("sharp_corner_tool_mm", cutting.sharpCornerTool, someLength)(
         "as_sharp_radius_mm", cutting.asSharpRadius, orZero)("largest_rougher_mm", cutting.largestRougher, someLength)(
         "idle_path_share", cutting.idlePathShare, {0, 5})("clearance_mm", cutting.clearance, someLength)(
         "spindle_efficiency_share", cutting.efficiency, share)("plunge_s", cutting.plungeSeconds, orZero)(
         "index_s", cutting.indexSeconds, orZero)("drill_feed_share", cutting.drillFeedShare, share)(
         "peck_depth_diameters", cutting.peckDepth)("turning_depth_mm", cutting.turningDepth, someLength)(
         "turning_finish_feed_mm", cutting.turningFinishFeed)("grooving_feed_mm", cutting.groovingFeed)(
         "thread_passes", cutting.threadPasses, {1, 100})("tapping_speed_share", cutting.tappingSpeedShare, share)(
         "reaming_speed_share", cutting.reamingSpeedShare, share)("reaming_allowance_mm", cutting.reamingAllowance,
                                                                  share)("drill_match_mm", cutting.drillMatch, share)(
         "drilled_it_grade", cutting.drilledGrade, {1, 18})("drilled_ra_um", cutting.drilledRa)(
         "milled_ra_um", cutting.milledRa)("tight_zone_mm", cutting.tightZone, orZero)("ramp_deg", cutting.rampDegrees,
                                                                                       {0.5, 45})
      .refuseUnknownKeys();
  auto& holding = shop.workholding;
  top.child("workholding")("jaw_width_mm", holding.jawWidths)("vice_opening_mm", holding.opening, someLength)(
         "jaw_height_mm", holding.jawHeight, someLength)("jaw_thickness_mm", holding.jawThickness, someLength)(
         "vice_body_mm", holding.bodyHeight, someLength)("parallel_mm", holding.parallel, someLength)(
         "tilt_spare_mm", holding.tiltSpare, someAllowance)("least_grip_mm2", holding.leastGripArea)(
         "steady_thicknesses", holding.steadyRatio)
      .refuseUnknownKeys();
  auto& warnings = shop.warnings;
  top.child("warnings")("deep_hole_diameters", warnings.deepHole)("deep_pocket_diameters", warnings.deepPocket)(
         "thin_wall_mm", warnings.thinWall, orZero)("tiny_radius_mm", warnings.tinyRadius, orZero)(
         "slender_diameters", warnings.slender)("tailstock_diameters", warnings.tailstock)
      .refuseUnknownKeys();
  Section calibration = top.child("calibration");
  for (const char* factor : {"roughing", "finishing", "drilling", "turning", "deposition"})
    calibration(factor, shop.calibration[factor], {0.05, 20});
  calibration.refuseUnknownKeys();
}

toml::table parsed(std::string_view text, const std::string& fileName) {
  try {
    return toml::parse(text, fileName);
  } catch (const toml::parse_error& error) {
    refuse(error.source(), fmt::format("{} (numbers take a decimal point and no unit; text goes in straight quotes)",
                                       error.description()));
  }
}

}  // namespace

Shop shopFromText(const std::string& overrides, const std::string& fileName) {
  const toml::table builtIn = parsed(defaultShopText(), "built-in shop"), own = parsed(overrides, fileName);
  Section top("", {&own, &builtIn});
  if (Section::numberAt(top.need("format"), "format", {1, 1e9}) > shopFormat)
    refuse(top.need("format").source(), "this shop file is from a newer capp");
  Shop shop{.source = overrides, .hash = contentHash(std::string(defaultShopText()) + overrides)};
  top("currency", shop.currency);
  readPractice(top, shop);

  Section machines = top.child("machines"), processes = top.child("deposition"), materials = top.child("materials");
  for (const std::string& key : machines.keys()) readMachine(machines.inheriting(key), key, shop);
  for (const std::string& key : processes.keys())
    shop.processes.push_back(readProcess(processes.inheriting(key), key, machines.keys()));
  for (const std::string& key : materials.keys())
    shop.materials.push_back(readMaterial(materials.inheriting(key), key));
  readTools(top.child("tools"), shop);
  top.refuseUnknownKeys();
  if (std::ranges::count(shop.machines, Machine::Kind::mill, &Machine::kind) == 0)
    refuse(top.need("machines").source(), "the shop needs at least one available mill");
  return shop;
}

}  // namespace capp
