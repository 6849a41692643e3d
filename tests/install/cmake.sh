# kg3 built by CMake, and installations in each layout found by CMake and pkg-config.
. tests/install/common.sh

# make has run the same command in this folder, so cargo finds nothing to do.
reuse=-DKG3_CARGO_DIR=$checkout/$BUILD/cargo
touch before

quietly cmake -S "$here/subproject" -B fetched -DCHECKOUT="$checkout" -DFETCH=ON "$reuse"
quietly cmake --build fetched --parallel 2
run static fetched/hello
run static fetched/example1
pass "FetchContent gives kg3::kg3 and kg3::fortran"

run static fetched/openmp
pass "kg3::fortran has OpenMP if the project does"

quietly cmake --install fetched --prefix exported
quietly grep -F '"kg3::static;kg3::fortran"' exported/cmake/model.cmake
[ -z "$(find exported -name '*kg3*')" ] || fail "kg3 was installed without KG3_INSTALL"
pass "a static library that links to kg3 can be exported"

quietly cmake -S "$here/subproject" -B "a b" -DCHECKOUT="$checkout" -DBUILD_SHARED_LIBS=ON "$reuse"
quietly cmake --build "a b" --parallel 2
run shared "a b/hello"
run shared "a b/example1"
pass "so does add_subdirectory, with BUILD_SHARED_LIBS"

[ before -nt "$checkout/$BUILD/cargo/kg3.o" ] || fail "CMake and make run cargo differently"
pass "CMake and make run the same cargo command"

quietly cmake -S "$checkout" -B alone -DCMAKE_INSTALL_LIBDIR=lib64 "$reuse"
quietly cmake --build alone
quietly env DESTDIR="$scratch/by-cmake" cmake --install alone --prefix /opt/kg3
install_kg3 DESTDIR="$scratch/by-make" PREFIX=/opt/kg3 LIBDIR=lib64
quietly diff -r --no-dereference -x libkg3.a -x "libkg3.so.$VERSION" by-make by-cmake
pass "cmake --install and make install give the same tree"

# finds ARGUMENT, which tells CMake where to look
finds() {
    rm -rf hello
    quietly cmake -S "$here/hello" -B hello "$1"
    quietly cmake --build hello
    run shared hello/shared
    run static hello/static
}

finds -Dkg3_DIR="$scratch/by-cmake/opt/kg3/lib64/cmake/kg3"
pass "LIBDIR=lib64"

multiarch=lib/$($CC -print-multiarch)
install_kg3 DESTDIR="$scratch/root" PREFIX=/usr LIBDIR="$multiarch"
ln -s usr/lib root/lib
finds -DCMAKE_PREFIX_PATH="$scratch/root"
quietly grep "^kg3_DIR:PATH=$scratch/root/lib/" hello/CMakeCache.txt
pass "a multiarch installation is found through a link from /lib to usr/lib"

install_kg3 PREFIX="$scratch/linked"
mkdir disk && mv linked/lib disk && ln -s ../disk/lib linked/lib
finds -DCMAKE_PREFIX_PATH="$scratch/linked"
pass "the prefix's lib may be a link to another place"

install_kg3 PREFIX="$scratch/headers" LIBDIR="$scratch/apart/lib"
finds -DCMAKE_PREFIX_PATH="$scratch/apart"
quietly $CC "$checkout/c_examples/hello.c" -Wl,-rpath,"$scratch/apart/lib" -o with-pkg-config \
    $(PKG_CONFIG_PATH=apart/lib/pkgconfig pkg-config --cflags --libs kg3) -lm
run shared ./with-pkg-config
pass "LIBDIR may lie outside the prefix"

install_kg3 PREFIX="$scratch/with space"
eval "set -- $(PKG_CONFIG_PATH="with space/lib/pkgconfig" pkg-config --cflags --libs kg3)"
quietly $CC "$checkout/c_examples/hello.c" "$@" -lm -Wl,-rpath,"$scratch/with space/lib" -o spaced
run shared ./spaced
finds -DCMAKE_PREFIX_PATH="$scratch/with space"
pass "the prefix may hold a space"

# Nothing is linked for another machine, so no library of one is needed.
unlinked=-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
mac="$unlinked -DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_C_COMPILER=clang-19"
mac="$mac -DCMAKE_C_COMPILER_TARGET=arm64-apple-darwin"
mac="$mac -DCMAKE_INSTALL_NAME_TOOL=true"
# CMake asks this program which macOS it is on, and has run paths only from 10.5.
mkdir mac-tools && printf '#!/bin/sh\necho 14.0\n' > mac-tools/sw_vers && chmod +x mac-tools/sw_vers
PATH=$scratch/mac-tools:$PATH
cmake -S "$here/hello" -B mac $mac -DCMAKE_PREFIX_PATH="$scratch/apart" > configured
quietly grep -F "as @rpath/" configured
pass "on macOS the library is found by the run path"

# refused WORDS COMMAND...
refused() {
    words=$1
    shift
    ! "$@" > refusal 2>&1 || fail "accepted: $*"
    tr -s ' \n' ' ' < refusal | quietly grep -F "$words"
}
refused "Set KG3_RUST_TARGET" cmake -S "$checkout" -B m32 $unlinked -DCMAKE_C_FLAGS=-m32
refused "set RUST_TARGET" $MAKE -C "$checkout" BUILD="$scratch/m32" CFLAGS=-m32
for architectures in x86_64 "arm64;x86_64"; do
    refused "Name one architecture" cmake -S "$checkout" -B other-mac $mac -DCMAKE_C_COMPILER_WORKS=1 \
        -DKG3_RUST_TARGET=aarch64-apple-darwin -DCMAKE_OSX_ARCHITECTURES="$architectures"
done
quietly cmake -S "$checkout" -B same-mac $mac -DKG3_RUST_TARGET=aarch64-apple-darwin \
    -DCMAKE_OSX_ARCHITECTURES=arm64
pass "C and Rust must be built for one machine"

# Unoptimised, since only cargo's view of the workspace is in question.
mkdir -p workspace/app/src && touch workspace/app/src/lib.rs
snapshot "$scratch/workspace/kg3"
printf '[workspace]\nmembers = ["app"]\nresolver = "3"\n' > workspace/Cargo.toml
printf '[package]\nname = "app"\nedition = "2024"\n[dependencies]\n' > workspace/app/Cargo.toml
export CARGO_PROFILE_CAPI_OPT_LEVEL=0
quietly cmake -S "$here/subproject" -B workspace/build -DCHECKOUT="$scratch/workspace/kg3"
quietly cmake --build workspace/build --target kg3_object
echo 'kg3 = { path = "../kg3" }' >> workspace/app/Cargo.toml
quietly $MAKE -C workspace/kg3 "$BUILD/kg3.o"
$CARGO locate-project --workspace --manifest-path workspace/kg3/Cargo.toml |
    quietly grep -F workspace/Cargo.toml
pass "CMake and make build kg3 inside a Cargo workspace, as a member or not"

refused "for pointers of 8 bytes" \
    cmake -S "$here/hello" -B narrow -DCMAKE_PREFIX_PATH="$scratch/apart" -DPOINTER_SIZE=4
pass "a consumer with another pointer size is refused"
