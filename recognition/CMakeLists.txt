capp_library(capp_recognition . base brep descriptor graph network rules views)
target_link_libraries(capp_recognition PUBLIC
  TKSTEP TKSTEPBase TKXSBase TKShHealing TKTopAlgo TKBRep TKG3d TKG2d TKGeomBase TKMath TKernel ZLIB::ZLIB zip)

capp_library(capp_training training)
target_link_libraries(capp_training PUBLIC capp_recognition TKBO TKPrim TKFillet)
file(GLOB weights CONFIGURE_DEPENDS weights/*.weights)
capp_embeds(recognition.cpp ${weights})

if(CAPP_TRAINER)
  find_path(TORCH_API_DIR torch/types.h PATH_SUFFIXES torch/csrc/api/include REQUIRED)
  capp_library(capp_torch training/torch)
  target_include_directories(capp_torch SYSTEM PUBLIC ${TORCH_API_DIR})
  target_compile_options(capp_torch PRIVATE -fopenmp-simd -fno-trapping-math)
  target_link_libraries(capp_torch PUBLIC capp_training torch_cpu c10)
endif()
