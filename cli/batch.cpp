#include "cli/batch.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/flat_dxf.h"
#include "cli/heap.h"
#include "cli/order.h"
#include "cli/output.h"
#include "cli/overwriting.h"
#include "cli/programs.h"
#include "cli/report.h"
#include "cli/summary.h"
#include "cli/task.h"
#include "database/database.h"
#include "recognition/base/limits.h"
#include "recognition/base/progress.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

std::shared_ptr<const std::string> bytesOfInput(const std::string& name, const std::string& what, size_t mostBytes) {
  try {
    return name.empty() ? nullptr : std::make_shared<const std::string>(readFile(name, mostBytes));
  } catch (const InputError& error) {
    throw InputError("bad_" + what, fmt::format("the {} {}: {}", what, printable(name), error.what()));
  }
}

PipelineOptions withInputsRead(const BatchOptions& batch, const std::vector<Path>& files) {
  PipelineOptions options = batch.pipeline;
  options.stock.bytes = bytesOfInput(options.stock.name, "stock", limits::stepBytes);
  options.drawing.bytes = bytesOfInput(options.drawing.name, "drawing", limits::drawingBytes);
  if (batch.report.empty() && options.exportStep.empty()) return options;
  options.inputs = {batch.database, options.shop, options.model, options.stock.name, options.drawing.name};
  for (const Path& file : files)
    append(options.inputs, {file, Path(file).replace_extension(".pdf"), labelFileFor(file)});
  for (const Path& output : {batch.report, options.exportStep}) refuseToReplace(output, options.inputs);
  return options;
}

class Batch {
 public:
  explicit Batch(const BatchOptions& options)
      : options_(options), files_(foundFiles()), read_(withInputsRead(options, files_)), pipeline_(read_) {}

  int run() {
    // A database that is there is checked before any work; one that is not is made with the first plan.
    if (options_.pipeline.plans && exists(options_.database)) stored_ = database().jobHashes();
    if (options_.pipeline.forces) stored_.clear();
    database_.reset();  // a connection must not be carried into a child process
    for (const Path& folder : emptyFolders_) refuse(folder, "empty", "the folder holds no STEP files");
    Progress progress(options_.pipeline.plans ? "planning" : "recognizing", files_.size());
    runInWorkers(
        files_.size(), {options_.jobs, options_.timeout},
        [&](size_t task, const SendDraft& sendDraft) { return work(files_[task], sendDraft); },
        [&](size_t task, const TaskResult& result) {
          progress.clear();
          collect(files_[task], result);
          database_.reset();
          progress.advance();
        });
    progress.clear();
    if (options_.json) document_.finish();
    if (isCatalogue_) {
      const std::string counts =
          options_.pipeline.plans ? fmt::format(" ({} stored before, {} incomplete)", reused_, incomplete_) : "";
      const std::string line =
          fmt::format("{} files: {} parts answered{}, {} failed", files_.size(), parts_, counts, failed_);
      options_.json ? spdlog::info(line) : printOut(line + "\n");
    }
    return failed_ > 0 ? 1 : 0;
  }

 private:
  Database& database() {
    return database_ ? *database_ : database_.emplace(options_.database, Connection::Mode::create);
  }

  void keepTheStock() {
    const auto& bytes = read_.stock.bytes;
    if (const std::string hash = bytes ? contentHash(*bytes) : ""; bytes && !database().hasUpload(hash))
      database().keepUpload(hash, deflated(*bytes));
  }

  std::vector<Path> foundFiles() {
    std::vector<Path> all, own;
    for (const Path& path : options_.paths) {
      std::error_code unknown;
      const bool isFolder = is_directory(path, unknown);
      const std::vector<Path> found = isFolder ? partFilesUnder(path, !options_.pipeline.plans) : std::vector{path};
      if (found.empty()) emptyFolders_.push_back(path);
      isCatalogue_ |= isFolder;
      append(all, found);
    }
    for (size_t at = 0; at < all.size(); at++)
      if (options_.shard.holds(at)) own.push_back(all[at]);
    return own;
  }

  std::string work(const Path& file, const SendDraft& sendDraft) const {
    return packed(guarded([&] {
      const std::string job = options_.pipeline.plans ? pipeline_.jobHash(file) : "";
      const bool isStored = !job.empty() && stored_.contains(job) && options_.pipeline.exportStep.empty();
      return isStored ? Json{{"job", job}} : answerTo(pipeline_, file, job, options_.timeout, sendDraft);
    }));
  }

  void refuse(const Path& file, const std::string& code, const std::string& message) {
    failed_++;
    spdlog::error("{}: {}", printable(file.string()), printable(message));
    document_.addError(file.string(), code, message);
  }

  void collect(const Path& file, const TaskResult& result) {
    Json answer = answerIn(result, options_.timeout);
    for (const Json& error : answer["errors"])
      refuse(file, error["code"].get<std::string>(), error["message"].get<std::string>());
    Json records = answer.contains("parts") ? std::move(answer["parts"]) : Json::array();
    try {
      if (answer.contains("job")) {
        for (const PlanId id : database().plansOfJob(answer["job"].get<std::string>()))
          records.push_back(database().load(id)), records.back()["file"] = printable(file.string());
        reused_ += records.size();
        if (!isCatalogue_)
          spdlog::info("{} was planned before with the same shop and options; --force plans it again",
                       printable(file.string()));
      } else if (options_.pipeline.plans && !records.empty()) {
        keepTheStock();
        database().store(records);
        spdlog::debug("stored");
      }
    } catch (const InputError& error) {
      return refuse(file, error.code(), error.what());
    }
    for (size_t solid = 0; solid < records.size(); solid++) show(file, records[solid], solid, records.size());
    const Json assembly = assemblyOf(printable(file.string()), records, answer, options_.pipeline);
    if (assembly.is_null()) return;
    options_.json ? document_.addAssembly(assembly) : printOut(summaryOfAssembly(assembly));
  }

  void show(const Path& file, const Json& record, size_t solid, size_t solids) {
    if (options_.json)
      document_.addPart(record);
    else
      printOut(isCatalogue_ && !options_.full ? oneLineOf(record)
                                              : (parts_ > 0 ? "\n" : "") + summaryOf(record, options_.full));
    parts_++;
    if (!record.contains("plan")) return;
    incomplete_ += record["plan"]["verification"]["complete"] == true ? 0 : 1;
    try {
      if (!options_.programs.empty()) writePrograms(record, options_.programs);
      if (!options_.flats.empty() && record["plan"].contains("flat"))
        writeFlat(record, options_.flats);
      else if (!options_.flats.empty() && !isCatalogue_)
        spdlog::warn("{} has no flat pattern: its blank is not a sheet", printable(record["name"].get<std::string>()));
      if (!options_.report.empty())
        writeReport(record, outputFor(options_.report,
                                      fmt::format("{}-plan{}", file.stem().string(), record["plan"]["id"].dump()),
                                      solid, is_directory(options_.report) ? 1 : solids, ".html"));
    } catch (const InputError& error) {
      refuse(file, error.code(), error.what());
    }
  }

  const BatchOptions& options_;
  bool isCatalogue_ = false;
  std::vector<Path> emptyFolders_, files_;
  PipelineOptions read_;  ///< with the bytes of the stock and the drawing
  Pipeline pipeline_;
  std::optional<Database> database_;
  std::set<std::string> stored_;
  JsonDocument document_;
  size_t parts_ = 0, reused_ = 0, incomplete_ = 0, failed_ = 0;
};

}  // namespace

int runBatch(const BatchOptions& options) {
  askForHugePages();
  try {
    std::error_code unknown;
    const bool several = options.paths.size() > 1 || is_directory(options.paths[0], unknown);
    for (const Path& target : {options.report, options.pipeline.exportStep})
      if (several && !target.empty()) std::filesystem::create_directories(target);
    if (!options.programs.empty()) makeFolder(options.programs);
    return Batch(options).run();
  } catch (const InputError& error) {
    if (!options.json || error.code() == "unwritable") throw;
    JsonDocument document;
    document.addError(error.code() == "database"      ? options.database.string()
                      : error.code() == "bad_stock"   ? options.pipeline.stock.name
                      : error.code() == "bad_drawing" ? options.pipeline.drawing.name
                      : error.code() == "bad_model"   ? options.pipeline.model.string()
                                                      : options.pipeline.shop.string(),
                      error.code(), error.what());
    document.finish();
    throw;
  }
}

}  // namespace capp
