#pragma once

#include "planning/access/access.h"
#include "planning/requirements.h"
#include "planning/shop/cutting_data.h"
#include "planning/shop/tool_crib.h"

namespace capp {

/// What every stage of planning reads. It owns nothing and changes nothing.
struct Job {
  const Part& part;
  const FeatureModel& model;
  const PlanRequest& request;
  const Requirements& needs;
  const Access& access;
  const Shop& shop;
  const Material& material;
  const ToolCrib& crib;

  Cutter cutter(const Spindle& spindle) const { return {shop, material, spindle}; }
};

}  // namespace capp
