#include <capp/quote.h>

#include <iostream>

int main(int count, char** arguments) {
  capp::QuoteRequest request;
  request.material = "316L";
  request.quantity = 20;
  try {
    for (const capp::Quote& quote : capp::quote(count > 1 ? arguments[1] : "", request))
      std::cout << quote.name << ' ' << quote.route << ' ' << quote.costPerPart << '\n';
  } catch (const capp::QuoteError& error) {
    std::cout << error.code << '\n';
  }
}
