#pragma once

namespace capp {

/// A short-lived process gains nothing by handing memory back, and pays for each page that it takes again.
void tuneHeapForOneCommand();

/// For work that touches much memory. It needs the tuned heap, and the system is free to refuse.
void askForHugePages();

}  // namespace capp
