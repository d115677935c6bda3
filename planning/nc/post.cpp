#include "planning/nc/post.h"

#include <fmt/core.h>

#include <utility>

#include "recognition/base/invariant.h"

namespace capp {
namespace {

constexpr double resolution = 1e-3;
constexpr double shortestArc = 0.02;  ///< a shorter one could round to a whole circle
constexpr size_t longestComment = 70;
constexpr double dwellSeconds = 0.1;

double snapped(double value) { return std::round(value / resolution) * resolution + 0.0; }
Vec3 snapped(const Vec3& point) { return {snapped(point.x), snapped(point.y), snapped(point.z)}; }

/// Always with a decimal point: without one, a Fanuc reads microns.
std::string word(char letter, double value, int decimals = 3) {
  ensure(std::isfinite(value), "a programmed number is finite");
  std::string text = fmt::format(" {}{:.{}f}", letter, value, decimals);
  while (text.back() == '0') text.pop_back();
  return text;
}

/// The label comes first, so that no name can be one of LinuxCNC's active comments, such as MSG.
std::string comment(std::string_view label, std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool continuesCharacter = (code & 0xC0U) == 0x80U;
    if (continuesCharacter) continue;
    const bool isPlain =
        code < 128 && (std::isalnum(code) != 0 || std::string_view(" .,-+/").find(letter) != safe.npos);
    safe += isPlain ? static_cast<char>(std::toupper(code)) : '_';
  }
  return fmt::format("({} {})\n", label, safe.substr(0, longestComment));
}

std::string line(std::string_view words) { return words.empty() ? "" : std::string(words.substr(1)) + "\n"; }

}  // namespace

std::string Post::opening(int programNumber, const std::vector<std::string>& notes) const {
  std::string text = dialect_ == Dialect::linuxCnc ? "" : fmt::format("%\nO{:04}\n", programNumber);
  for (const std::string& note : notes) text += comment("NOTE", note);
  text += "G21 G17 G40 G49 G80 G90 G94 G54\n";
  if (dialect_ == Dialect::linuxCnc) text += "G64 P0.01\n";
  return text + toHome();
}

std::string Post::closing() const {
  return toHome() + "M9\nM5\n" + (indexes_ ? "G0 A0. C0.\n" : "") +
         (dialect_ == Dialect::linuxCnc ? "M30\n" : "M30\n%\n");
}

std::string Post::toHome() const { return dialect_ == Dialect::fanuc ? "G91 G28 Z0.\nG90\n" : "G53 G0 Z0.\n"; }

std::string Post::changeOver(const Section& section) {
  const bool changesTool = section.tool != tool_;
  const bool turns = indexes_ && section.rotary != rotary_;
  std::string text = (changesTool || turns) && !atHome_ ? toHome() : "";
  atHome_ |= changesTool || turns;
  text += fmt::format("(OP {})\n", section.number.value) + comment("DO", section.title);
  if (changesTool)
    text +=
        comment("TOOL", section.toolName) + fmt::format("{}T{} M6\n", tool_.valid() ? "M9\n" : "", section.tool.value);
  if (turns) text += "G0" + word('A', section.rotary.aDegrees, 4) + word('C', section.rotary.cDegrees, 4) + "\n";
  const Rpm speed(std::max(1.0, std::round(section.speed.value)));
  if (changesTool || speed != speed_) text += fmt::format("S{:.0f} M3\n", speed.value);
  if (changesTool) text += "M8\n";

  const Vec3 start = snapped(section.moves.front().to);
  if (!atHome_ && start.z > at_.z) text += "G0" + word('Z', start.z) + "\n";
  text += "G0" + word('X', start.x) + word('Y', start.y) + "\n";
  if (changesTool)
    text += fmt::format("G43 H{}{}\n", section.tool.value, word('Z', start.z));
  else if (atHome_ || start.z < at_.z)
    text += "G0" + word('Z', start.z) + "\n";
  tool_ = section.tool;
  rotary_ = section.rotary;
  speed_ = speed;
  at_ = start;
  atHome_ = false;
  motion_ = Motion::rapid;
  feed_ = 0;
  return text;
}

std::string Post::axisWords(const Vec3& to) {
  std::string words;
  for (size_t axis = 0; axis < 3; axis++)
    if (to[axis] != at_[axis]) words += word("XYZ"[axis], to[axis]);
  at_ = to;
  return words;
}

std::string Post::feedWord(FeedRate feed) {
  ensure(feed.value > 0, "a cutting move has a feed");
  const double written = feed.value < 100 ? std::ceil(feed.value * 10) / 10 : std::ceil(feed.value);
  return std::exchange(feed_, written) == written ? "" : word('F', written);
}

std::string Post::motionLine(const Move& move) {
  const Vec3 from = at_;
  const std::string axes = axisWords(snapped(move.to));
  if (axes.empty()) return "";
  const bool curves = move.isArc() && length(flat(at_ - from)) > shortestArc;
  const Motion motion = move.isArc() && !curves ? Motion::line : move.motion;
  std::string words =
      std::exchange(motion_, motion) != motion || curves ? fmt::format(" G{}", static_cast<int>(motion)) : "";
  words += axes;
  if (curves) words += word('I', snapped(move.centre.x - from.x)) + word('J', snapped(move.centre.y - from.y));
  return line(motion == Motion::rapid ? words : words + feedWord(move.feed));
}

std::string Post::cycleLines(const Move& move, Rpm speed) {
  const Cycle& cycle = move.cycle;
  const Vec3 bottom = snapped(move.to);
  const double start = at_.z;
  if (cycle.kind == Cycle::Kind::tap && dialect_ == Dialect::linuxCnc) {
    std::string text = motionLine({Motion::rapid, lifted(flat(bottom), start)});
    text += motionLine({Motion::rapid, lifted(flat(bottom), cycle.retract)});
    text += "G33.1" + word('Z', bottom.z) + word('K', cycle.step) + "\n";
    motion_.reset();
    return text + motionLine({Motion::rapid, lifted(flat(bottom), start)});
  }
  std::string words;
  std::string before;
  if (std::exchange(cycle_, cycle.kind) != cycle.kind) {
    constexpr std::array codes{81, 82, 83, 85, 84};
    words = fmt::format(" G98 G{}", codes[static_cast<size_t>(cycle.kind)]);
    if (cycle.kind == Cycle::Kind::tap && dialect_ == Dialect::fanuc)
      before = fmt::format("M29 S{:.0f}\n", speed.value);
  }
  words += word('X', bottom.x) + word('Y', bottom.y) + word('Z', bottom.z) + word('R', snapped(cycle.retract));
  if (cycle.kind == Cycle::Kind::peck) words += word('Q', cycle.step);
  if (cycle.kind == Cycle::Kind::dwell)
    words += dialect_ == Dialect::fanuc ? fmt::format(" P{:.0f}", dwellSeconds * 1000) : word('P', dwellSeconds);
  // A tap's feed must be its pitch times the speed as written.
  words += cycle.kind == Cycle::Kind::tap ? word('F', cycle.step * speed.value) : feedWord(move.feed);
  at_ = lifted(flat(bottom), start);
  motion_.reset();
  return before + line(words);
}

std::string Post::endOfCycle() {
  const auto ended = std::exchange(cycle_, std::nullopt);
  if (ended == Cycle::Kind::tap) feed_ = 0;
  if (ended == Cycle::Kind::tap) return fmt::format("G80\nS{:.0f} M3\n", speed_.value);  // the cycle stops the spindle
  return ended ? "G80\n" : "";
}

std::string Post::section(const Section& section) {
  ensure(!section.moves.empty() && section.moves.front().motion == Motion::rapid, "an operation starts with a rapid");
  std::string text = changeOver(section);
  for (const Move& move : section.moves) {
    if (move.motion != Motion::cycle) text += endOfCycle();
    text += move.motion == Motion::cycle ? cycleLines(move, speed_) : motionLine(move);
  }
  return text + endOfCycle();
}

}  // namespace capp
