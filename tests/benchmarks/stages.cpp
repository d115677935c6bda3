// Times each stage on the given STEP files, or on the examples.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "cli/pipeline.h"
#include "database/database.h"
#include "recognition/brep/kernel.h"

namespace capp {
namespace {

void addStages(const Path& file) {
  const auto part = std::make_shared<Part>(readStep(file).at(0));
  const auto recognizer = std::make_shared<Recognizer>();
  const Proposal proposal = recognizer->propose(*part);
  const FeatureModel model = measureFeatures(*part, proposal);
  const Graph graph = buildGraph(*part);
  const Shop shop = loadShop({});
  const auto stage = [&](const std::string& name, const std::function<void()>& work) {
    benchmark::RegisterBenchmark((file.stem().string() + "/" + name).c_str(),
                                 [work](benchmark::State& state) {
                                   while (state.KeepRunning()) work();
                                 })
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
  };
  stage("read, heal and describe", [=] { readStep(file); });
  stage("describe", [=] { describe(*part->solid); });
  stage("graph", [=] { buildGraph(*part); });
  stage("network", [=] { predict(recognizer->weights(), graph); });
  stage("measure", [=] { measureFeatures(*part, proposal); });
  stage("plan", [=] { planPart(*part, model, shop, {}); });
  stage("plan and prove", [=] { planPart(*part, model, shop, {.proves = true}); });
  stage("store in a new database", [records = recordsOf(file, Pipeline({}).run(file))]() mutable {
    const Path database =
        std::filesystem::temp_directory_path() / ("capp-benchmark-" + std::to_string(getpid()) + ".db");
    Database(database, Connection::Mode::create).store(records);
    std::filesystem::remove(database);
  });
}

}  // namespace
}  // namespace capp

int main(int count, char** arguments) {
  benchmark::Initialize(&count, arguments);
  for (const capp::Path& file : count > 1 ? std::vector<capp::Path>(arguments + 1, arguments + count)
                                          : capp::partFilesUnder(CAPP_ROOT "/examples"))
    capp::addStages(file);
  benchmark::RunSpecifiedBenchmarks();
}
