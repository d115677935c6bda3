// Other ways to make what the simulation found unmade. Reach is tried on the fine mesh and the fixture as it stands.
#pragma once

#include <set>

#include "planning/proof/task.h"
#include "planning/toolpaths/obstacles.h"

namespace capp {

using Missed = std::map<FaceId, std::vector<SkinPoint>>;

struct Vantage {
  Frame frame;
  const Obstacles* obstacles;
};

class Repairer {
 public:
  /// Until the `lastResort`, a face that another setup could see gets no undercutting tool.
  Repairer(const Job& job, const Machine& machine, bool lastResort);

  /// Operations for the missed points, with tools that were not yet tried on their faces. `loaded` are preferred.
  std::vector<Task> tasksFor(const Missed& missed, const std::vector<Vantage>& vantages,
                             const std::vector<Tool>& loaded);
  /// For corners that keep a wide radius: the shop's cutter for sharp corners, where it reaches.
  std::vector<Task> cornerTasks(const Missed& corners, const std::vector<Vantage>& vantages) const;
  /// The faces of which some tool could reach missed points, each with that tool.
  std::vector<std::pair<FaceId, Tool>> reachable(const Missed& missed, const Vantage& vantage) const;

 private:
  struct Choice {
    const Tool* tool = nullptr;
    const Vantage* vantage = nullptr;
    size_t reached = 0;
  };
  std::vector<Choice> choicesFor(FaceId face, const std::vector<SkinPoint>& points, const Vantage& vantage,
                                 double narrowest = 0) const;
  void addTo(std::vector<Task>& tasks, const Choice& choice, FaceId face, const std::vector<SkinPoint>& points) const;
  void addHoleTasks(Missed& missed, const std::vector<Vantage>& vantages, std::vector<Task>& tasks);
  Task taskWith(const Tool& tool, const Vec3& direction, OperationKind kind) const;
  void addRoughing(const Task& finishing, std::vector<Task>& tasks) const;

  const Job& job_;
  const Machine& machine_;
  bool lastResort_;
  FaceList seenElsewhere_;
  using Direction = std::array<long, 3>;
  static Direction keyOf(const Vec3& direction);
  std::set<std::tuple<FaceId, Direction, const Tool*>> tried_;
  struct Course {
    size_t missed = SIZE_MAX;
    int fruitless = 0;
  };
  std::map<FaceId, Course> courses_;
  std::set<std::pair<FeatureId, Direction>> drilled_;
};

}  // namespace capp
