#pragma once

namespace capp {

/// A short-lived process gains nothing by handing memory back, and pays for each page that it touches. So it keeps what
/// it has had, and asks for huge pages, which the system is free to refuse.
void tuneHeapForOneCommand();

}  // namespace capp
