# programs.sh RELEASE LIBRARIES runs the examples in the folder RELEASE on today's shared library.
# They check their own results.
set -eu

today=$PWD/include
libraries=$(cd "$2" && pwd)
cd "$1"
release=$PWD
# The first release kept its applications apart.
applications=$(ls -d "$release"/*examples/lattice/..)
kg3="-L$libraries -Wl,-rpath,$libraries -lkg3"

# check NAME COMMAND...
check() {
    name=$1
    shift
    "$@" > log 2>&1 || { cat log >&2; echo "FAILED: $name" >&2; exit 1; }
}

# run_examples FOLDER INCLUDE
run_examples() {
    rm -rf "$release/$1"
    mkdir "$release/$1"
    cd "$release/$1"
    cc="$CC -std=c99 -O1 -Wall -Wextra -Wpedantic -Werror -I$2 -I$applications"
    for source in ../c_examples/*.c; do
        example=$(basename "$source" .c)
        $cc "$source" $kg3 -lm -o $example
        check "$example, $1" ./$example
    done
    # These pass the structs for a host operator and for a spectrum.
    for application in lattice preheating; do
        $cc "$applications/$application"/*.c "$applications"/common/*.c $kg3 -lfftw3 -lm \
            -fopenmp -o $application
    done
    check "lattice, $1" ./lattice
    check "preheating, $1" ./preheating --points 8 --periods 2 results
    $GFORTRAN -std=f2008 "$2/kg3.f90" ../c_examples/example1.f90 $kg3 -o example1
    check "example1, $1" ./example1
    echo "ok: the released C and Fortran examples run when $1"
}

run_examples relinked "$release/include"
run_examples recompiled "$today"
check "the released kg3_bin is filled like today's" \
    cmp "$release/relinked/results/spectra.csv" results/spectra.csv

functions() {
    $CC -E -P "$1/kg3.h" | grep -oE 'kg3f?_[a-z_]+\(' | tr -d '(' | sort -u
}
functions "$release/include" > released
functions "$today" > declared
nm -D --defined-only "$libraries/libkg3.so" | awk '{print $3}' | sort -u > exported
for list in declared exported; do
    comm -23 released $list > lost
    check "released functions are no longer $list" diff /dev/null lost
done

# A compiler refuses two declarations of a function that differ, and a false assertion. The
# brackets round a function's name keep a macro of that name from expanding.
{
    echo '#include <kg3.h>'
    $CC -E -P "$release/include/kg3.h" | tr '\n' ' ' | tr ';' '\n' | grep -E 'kg3f?_[a-z_]+\(' |
        sed -E 's/(kg3f?_[a-z_]+)\(/(\1)(/; s/$/;/'
    sed -nE 's/^ *(KG3_[A-Z0-9_]+) = (-?[0-9]+),$/_Static_assert(\1 == \2, "\1");/p' \
        "$release/include/kg3.h"
} > interface.c
check "the released constants are found" grep -q KG3_ERROR_BUSY interface.c
check "a released prototype or constant has changed" $CC -std=c11 -I"$today" -c interface.c
echo "ok: the release's $(wc -l < released) functions and its constants are unchanged"
