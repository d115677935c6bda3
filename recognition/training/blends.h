// Fillets and chamfers put on a finished solid. Where the kernel cannot make one, the solid comes back as it was.
#pragma once

#include "recognition/base/random.h"
#include "recognition/training/draft.h"

namespace capp {

/// Breaks one straight convex edge, by any amount that there is room for.
TopoDS_Shape blendOneEdge(Draft& draft, const TopoDS_Shape& solid, Random& random, bool bevel);
/// Breaks the edges all round a face, a mouth or the root of a boss.
TopoDS_Shape blendOneLoop(Draft& draft, const TopoDS_Shape& solid, Random& random);

}  // namespace capp
