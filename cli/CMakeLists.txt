capp_library_of(capp_api answer.cpp drawing_record.cpp flat_record.cpp output.cpp overwriting.cpp pipeline.cpp planned_solid.cpp quote.cpp revisions.cpp typed_demands.cpp)
target_link_libraries(capp_api PUBLIC capp_database capp_prints)

find_package(PkgConfig REQUIRED)
pkg_check_modules(dxflib REQUIRED IMPORTED_TARGET dxflib)
find_file(THREE_JS three.min.js PATHS /usr/share/javascript/three REQUIRED)
capp_library_of(capp_commands
  batch.cpp calibrate.cpp evaluate.cpp flat_dxf.cpp generate.cpp heap.cpp html_text.cpp log.cpp order.cpp part_picture.cpp pin_text.cpp
  programs.cpp query_output.cpp quote_commands.cpp quote_page.cpp report.cpp request_options.cpp scores.cpp shop_commands.cpp shown_units.cpp
  specification.cpp stored_commands.cpp summary.cpp table.cpp task.cpp traveler.cpp traveler_page.cpp workers.cpp)
target_compile_options(capp_commands PRIVATE -O1)  # the libraries do the work
target_link_libraries(capp_commands PUBLIC capp_api capp_training PRIVATE PkgConfig::dxflib png)
file(GLOB report_assets CONFIGURE_DEPENDS report/*)
capp_embeds(report.cpp ${report_assets} ${THREE_JS})
capp_embeds(html_text.cpp ${CMAKE_CURRENT_SOURCE_DIR}/report/printed.css)
set_source_files_properties(report.cpp PROPERTIES COMPILE_DEFINITIONS CAPP_THREE_JS="${THREE_JS}")

pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
capp_library(capp_server server)
target_compile_options(capp_server PRIVATE -O1)
target_link_libraries(capp_server PUBLIC capp_commands PRIVATE PkgConfig::httplib zip)
file(GLOB page_assets CONFIGURE_DEPENDS server/page/*)
capp_embeds(server/assets.cpp ${page_assets} ${PROJECT_SOURCE_DIR}/docs/openapi.json)
capp_embeds(server/worker.cpp ${PROJECT_SOURCE_DIR}/examples/housing.step)

# Parsing arguments takes no time at any level, and CLI11 takes long to optimise.
set_source_files_properties(main.cpp request_options.cpp train_arguments.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

add_executable(capp main.cpp)
capp_source(capp)
target_link_libraries(capp PRIVATE capp_server)

if(CAPP_TRAINER)
  add_executable(capp-train train_main.cpp train_arguments.cpp log.cpp)
  capp_source(capp-train)
  target_link_libraries(capp-train PRIVATE capp_torch)
endif()
