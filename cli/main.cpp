// The command line. Each command's work lives in its own file.
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <CLI/CLI.hpp>

#include "cli/batch.h"
#include "cli/evaluate.h"
#include "cli/generate.h"
#include "cli/heap.h"
#include "cli/log.h"
#include "cli/programs.h"
#include "cli/quote_commands.h"
#include "cli/request_options.h"
#include "cli/server/serve.h"
#include "cli/shop_commands.h"
#include "cli/stored_commands.h"
#include "recognition/base/limits.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr int failedInput = 1, wrongUsage = 2;
constexpr int mostJobs = 256;

std::vector<std::pair<std::string, RecognizerKind>> recognizerChoices() {
  std::vector<std::pair<std::string, RecognizerKind>> choices;
  for (size_t at = 0; at < recognizerNames.size(); at++)
    choices.emplace_back(recognizerNames[at], static_cast<RecognizerKind>(at));
  return choices;
}

void addJobs(CLI::App& command, size_t& jobs) {
  command.add_option("-j,--jobs", jobs, "Worker processes (default 1)")
      ->check(CLI::Range(1, mostJobs).description(""))
      ->type_name("N");
}
void addDatabase(CLI::App& command, Path& file) {
  command.add_option("--db", file, "The plan database (default plans.db)")->type_name("FILE");
}

void addShard(CLI::App& command, Shard& shard) {
  command
      .add_option_function<std::string>(
          "--shard",
          [&shard](const std::string& text) {
            const size_t slash = text.find('/');
            const double number = parseNumber(text.substr(0, slash)).value_or(0),
                         count = slash == std::string::npos ? 0 : parseNumber(text.substr(slash + 1)).value_or(0);
            if (number < 1 || number > count || count > 1e6 || number != std::floor(number) ||
                count != std::floor(count))
              throw CLI::ValidationError("--shard", "write it as i/n, with i from 1 to n");
            shard = {static_cast<size_t>(number), static_cast<size_t>(count)};
          },
          "Do only the i-th of n shares")
      ->type_name("i/n");
}

void addPartKind(CLI::App& command, PartKind& kind) {
  addChoice<PartKind>(command, "--kind",
                      {{"mixed", PartKind::mixed},
                       {"block", PartKind::block},
                       {"crowded", PartKind::crowded},
                       {"plate", PartKind::plate},
                       {"turned", PartKind::turned},
                       {"cube", PartKind::cube},
                       {"slide", PartKind::slide},
                       {"isolated", PartKind::isolated}},
                      "The family of generated parts", [&kind](PartKind chosen) { kind = chosen; });
}

void addReadingOptions(CLI::App& command, BatchOptions& options) {
  PipelineOptions& pipeline = options.pipeline;
  command.add_option("PATH", options.paths, "Files, or folders to search at every depth")->required()->type_name("");
  command.add_flag("--json", options.json, "Print one JSON document");
  command.add_flag("--full", options.full, "List every feature, and every part of a folder in full");
  addJobs(command, options.jobs);
  addTimeout(command, "Time allowed for each file (default 300)", options.timeout);
  command.add_flag("--force", pipeline.forces,
                   pipeline.plans ? "Plan again what is already stored, and let --export-step replace any file"
                                  : "Let --export-step replace any file");
  addShard(command, options.shard);
  addUnits(command, pipeline);
  auto recognizers = recognizerChoices();
  if (pipeline.plans) recognizers.pop_back();  // views finds no faces to plan
  addChoice(command, "--recognizer", recognizers, "How features are found (default graph; views for STL)",
            [&pipeline](RecognizerKind kind) { pipeline.recognizer = kind; });
  command.add_option("--model", pipeline.model, "Weights from `capp train`")->type_name("FILE");
  command.add_flag(
      "--labels", pipeline.labels,
      pipeline.plans ? "Plan from the corrected PART.labels.json" : "Write PART.labels.json, to be corrected");
  command
      .add_option("--export-step", pipeline.exportStep,
                  "Write the part colored and named by feature; a folder for several")
      ->type_name("FILE");
}

void addPlanningOptions(CLI::App& command, BatchOptions& options) {
  PlanRequest& request = options.pipeline.request;
  addDatabase(command, options.database);
  addRequestOptions(command, options.pipeline);
  command.add_option("--shop", options.pipeline.shop, "Your shop file, laid over the built-in shop")->type_name("FILE");
  command.add_option("--nc", options.programs, "The same, and write a program for each setup")
      ->each([&request](const std::string&) { request.proves = true; })
      ->type_name("FOLDER");
  command.add_option("--flat", options.flats, "Write a DXF of each sheet part's flat pattern")->type_name("FOLDER");
  command.add_option("--report", options.report, "Write an HTML report; a folder for several")->type_name("FILE.html");

  command.parse_complete_callback([&options] {
    if (const std::string misuse = stockMisuseOf(options.pipeline); !misuse.empty()) throw CLI::ValidationError(misuse);
  });
}

class CommandLine {
 public:
  CommandLine() {
    app_.footer(
        "Examples:\n  capp plan part.step\n  capp plan part.step --material Ti-6Al-4V --quantities 1,10,100 --report "
        "part.html\n  capp plan catalog/ --jobs 4 --shop shop.toml\n  capp query \"SELECT * FROM cost_summary\" "
        "--csv\n\n"
        "Exit status: 0 every part was answered, 1 some input failed, 2 wrong usage.");
    app_.set_version_flag("--version", "capp " CAPP_VERSION);
    app_.require_subcommand(1);
    app_.fallthrough();
    app_.add_flag_callback(
            "-v,--verbose", [] { startLog(Verbosity::verbose); }, "Log each stage")
        ->trigger_on_parse();
    app_.add_flag_callback(
            "-q,--quiet", [] { startLog(Verbosity::quiet); }, "Log only errors")
        ->trigger_on_parse();
    addPartCommands();
    addStoredCommands();
    addQuoteCommands();
    addServer();
    addShopCommands();
    addLearningCommands();
  }

  int run(int count, char** arguments) {
    try {
      app_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : wrongUsage;
    }
    return action_();
  }

 private:
  template <class Options>
  CLI::App& add(CLI::App& parent, const char* name, const char* help, const std::string& example,
                int (*work)(const Options&), const Options& options) {
    return *parent.add_subcommand(name, help)->footer("Example:\n  " + example)->callback([this, work, &options] {
      action_ = [work, &options] { return work(options); };
    });
  }

  void addPartCommands() {
    CLI::App& plan = add(app_, "plan", "Recognize, plan, price and store; --prove generates and simulates toolpaths",
                         "capp plan part.step --material 316L --quantity 20 --report part.html", runBatch, plan_);
    addReadingOptions(plan, plan_);
    addPlanningOptions(plan, plan_);
    recognize_.pipeline.plans = false;
    addReadingOptions(add(app_, "recognize", "Find features, dimensions and stock; store nothing",
                          "capp recognize part.step --export-step colored.step", runBatch, recognize_),
                      recognize_);
    CLI::App& time = add(app_, "time", "Time NC programs on one of the shop's mills",
                         "capp time op1.nc op2.nc --machine mill5", runTime, time_);
    time.add_option("PROGRAM", time_.files, "G-code for LinuxCNC, Fanuc or Haas")->required();
    time.add_option("--shop", time_.shop, "Your shop file, laid over the built-in shop")->type_name("FILE");
    time.add_option("--machine", time_.machine, "Its key in the shop (default: the cheapest mill)")->type_name("KEY");
    time.add_flag("--json", time_.json, "Print JSON");
  }

  void addStoredCommands() {
    CLI::App& list = add(app_, "list", "List the stored plans", "capp list --db plans.db", runList, stored_);
    CLI::App& show = add(app_, "show", "Print a stored plan", "capp show 3 --report part.html", runShow, stored_);
    CLI::App& query = add(app_, "query", "Run one read-only SQL statement",
                          "capp query \"SELECT * FROM routing_sheet WHERE plan_id = 3\" --csv", runQuery, stored_);
    CLI::App& diff = add(app_, "diff", "Compare two stored plans", "capp diff 3 4", runDiff, stored_);
    CLI::App& merge = add(app_, "merge", "Copy the plans of other databases into one",
                          "capp merge shard-*.db --db plans.db", runMerge, stored_);
    CLI::App& backup = add(app_, "backup", "Copy the database into one file, even while it is in use",
                           "capp backup plans-monday.db", runBackup, stored_);
    backup.add_option("FILE", stored_.backup, "Where to")->required();
    backup.add_flag("--force", stored_.forces, "Replace a file that is there");
    CLI::App& traveler =
        add(app_, "traveler", "Print a plan's steps, purchases and inspection sheet for the floor, as HTML",
            "capp traveler 3 > traveler.html", runTraveler, stored_);
    addChoice<std::string>(
        traveler, "--list", {{"steps", "steps"}, {"purchases", "purchases"}, {"inspection", "inspection"}},
        "What --csv prints (default steps)", [this](const std::string& name) { stored_.list = name; });
    show.add_option("--flat", stored_.flats, "Write a sheet part's flat pattern as DXF")->type_name("FOLDER");
    for (CLI::App* command : {&show, &diff, &traveler})
      command->add_option("ID", stored_.plan, "A plan's id")->required();
    diff.add_option("OTHER", stored_.otherPlan, "Another plan's id")->required();
    query.add_option("SQL", stored_.sql, "A SELECT statement")->required();
    merge.add_option("SOURCE", stored_.sources, "Databases to copy from")->required();
    show.add_option("--report", stored_.report, "Write an HTML report")->type_name("FILE.html");
    show.add_option("--nc", stored_.programs, "Write a proved plan's programs")->type_name("FOLDER");
    show.add_flag("--full", stored_.full, "List every feature");
    for (CLI::App* command : {&list, &show, &query, &diff, &merge, &backup, &traveler})
      addDatabase(*command, stored_.database);
    for (CLI::App* command : {&list, &show, &query, &diff, &traveler})
      command->add_flag("--json", stored_.json, "Print JSON");
    for (CLI::App* command : {&list, &query, &traveler})
      command->add_flag("--csv", stored_.csv, "Print CSV")->excludes("--json");
  }

  void addQuoteCommands() {
    CLI::App& quote = add(app_, "quote", "Print a customer's quote for stored plans, as HTML",
                          "capp quote 3 4 --customer \"Acme Ltd\" --save > quote.html", runQuote, quote_);
    quote.add_option("ID", quote_.plans, "The plans' ids")->required();
    addLabel(quote, "--seller", "Your shop's name (default: the shop file's)", quote_.heading.seller);
    addLabel(quote, "--customer", "Who it is for", quote_.heading.customer);
    addLabel(quote, "--reference", "The customer's number for the request", quote_.heading.reference);
    quote.add_flag("--save", quote_.saves, "Number it and keep it");
    quote.add_option("--revises", quote_.revises, "Save it as the next revision of this quote")->type_name("NUMBER");
    CLI::App& quotes = add(app_, "quotes", "List the saved quotes, print one, or mark it won or lost",
                           "capp quotes --search acme\n  capp quotes 12 --mark won", runQuotes, quote_);
    CLI::Option* number = quotes.add_option("NUMBER", quote_.number, "Print this quote as it was saved");
    quotes.add_option("--revision", quote_.revision, "An earlier revision of it")->needs(number)->type_name("N");
    quotes.add_option("--search", quote_.search, "Part of a customer, reference or part; or a number or status")
        ->excludes(number)
        ->type_name("TEXT");
    quotes.add_option("--mark", quote_.mark, "Its outcome")
        ->check(CLI::IsMember({"open", "won", "lost"}))
        ->needs(number)
        ->type_name("");
    for (CLI::App* command : {&quote, &quotes}) {
      addDatabase(*command, quote_.database);
      command->add_flag("--json", quote_.json, "Print JSON");
    }
  }

  void addServer() {
    constexpr int mostPorts = 65535, longestQueue = 256;
    CLI::App& serve = add(app_, "serve", "Plan over HTTP, with a page for estimators",
                          "capp serve --shop shop.toml --jobs 2", runServe, serve_);
    serve.add_option("--port", serve_.port, "The port (default 8480; 0 takes a free one)")
        ->check(CLI::Range(0, mostPorts).description(""))
        ->type_name("N");
    serve.add_option("--host", serve_.host, "The address to listen on (default 127.0.0.1); any other needs a token")
        ->type_name("ADDRESS");
    serve.add_option("--token-file", serve_.tokenFile, "Holds the token that clients must send; or set CAPP_TOKEN")
        ->type_name("FILE");
    serve.add_option("--allow-host", serve_.names, "A further name by which clients reach the server")
        ->type_name("NAME");
    addDatabase(serve, serve_.database);
    serve.add_option("--shop", serve_.shop, "Your shop file, laid over the built-in shop")->type_name("FILE");
    serve.add_option("--model", serve_.model, "Weights from `capp train`")->type_name("FILE");
    addJobs(serve, serve_.jobs);
    serve.add_option("--queue", serve_.queue, "Uploads that may wait for a worker (default 32)")
        ->check(CLI::Range(0, longestQueue).description(""))
        ->type_name("N");
    serve.add_option("--max-upload", serve_.uploadMegabytes, "The largest upload (default 64)")
        ->check(CLI::Range(size_t{1}, limits::stepBytes / limits::megabyte).description(""))
        ->type_name("MB");
    addTimeout(serve, "Time allowed for each upload (default 300)", serve_.timeoutSeconds);
  }

  void addShopCommands() {
    CLI::App& shop =
        *app_.add_subcommand("shop", "Write a shop file, or import tools into it")->require_subcommand(1)->footer("");
    CLI::App& init =
        add(shop, "init", "Write the built-in shop, with comments", "capp shop init shop.toml", runShopInit, shop_);
    init.add_option("FILE", shop_.shop, "Where to (default shop.toml); - for stdout");
    addChoice<bool>(init, "--units", {{"mm", false}, {"in", true}}, "Of its stock, its tools and all that people read",
                    [this](bool isInInches) { shop_.isInInches = isInInches; });
    CLI::App& tools =
        add(shop, "import-tools", "Add FreeCAD or Fusion tool libraries",
            "capp shop import-tools Library/Default.fctl mill.tools --shop shop.toml", runImportTools, shop_);
    tools.add_option("LIBRARY", shop_.libraries, ".fctl, .fctb, .json or .tools files")->required();
    tools.add_option("--material", shop_.material, "What feeds that name no material are for (default al6061)")
        ->type_name("NAME");
    CLI::App& calibrate = add(app_, "calibrate", "Fit the shop to your recorded times or past prices",
                              "capp calibrate actuals.csv --shop shop.toml", runCalibrate, shop_);
    calibrate
        .add_option("CSV", shop_.times,
                    "Columns plan and minutes, and optionally setup; or plan and price, and optionally quantity")
        ->required();
    calibrate.add_flag("--prices", shop_.prices, "Fit to the prices, where the file has times too");
    addDatabase(calibrate, shop_.database);
    for (CLI::App* command : {&tools, &calibrate})
      command->add_option("--shop", shop_.shop, "The shop file to change or create (default shop.toml)")
          ->type_name("FILE");
  }

  void addLearningCommands() {
    const CLI::Validator some = CLI::Range(1, largestQuantity).description("");
    CLI::App& generate = add(app_, "generate", "Make labeled parts; a stopped run goes on where it was",
                             "capp generate data --count 20000 --jobs 2", runGenerate, generate_);
    generate.add_option("FOLDER", generate_.folder, "Where to")->required();
    generate.add_option("--count", generate_.count, "How many (default 1000)")->check(some);
    generate.add_option("--seed", generate_.seed, "Seed (default 1)");
    generate.add_flag("--step", generate_.step, "Write STEP files with labels, not graphs for training");
    generate.add_flag("--examples", generate_.examples, "Write the example parts");
    addPartKind(generate, generate_.kind);
    addJobs(generate, generate_.jobs);
    addShard(generate, generate_.shard);
    app_.add_subcommand("train", "Train or fine-tune a network (needs capp-train)");
    CLI::App& evaluate =
        add(app_, "evaluate", "Score recognizers on generated or labeled parts",
            "capp evaluate --count 2000 --recognizer graph --recognizer rules", runEvaluate, evaluate_);
    evaluate.add_option("FOLDER", evaluate_.folder, "STEP files with labels (default: generate parts)")
        ->check(CLI::ExistingDirectory.description(""));
    evaluate.add_option("--count", evaluate_.count, "How many to generate (default 1000)")->check(some);
    evaluate.add_option("--seed", evaluate_.seed, "Seed (default 1000, which no built-in weights have seen)");
    evaluate.add_option("--recognizer", evaluate_.recognizers, "One or more, such as graph,rules (default graph)")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->transform(CLI::CheckedTransformer(recognizerChoices(), CLI::ignore_case).description(""))
        ->type_name("NAME");
    evaluate.add_option("--model", evaluate_.model, "Weights for the first recognizer")->type_name("FILE");
    evaluate.add_flag("--json", evaluate_.json, "Print JSON");
    addPartKind(evaluate, evaluate_.kind);
    addJobs(evaluate, evaluate_.jobs);
  }

  CLI::App app_{"Process planning from STEP: features, stock, operations, NC programs and cost.", "capp"};
  std::function<int()> action_;
  BatchOptions plan_, recognize_;
  StoredOptions stored_;
  QuoteOptions quote_;
  ServeOptions serve_;
  TimeOptions time_;
  ShopOptions shop_;
  GenerateOptions generate_;
  EvaluateOptions evaluate_;
};

/// The position of `train`, after any flags of the log; 0 for another command.
int trainCommandIn(int count, char** arguments) {
  int at = 1;
  while (at < count && contains(std::array<std::string_view, 4>{"-q", "--quiet", "-v", "--verbose"}, arguments[at]))
    at++;
  return at < count && std::string_view(arguments[at]) == "train" ? at : 0;
}

int handOverToTrainer(char** arguments) {
  const Path trainer = std::filesystem::read_symlink("/proc/self/exe").parent_path() / "capp-train";
  execv(trainer.c_str(), arguments + 1);
  spdlog::error("training needs {}: install the capp-train package, or use `./run train` in a checkout",
                trainer.string());
  return failedInput;
}

}  // namespace
}  // namespace capp

int main(int count, char** arguments) {
  using namespace capp;
  tuneHeapForOneCommand();
  try {
    startLog(Verbosity::normal);
    if (const int train = trainCommandIn(count, arguments)) {
      std::swap(arguments[1], arguments[train]);
      return handOverToTrainer(arguments);
    }
    if (count == 2 && arguments[1] == workerCommand) return runServerWorker();
    return CommandLine().run(count, arguments);
  } catch (const InputError& error) {
    spdlog::error("{}", printable(error.what()));
    return contains(std::array{"unknown_material", "unknown_machine", "bad_treatment", "usage"}, error.code())
               ? wrongUsage
               : failedInput;
  } catch (const std::exception& error) {
    spdlog::error("{}", printable(error.what()));
    return failedInput;
  }
}
