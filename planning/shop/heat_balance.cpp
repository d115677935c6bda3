#include "planning/shop/heat_balance.h"

#include <cmath>

namespace capp {

HeatBalance::HeatBalance(const Shop& shop, const Material& material, const DepositionProcess& process, const Lump& work)
    : shop_(shop), material_(material), process_(process), work_(work) {}

double HeatBalance::dwellAfter(double path, double outline) {
  work_.volume += path * process_.beadSection();
  work_.surface += outline * process_.layer;
  const auto& building = shop_.building;
  const double wattsPerKelvin =
      (building.airCooling * (work_.surface - work_.clamped) + building.clampCooling * work_.clamped) * 1e-6;
  const double timeConstant = material_.kilograms(work_.volume) * material_.specificHeat / wattsPerKelvin;
  const double beam = 60 * timeFor(path, process_.travel).value;
  const double settled = 1000 * process_.heatInput.value / wattsPerKelvin;
  warmth_ = settled + (warmth_ - settled) * std::exp(-beam / timeConstant);
  const double limit = std::max(1.0, material_.interpassCelsius - building.roomCelsius);
  const double dwell = std::max({0.0, process_.coolingSeconds - beam, timeConstant * std::log(warmth_ / limit)});
  warmth_ *= std::exp(-dwell / timeConstant);
  return dwell;
}

}  // namespace capp
