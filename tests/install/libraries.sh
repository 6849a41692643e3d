# What an installation holds, and that its libraries keep to themselves.
. tests/install/common.sh

install_kg3 DESTDIR="$scratch/stage" PREFIX="$scratch/final"
prefix=$scratch/stage$scratch/final
archive=$prefix/lib/libkg3.a
shared=$prefix/lib/libkg3.so

(cd "$prefix" && find . ! -type d) | sort > installed
sort > expected <<END
./include/kg3.f90
./include/kg3.h
./lib/cmake/kg3/kg3Config.cmake
./lib/cmake/kg3/kg3ConfigVersion.cmake
./lib/cmake/kg3/kg3Export.cmake
./lib/cmake/kg3/kg3Fortran.cmake
./lib/libkg3.a
./lib/libkg3.so
./lib/$SONAME
./lib/libkg3.so.$VERSION
./lib/pkgconfig/kg3.pc
END
quietly diff expected installed
quietly grep -x "prefix=$scratch/final" "$prefix/lib/pkgconfig/kg3.pc"
[ ! -e final ] || fail "make install wrote outside DESTDIR"
! grep -rl "$scratch/stage" "$prefix" || fail "DESTDIR is written into the files"
pass "DESTDIR stages exactly the promised files"

readelf -d "$shared" | grep -qF "soname: [$SONAME]" || fail "the SONAME is not $SONAME"
pass "the SONAME is $SONAME"

# The last word of each line of nm's, without a symbol version.
names() {
    $NM "$@" | awk 'NF > 1 { sub(/@.*/, "", $NF); print $NF }' | sort -u
}
$CC -E -P "$prefix/include/kg3.h" | grep -oE 'kg3f?_[a-z_0-9]+\(' | tr -d '(' | sort -u > declared
names -g --defined-only "$archive" | quietly diff declared -
names -D --defined-only "$shared" | quietly diff declared -
pass "both libraries export the header's $(wc -l < declared) functions and nothing else"

names -u "$archive" > needed
! grep -vxE 'mem(cpy|move|set|cmp)|bcmp|_GLOBAL_OFFSET_TABLE_' needed ||
    fail "the archive needs more than the mem functions"
pass "the archive needs no allocator, only:" $(cat needed)

strict="-Wall -Wextra -Wpedantic -Werror -I$prefix/include"
quietly $CC -std=c99 $strict -fsyntax-only -x c "$prefix/include/kg3.h"
quietly $CXX -std=c++11 $strict -x c++ "$checkout/c_examples/hello.c" -x none "$archive" -o hello
quietly ./hello
pass "the header is C99 and C++"

# is_free WORD HEADER: a program may use the word as a macro, a tag and an ordinary name.
is_free() {
    printf '#ifdef %s\n#error\n#endif\nenum %s { %s };\n' "$1" "$1" "$1" |
        $CC -fopenmp -fsyntax-only -include "$2" -x c - 2> /dev/null
}
header=$prefix/include/kg3.h
grep '^#include' "$header" > system.h
# Without its comments. In this mode the compiler does not join continued lines itself.
sed -z 's/\\\n//g' "$header" | $CC -w -fpreprocessed -dD -E -P -x c - > uncommented
grep -oE '\b[A-Za-z_][A-Za-z_0-9]*' uncommented | sort -u > words
! is_free KG3_OK "$header" && is_free KG3_OK system.h || fail "a clash would go unseen"
for word in $(grep -vE '^(kg3|KG3)' words); do
    is_free "$word" "$header" || ! is_free "$word" system.h || fail "the header declares $word"
done
pass "every name in the header has kg3's prefix"

quietly $CC -std=c99 $strict -fno-builtin "$here/neighbours/libm.c" "$archive" -lm -o libm
quietly ./libm
pass "the host's libm stays the host's"

quietly rustc --edition 2024 --crate-type staticlib "$here/neighbours/with_std.rs" -o with_std.a
for archives in "$archive with_std.a" "with_std.a $archive"; do
    quietly $CC -std=c99 $strict "$here/neighbours/with_std.c" $archives -lm -ldl -pthread -o both
    quietly ./both
done
pass "kg3 links beside a Rust archive with std, in either order"

for linker in bfd gold lld; do
    build=$scratch/linked/$linker
    mkdir -p "$build"
    cp "$checkout/$BUILD/kg3.o" "$build"
    flags="-fuse-ld=$linker -B$LLD_FOLDER"
    quietly $MAKE -C "$checkout" BUILD="$build" --assume-old="$build/kg3.o" LDFLAGS="$flags" all
    names -D --defined-only "$build/lib/libkg3.so" | grep -vxE '_(_bss_start|edata|end)' |
        quietly diff declared -
    quietly $CC $strict $flags "$checkout/c_examples/hello.c" "$build/lib/libkg3.a" -lm -o hello
    run static ./hello
    quietly $CC $strict $flags "$checkout/c_examples/hello.c" -L"$build/lib" -lkg3 -lm \
        -Wl,-rpath,"$build/lib" -o hello
    run shared ./hello
    pass "both libraries with ld.$linker"
done
