#include "planning/nc/reader.h"

#include <fmt/core.h>

#include <utility>

#include "recognition/base/diagnostics.h"
#include "recognition/base/limits.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

/// G codes, in tenths.
enum Code : int {
  rapid = 0,
  line = 10,
  clockwise = 20,
  anticlockwise = 30,
  dwell = 40,
  setOffset = 100,
  inches = 200,
  millimetres = 210,
  home = 280,
  rigidTap = 331,
  machineCoordinates = 530,
  noCycle = 800,
  drill = 810,
  drillAndDwell = 820,
  peck = 830,
  tap = 840,
  bore = 850,
  absolute = 900,
  incremental = 910,
  toStart = 980,
  toRetract = 990,
};
constexpr std::array motionModes{rapid, line,          clockwise, anticlockwise, rigidTap, noCycle,
                                 drill, drillAndDwell, peck,      tap,           bore};
/// Look-ahead, the XY plane, compensation, offsets, blending and feed per minute: none moves the programmed point.
constexpr std::array<int, 25> withoutEffect{dwell, setOffset, home, machineCoordinates,
                                            51,    80,        90,   170,
                                            400,   410,       420,  430,
                                            490,   540,       550,  560,
                                            570,   580,       590,  610,
                                            611,   640,       911,  940,
                                            1870};
constexpr double inch = 25.4;
constexpr double peckGap = 0.254;        ///< a drill rapids back to this far above its last depth
constexpr double radiusMismatch = 0.03;  ///< between the two ends of an arc
constexpr double mostPecks = 10'000;

[[noreturn]] void refuse(const std::string& cause) { throw InputError("bad_program", cause); }

double dwellOf(const Block& block) { return block['P'].value_or(0) / (block.wholeDwell ? 1000 : 1); }

}  // namespace

Strokes ProgramReader::read(std::string_view text) {
  while (!text.empty() && !ended_) {
    const size_t end = std::min(text.find('\n'), text.size());
    state_.line++;
    try {
      run(parseBlock(text.substr(0, end), parameters_));
    } catch (const InputError& error) {
      refuse(fmt::format("line {}: {}", state_.line, error.what()));
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return std::exchange(strokes_, {});
}

void ProgramReader::setMode(int gTenths) {
  if (contains(motionModes, gTenths)) {
    // G80 goes back to the mode before the cycle, as on a Fanuc.
    if (gTenths <= anticlockwise) plainMode_ = gTenths;
    mode_ = gTenths == noCycle ? plainMode_ : gTenths;
    if (mode_ < noCycle) cycle_ = {};
  } else if (gTenths == inches || gTenths == millimetres) {
    scale_ = gTenths == inches ? inch : 1;
  } else if (gTenths == absolute || gTenths == incremental) {
    incremental_ = gTenths == incremental;
  } else if (gTenths == toStart || gTenths == toRetract) {
    returnsToStart_ = gTenths == toStart;
  } else if (!contains(withoutEffect, gTenths)) {
    refuse(fmt::format("capp does not read G{}", shortNumber(gTenths / 10.0)));
  }
}

void ProgramReader::runMachineCodes(const Block& block) {
  constexpr int stop = 2, forward = 3, reverse = 4, halt = 5, change = 6, rewind = 30, call = 97, callOutside = 98;
  for (const int code : block.mCodes) {
    if (code == call || code == callOutside) refuse("capp does not read subprograms");
    if (code == forward || code == reverse) spins_ = true;
    if (code == halt || code == change) spins_ = false;
    if (code == change) state_.tool = selected_;
    ended_ |= code == stop || code == rewind;
  }
  state_.speed = spins_ ? speed_ : Rpm();
}

void ProgramReader::run(const Block& block) {
  if (block.operation) state_.operation = OperationNumber(*block.operation);
  for (const int code : block.gTenths) setMode(code);
  if (block['F']) state_.feed = FeedRate(*block['F'] * scale_);
  if (block['S']) speed_ = Rpm(*block['S']);
  if (block['T']) selected_ = ToolNumber(static_cast<int>(*block['T']));
  if (contains(block.gTenths, home) || (contains(block.gTenths, machineCoordinates) && block['Z']))
    addUpright(Motion::rapid, homeHeight);
  runMachineCodes(block);
  if (contains(block.gTenths, dwell)) state_.dwellSeconds += block['X'].value_or(dwellOf(block));
  const auto takesTheAxisWords = [&](int code) { return contains(block.gTenths, code); };
  if (std::ranges::none_of(std::array{dwell, setOffset, home, machineCoordinates}, takesTheAxisWords)) move(block);
}

Vec3 ProgramReader::targetOf(const Block& block) const {
  const auto along = [&](char letter, double now) {
    return block[letter] ? *block[letter] * scale_ + (incremental_ ? now : 0) : now;
  };
  return {along('X', state_.from.x), along('Y', state_.from.y), along('Z', state_.from.z)};
}

void ProgramReader::move(const Block& block) {
  if (block['B']) refuse("capp reads the rotary axes A and C only");
  const bool indexes = block['A'] || block['C'];
  if (indexes && (mode_ != rapid || incremental_)) refuse("rotary axes may only index, at rapid, to absolute angles");
  if (indexes) {
    state_.rotary = {block['A'].value_or(state_.rotary.aDegrees), block['C'].value_or(state_.rotary.cDegrees)};
    add(Motion::rapid, state_.from);
  }
  const bool curves = mode_ == clockwise || mode_ == anticlockwise;
  if (!block['X'] && !block['Y'] && !block['Z'] && !(curves && (block['I'] || block['J']))) return;
  const Vec3 to = targetOf(block);
  if (mode_ > noCycle)
    runCycle(block);
  else if (mode_ == rigidTap)
    tapTo(to.z, block['K'].value_or(0) * scale_);
  else if (curves)
    add(mode_ == clockwise ? Motion::clockwise : Motion::anticlockwise, to, centreOf(block, to, mode_ == clockwise));
  else
    add(mode_ == rapid ? Motion::rapid : Motion::line, to);
}

Vec2 ProgramReader::centreOf(const Block& block, const Vec3& to, bool isClockwise) const {
  const Vec2 from = flat(state_.from);
  Vec2 centre = from + Vec2{block['I'].value_or(0), block['J'].value_or(0)} * scale_;
  if (block['R']) {
    const Vec2 half = (flat(to) - from) * 0.5;
    const double rise = std::sqrt(std::max(0.0, squared(*block['R'] * scale_) - dot(half, half)));
    const bool liesLeft = isClockwise == (*block['R'] < 0);
    centre = from + half + unit(turnedLeft(half)) * (liesLeft ? rise : -rise);
  }
  if (length(from - centre) == 0) refuse("an arc has no centre");
  if (std::abs(length(from - centre) - length(flat(to) - centre)) > radiusMismatch)
    refuse("an arc's end does not lie on its circle");
  return centre;
}

void ProgramReader::runCycle(const Block& block) {
  if (incremental_) refuse("capp reads cycles in absolute coordinates only");
  if (!cycle_.start) cycle_.start = state_.from.z;
  if (block['Z']) cycle_.bottom = *block['Z'] * scale_;
  if (block['R']) cycle_.retract = *block['R'] * scale_;
  if (block['Q']) cycle_.peck = *block['Q'] * scale_;
  if (block['P']) cycle_.dwellSeconds = dwellOf(block);
  if (!cycle_.bottom || !cycle_.retract) refuse("a cycle needs Z and R");
  const double bottom = *cycle_.bottom, retract = *cycle_.retract;
  if (state_.from.z < retract) addUpright(Motion::rapid, retract);
  add(Motion::rapid, lifted(flat(targetOf(block)), state_.from.z));
  addUpright(Motion::rapid, retract);
  if (mode_ == peck) peckTo(bottom, retract);
  if (mode_ == tap)
    tapTo(bottom, state_.speed.value > 0 ? state_.feed.value / state_.speed.value : 0);
  else
    addUpright(Motion::line, bottom);
  if (mode_ == drillAndDwell) state_.dwellSeconds += cycle_.dwellSeconds;
  if (mode_ == bore) addUpright(Motion::line, retract);
  addUpright(Motion::rapid, returnsToStart_ ? std::max(*cycle_.start, retract) : retract);
}

void ProgramReader::peckTo(double bottom, double retract) {
  if (cycle_.peck <= 0 || retract - bottom > mostPecks * cycle_.peck)
    refuse("the peck depth Q is missing or too small");
  for (double depth = retract - cycle_.peck; depth > bottom; depth -= cycle_.peck) {
    addUpright(Motion::line, depth);
    addUpright(Motion::rapid, retract);
    addUpright(Motion::rapid, depth + peckGap);
  }
}

void ProgramReader::tapTo(double bottom, double pitch) {
  if (pitch <= 0 || state_.speed.value <= 0) refuse("tapping needs a pitch and a turning spindle");
  const double start = state_.from.z;
  const FeedRate before = std::exchange(state_.feed, feedRate(state_.speed, pitch));
  state_.pitch = pitch;
  addUpright(Motion::line, bottom);
  addUpright(Motion::line, start);
  state_.pitch = 0;
  state_.feed = before;
}

void ProgramReader::add(Motion motion, const Vec3& to, Vec2 centre) {
  if (motion != Motion::rapid && state_.feed.value <= 0) refuse("a cutting move has no feed");
  if (strokes_.size() >= limits::programMoves)
    refuse(fmt::format("there are more than {} moves", limits::programMoves));
  state_.motion = motion;
  state_.to = to;
  state_.centre = centre;
  strokes_.push_back(state_);
  state_.from = to;
  state_.dwellSeconds = 0;
}

}  // namespace capp
