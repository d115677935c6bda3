#!/usr/bin/env bash
# Builds the Debian packages, unpacks them outside the checkout, runs the program and links a program to the library.
set -euo pipefail
build=$1 here=$(dirname "$(readlink -f "$0")") work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cpack --config "$build/CPackConfig.cmake" -B "$work" > cpack.log
depends=$(dpkg-deb --field capp_*.deb Depends)
[[ $depends == *libocct* && $depends == *libsqlite3* && $depends != *torch* ]]
if [[ -x $build/capp-train ]]; then [[ $(dpkg-deb --field capp-train_*.deb Depends) == *libtorch* ]]; fi
for package in ./*.deb; do dpkg-deb --extract "$package" root; done

shaft=root/usr/share/doc/capp/examples/shaft.step
[[ $(root/usr/bin/capp plan "$shaft" --material 316L --quantity 20) == *"turning in ss316"* ]]
[[ -f root/usr/share/man/man1/capp.1 ]]
grep -q "^ExecStart=/usr/bin/capp serve " root/usr/lib/systemd/system/capp.service

mkdir consumer
cat > consumer/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)
find_package(capp 0.1 REQUIRED)
add_executable(consumer "$here/consumer.cpp")
target_link_libraries(consumer capp::capp)
END
cmake -S consumer -B consumer/build -G Ninja -DCMAKE_PREFIX_PATH="$work/root/usr" > cmake.log
cmake --build consumer/build
price=$(root/usr/bin/capp query "SELECT cost_per_part FROM plans" | tail -1 | xargs)
[[ $(consumer/build/consumer "$shaft") == "shaft turning ${price:0:4}"* ]]
[[ $(consumer/build/consumer nothing.step) == missing ]]
