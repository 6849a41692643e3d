# Cross-builds for Windows with MinGW, by make and by CMake, and runs the examples under Wine.
. tests/install/common.sh

tools=x86_64-w64-mingw32
target=x86_64-pc-windows-gnu

# Without these overrides Wine offers to download its .NET and its browser.
export WINEPREFIX="$scratch/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
trap 'wineserver --wait; rm -rf "$scratch"' EXIT

# run_in_wine static|shared PROGRAM
run_in_wine() {
    if $tools-objdump -p "$2" | grep -q 'DLL Name: libkg3.dll'; then kind=shared; else kind=static; fi
    [ "$kind" = "$1" ] || fail "$2 was linked $kind, not $1"
    quietly timeout 300 wine "$2"
}

install_kg3 PREFIX="$scratch/by-make" CC=$tools-gcc AR=$tools-ar RUST_TARGET=$target CARGO="$CARGO"
export WINEPATH="$scratch/by-make/bin"
copy_examples
quietly $tools-gcc -O2 -Iby-make/include paper.c by-make/lib/libkg3.a -o paper.exe
run_in_wine static paper.exe
quietly $tools-gcc -O2 -Iby-make/include hello.c -Lby-make/lib -lkg3 -o hello.exe
run_in_wine shared hello.exe
pass "make builds both libraries for Windows, and the examples run under Wine"

$CC -E -P by-make/include/kg3.h | grep -oE 'kg3f?_[a-z_0-9]+\(' | tr -d '(' | sort -u > declared
windows="-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=$tools-gcc"
quietly cmake -S "$checkout" -B build $windows -DKG3_RUST_TARGET=$target \
    -DKG3_CARGO="$(echo $CARGO | tr ' ' ';')" -DKG3_CARGO_DIR="$checkout/$BUILD/$target/cargo"
quietly cmake --build build
quietly cmake --install build --prefix "$scratch/by-cmake"
for prefix in by-make by-cmake; do
    $tools-objdump -p $prefix/bin/libkg3.dll | sed -n '/Name Pointer\] Table/,/^$/s/.*[0-9]\] //p' |
        sort | quietly diff declared -
    export WINEPATH="$scratch/$prefix/bin"
    quietly cmake -S "$here/hello" -B $prefix/hello $windows -DCMAKE_PREFIX_PATH="$scratch/$prefix"
    quietly cmake --build $prefix/hello
    for kind in static shared; do run_in_wine $kind $prefix/hello/$kind.exe; done
done
pass "so does CMake, and find_package finds either installation"
pass "either DLL exports the header's functions and nothing else"
