// Writes G-code, one operation at a time, so that each can be simulated as written before the next is planned.
#pragma once

#include <optional>

#include "planning/nc/program.h"
#include "planning/shop/shop.h"

namespace capp {

class Post {
 public:
  /// `indexes` says that the machine has rotary axes, which the program then sets.
  Post(Dialect dialect, bool indexes) : dialect_(dialect), indexes_(indexes) {}

  /// Each note becomes a comment, whatever its text.
  std::string opening(int programNumber, const std::vector<std::string>& notes) const;
  std::string section(const Section& section);
  std::string closing() const;

 private:
  std::string toHome() const;
  std::string changeOver(const Section& section);
  std::string axisWords(const Vec3& to);
  std::string feedWord(FeedRate feed);
  std::string motionLine(const Move& move);
  std::string cycleLines(const Move& move, Rpm speed);
  std::string endOfCycle();

  Dialect dialect_;
  bool indexes_;
  ToolNumber tool_;
  std::optional<Rotary> rotary_;
  Rpm speed_;
  Vec3 at_;
  bool atHome_ = true;
  std::optional<Motion> motion_;
  std::optional<Cycle::Kind> cycle_;
  double feed_ = 0;
};

}  // namespace capp
