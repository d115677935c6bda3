capp_library(capp_planning . access operations routes shop simulation)
target_compile_options(capp_planning PRIVATE $<$<NOT:$<BOOL:${CAPP_SANITIZE}>>:-O3>)
target_link_libraries(capp_planning PUBLIC capp_dimensioning)
capp_embeds(shop/shop.cpp ${CMAKE_CURRENT_SOURCE_DIR}/shop/default_shop.toml)
