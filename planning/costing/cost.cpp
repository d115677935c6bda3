#include "planning/costing/cost.h"

#include <set>
#include "planning/costing/price.h"
#include "planning/costing/sampling.h"
#include "planning/costing/service_rates.h"
#include "planning/costing/wall_support.h"
#include "planning/geometry/direction_list.h"

namespace capp {
namespace {

constexpr double sawReferenceSpeed = 300;  ///< m/min, at which the shop's saw rate holds

class Costing {
 public:
  Costing(const Problem& problem, const std::map<std::string, double>& supplierPrices, CostedPlan& plan)
      : problem_(problem),
        supplierPrices_(supplierPrices),
        shop_(problem.shop),
        material_(problem.material),
        plan_(plan) {}

  void run() {
    addMaterial();
    addMachines();
    addPreparation();
    addTools();
    addElectrodes();
    addBenchWork();
    addTreatments();
  }

 private:
  void add(std::string item, double quantity, const char* unit, double rate, bool oneOff = false) {
    if (quantity != 0 && rate != 0) plan_.cost.push_back({std::move(item), quantity, unit, rate, oneOff});
  }
  void addHours(std::string item, Minutes minutes, double perHour, bool oneOff = false) {
    add(std::move(item), minutes.value / 60, "h", perHour, oneOff);
  }

  /// Says whether a supplier has priced the step.
  bool addSupplierPrice(const std::string& key, const std::string& item) {
    if (supplierPrices_.contains(key)) plan_.cost.push_back({item, 1, "part", supplierPrices_.at(key)});
    return supplierPrices_.contains(key);
  }
  bool isSupplied(size_t setup) const { return supplierPrices_.contains(serviceKeyOf(plan_.setups[setup].machine)); }

  double sawnArea() const {
    const auto size = plan_.blank.size();
    const bool isCutOut = !plan_.setups.empty() && shop_.service(plan_.setups[0].machine);
    if (isCutOut || plan_.blank.given) return 0;
    if (plan_.blank.fillsItsBox()) return (size[0] + size[1]) * size[2];
    return std::ranges::any_of(
               plan_.operations,
               [](const MeasuredOperation& operation) { return operation.kind == OperationKind::partOff; })
               ? 0
               : plan_.blank.volume() / size.back();
  }

  /// A batch's blanks are cut off one strip or bar, which is put on the saw once.
  Minutes sawHandling() const {
    const auto size = plan_.blank.size();
    const double pitch = (plan_.blank.fillsItsBox() ? size[1] : size.back()) + shop_.stock.kerf;
    const double together = std::clamp<double>(std::floor(shop_.stock.barLength / pitch), 1, problem_.request.quantity);
    return std::min(shop_.handling.saw, shop_.handling.saw * (1 / together) + shop_.stock.nextPart);
  }

  /// A bar that is too wide for the spindle is sawn into slugs, and the end of each is lost in the chuck.
  void addSlugEnds() {
    constexpr double longestSlugDiameters = 1.5;
    const Blank& blank = plan_.blank;
    const Vec3 size = blank.box.size();
    if (blank.stub == 0 || plan_.setups.empty() || size.x <= shop_.machine(plan_.setups[0].machine)->barCapacity)
      return;
    const double slugs =
        std::ceil(problem_.request.quantity / std::max(1.0, std::floor(longestSlugDiameters * size.x / size.z)));
    add("material: slug ends", slugs * material_.kilograms(blank.volume() * blank.stub / size.z), "kg",
        material_.pricePerKg * blank.priceFactor - material_.scrapPerKg, true);
    addHours("sawing: slugs", sawMinutes(blank.volume() / size.z, shop_.handling.saw) * slugs, shop_.labour.bench,
             true);
  }

  Minutes sawMinutes(double area, Minutes handling) const {
    return handling +
           Minutes(area / shop_.handling.sawArea * std::max(1.0, sawReferenceSpeed / material_.milling.value));
  }

  /// Returns the volume that is deposited.
  double addFeedstock() {
    const auto process = std::ranges::find(shop_.processes, plan_.deposition, &DepositionProcess::key);
    std::map<std::string, double> volumes;
    double deposited = 0;
    Minutes depositing;
    for (const MeasuredOperation& operation : plan_.operations) {
      if (operation.process != Process::deposition) continue;
      volumes[operation.material] += operation.volume;
      deposited += operation.volume;
      depositing += operation.minutes;
    }
    for (const auto& [key, volume] : volumes) {
      const Material& alloy = key.empty() ? material_ : shop_.material(key);
      const double kilograms = alloy.kilograms(volume) / process->catchShare;
      plan_.boughtKg += kilograms;
      add(key.empty() ? "feedstock" : "feedstock: " + alloy.name, kilograms, "kg", alloy.feedstockPerKg(*process));
    }
    if (!volumes.empty()) addHours("shielding gas", depositing, process->gasPerHour);
    return deposited;
  }

  void addMaterial() {
    const double blankKg = material_.kilograms(plan_.blank.volume() + sawnArea() * shop_.stock.kerf);
    if (plan_.blank.given)
      add("material", 1, "piece", problem_.request.stockPrice);
    else
      add("material", blankKg, "kg", material_.pricePerKg * plan_.blank.priceFactor);
    plan_.boughtKg = blankKg;
    const double deposited = addFeedstock();
    // The swarf of a customer's part is not worth sorting.
    if (!plan_.blank.given || problem_.request.stockPrice > 0)
      add("scrap credit", material_.kilograms(std::max(0.0, plan_.blank.volume() + deposited - problem_.part.volume)),
          "kg", -material_.scrapPerKg);
    if (sawnArea() > 0) addHours("sawing", sawMinutes(sawnArea(), sawHandling()), shop_.labour.bench);
    addSlugEnds();
    const bool isRelieved = std::ranges::count(plan_.operations, OperationKind::stressRelief, &Operation::kind) > 0;
    if (isRelieved && !addSupplierPrice(stressReliefKey, "heat treatment")) {
      add("heat treatment: furnace load", 1, "load", shop_.handling.heatBatch, true);
      add("heat treatment", material_.kilograms(plan_.blank.volume() + deposited), "kg", shop_.handling.heatPerKg);
    }
  }

  void addMachines() {
    std::vector<std::string> used;
    for (const MeasuredSetup& setup : plan_.setups) addOnce(used, setup.machine);
    for (const std::string& key : used) {
      const Machine& machine = *shop_.machine(key);
      if (addSupplierPrice(serviceKeyOf(key), std::string(supplierItem) + machine.name)) continue;
      Minutes running, preparing;
      std::set<std::string> tools;
      for (const MeasuredSetup& setup : plan_.setups)
        if (setup.machine == key) running += setup.minutes, preparing += setup.preparation;
      for (const MeasuredOperation& operation : plan_.operations)
        if (plan_.setups[operation.setup].machine == key && operation.process != Process::other &&
            !machine.pocketOf(operation.tool))
          tools.insert(operation.tool.name);
      addHours("machine: " + machine.name, running, machine.ratePerHour);
      addHours("setup: " + machine.name, preparing + shop_.handling.toolSetting * static_cast<double>(tools.size()),
               machine.ratePerHour, true);
    }
  }

  void addPreparation() {
    const auto& programming = shop_.programming;
    std::vector<const Feature*> distinct;
    double faces = 0;
    IdVector<FeatureId, bool> isProgrammed(problem_.model.features.size());
    for (const MeasuredOperation& operation : plan_.operations)
      for (const FeatureId feature : operation.features)
        isProgrammed[feature] = isProgrammed[feature] || operation.process != Process::other ||
                                operation.kind == OperationKind::unprogrammed;
    for (const FeatureId id : problem_.model.features.ids()) {
      const Feature& feature = problem_.model.features[id];
      if (!isProgrammed[id]) continue;
      if (std::ranges::any_of(distinct, [&](const Feature* known) { return known->equals(feature); })) continue;
      distinct.push_back(&feature);
      faces += static_cast<double>(feature.faces.size());
    }
    Minutes minutes = programming.perFeature * static_cast<double>(distinct.size()) + programming.perFace * faces;
    for (size_t setup = 0; setup < plan_.setups.size(); setup++) {
      if (const Service* service = shop_.service(plan_.setups[setup].machine)) {
        minutes += isSupplied(setup) ? Minutes() : service->programming;
        continue;
      }
      std::vector<Vec3> directions;
      for (const MeasuredOperation& operation : plan_.operations)
        if (operation.setup == setup && operation.kind != OperationKind::addedStep)
          addDirection(directions, operation.direction);
      minutes +=
          programming.perSetup + programming.perDirection * std::max(0.0, static_cast<double>(directions.size()) - 1);
    }
    if (plan_.route == Route::hybrid) minutes += programming.perDeposit;
    addHours("programming", minutes, shop_.labour.programming, true);
    const auto heldBy = [&](std::initializer_list<Workholding> kinds) {
      return static_cast<double>(std::ranges::count_if(
          plan_.setups, [&](const MeasuredSetup& setup) { return contains(kinds, setup.workholding); }));
    };
    add("soft jaws", heldBy({Workholding::softJaws, Workholding::chuckWithSoftJaws}), "set", shop_.handling.softJaws,
        true);
    add("fixtures", heldBy({Workholding::anglePlate, Workholding::vacuum, Workholding::adhesive}), "fixture",
        shop_.handling.fixture, true);
  }

  void addTools() {
    constexpr double widestSolidTool = 25;  ///< wider ones wear inserts, not their body
    double lives = 0, money = 0, toBuy = 0;
    std::set<std::string> bought;
    for (const MeasuredOperation& operation : plan_.operations) {
      if (operation.process == Process::other || operation.process == Process::deposition) continue;
      const double price =
          shop_.tools.price +
          shop_.tools.pricePerMm *
              (operation.process == Process::turning ? 0 : std::min(operation.tool.diameter, widestSolidTool));
      const double share =
          timeFor(operation.path, operation.feed).value / problem_.materialOf(operation).toolLife.value;
      lives += share, money += share * price;
      if (mustBuy(shop_, operation.tool) && bought.insert(operation.tool.name).second) toBuy += price;
    }
    if (lives > 0) add("tool wear", lives, "tool", money / lives);
    if (!bought.empty())
      add("tools to buy", static_cast<double>(bought.size()), "tool", toBuy / static_cast<double>(bought.size()), true);
  }

  void addElectrodes() {
    for (const MeasuredOperation& operation : plan_.operations)
      if (const auto* path = operation.as<VoidPath>(); path && !isSupplied(operation.setup)) {
        const Service& service = *shop_.service(plan_.setups[operation.setup].machine);
        add("tools made for the " + service.machine.name, toolsWorn(problem_, service, path->toolsMade), "set",
            service.toolPrice, true);
      }
  }

  void addBenchWork() {
    constexpr double sharpEdge = radians(55);
    const auto& handling = shop_.handling;
    double edges = 0;
    for (const Edge& edge : problem_.part.edges)
      edges += edge.convexity == Convexity::convex && edge.angle > sharpEdge ? edge.length : 0;
    addHours("wall support", handling.supportWall * static_cast<double>(setupsToSupport(problem_, plan_).size()),
             shop_.labour.bench);
    for (const AddedStep& step : problem_.request.pins.steps)
      addHours("step: " + step.name, step.minutes, shop_.labour.bench);
    addHours("deburring", Minutes(edges / handling.deburrLength), shop_.labour.bench);
    double tight = 0;
    for (const Feature& feature : problem_.model.features)
      tight += problem_.needs.toInspect == 0 && problem_.needs.isTight(feature.faces[0]) ? 1 : 0;
    const Minutes inspection = handling.inspectPart +
                               handling.inspectFeature * static_cast<double>(problem_.model.features.size()) +
                               handling.inspectTolerance * (static_cast<double>(problem_.needs.toInspect) + tight);
    const int quantity = problem_.request.quantity;
    addHours("inspection", inspection * (static_cast<double>(sampleSizeOf(quantity)) / quantity),
             shop_.labour.inspection);
    addHours("first-article inspection", inspection * handling.firstArticleFactor, shop_.labour.inspection, true);
  }

  void addTreatments() {
    const double squareMetres = problem_.part.area * 1e-6, kilograms = material_.kilograms(problem_.part.volume);
    for (const std::string& key : problem_.request.treatments) {
      const Treatment& treatment = shop_.treatment(key, material_);
      const std::string item = std::string(treatmentItem) + treatment.name;
      if (addSupplierPrice(key, item)) continue;
      const double byArea = squareMetres * treatment.perSquareMetre, byMass = kilograms * treatment.perKg;
      if (std::max(byArea, byMass) * problem_.request.quantity < treatment.lotMinimum)
        add(item, 1, "lot", treatment.lotMinimum, true);
      else if (byArea >= byMass)
        add(item, squareMetres, "m2", treatment.perSquareMetre);
      else
        add(item, kilograms, "kg", treatment.perKg);
    }
  }

  const Problem& problem_;
  const std::map<std::string, double>& supplierPrices_;
  const Shop& shop_;
  const Material& material_;
  CostedPlan& plan_;
};

}  // namespace

void addCost(const Problem& problem, CostedPlan& plan) { Costing(problem, {}, plan).run(); }

void takeSupplierPrices(const Problem& problem, CostedPlan& plan) {
  if (problem.request.pins.supplierPrices.empty()) return;
  plan.cost.clear();
  Costing(problem, problem.request.pins.supplierPrices, plan).run();
}

}  // namespace capp
