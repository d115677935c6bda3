# Separate libraries keep the order: the simulation cannot call what planned the moves.
capp_library(capp_shop shop)
target_link_libraries(capp_shop PUBLIC capp_base)
capp_embeds(shop/shop.cpp ${CMAKE_CURRENT_SOURCE_DIR}/shop/default_shop.toml)

capp_library(capp_nc nc)
target_link_libraries(capp_nc PUBLIC capp_shop)

capp_library(capp_simulation simulation)
target_link_libraries(capp_simulation PUBLIC capp_nc capp_brep)

capp_library(capp_toolpaths toolpaths)
target_link_libraries(capp_toolpaths PUBLIC capp_nc capp_brep polyclipping)

capp_library(capp_planning . access blanks drawing estimate operations pricing proof routes services workholding)
target_link_libraries(capp_planning PUBLIC capp_dimensioning capp_simulation capp_toolpaths)

foreach(library capp_simulation capp_toolpaths capp_planning)
  target_compile_options(${library} PRIVATE -fopenmp-simd -fno-trapping-math $<$<NOT:$<BOOL:${CAPP_SANITIZE}>>:-O3>)
endforeach()
