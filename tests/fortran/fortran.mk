# The Fortran module's tests, with gfortran or with `make test-fortran FC=flang-new-19`.

GFORTRAN ?= gfortran
FORTRAN := $(if $(filter default,$(origin FC)),$(GFORTRAN),$(FC))
IS_FLANG := $(findstring flang,$(FORTRAN))
FORTRAN_BUILD := $(BUILD)/$(if $(IS_FLANG),flang,fortran)
ifdef IS_FLANG
# Unoptimised, since that is where flang puts the most temporaries on the heap.
FORTRAN_FLAGS := -Werror -O0 -I$(FORTRAN_BUILD)
# flang 19 cannot be told to allow c_f_pointer on a Fortran type, as the standard does. run.sh
# requires that to be its only remark.
MODULE_FLAGS := -pedantic -O0
else
# Array temporaries are how sections are passed, so they are no fault to report. gfortran 12 warns
# of its own inlined matmul.
FORTRAN_FLAGS := -std=f2008 -fcheck=all,no-array-temps -Wall -Wextra -Werror -g -O2 -fopenmp \
    -finline-matmul-limit=0 -I$(FORTRAN_BUILD)
MODULE_FLAGS := $(FORTRAN_FLAGS)
endif
FORTRAN_LINK := $(FORTRAN_BUILD)/kg3.o $(LIBKG3)
# In the order in which they use each other.
FORTRAN_SUITE := $(addprefix tests/fortran/,checks.f90 test_setup.f90 test_arrays.f90 \
    test_stepping.f90 test_diagnostics.f90 test_callbacks.f90 test_host.f90 test_threads.f90 \
    test_forces.f90 test_components.f90 test_edges.f90 test_recovery.f90 suite.f90)

.PHONY: test-fortran

test-fortran: $(addprefix $(FORTRAN_BUILD)/,real64/suite real32/suite example1 without_status \
    $(if $(IS_FLANG),,header.interface module.interface))
	@sh tests/fortran/run.sh $(FORTRAN_BUILD) $(IS_FLANG)

$(FORTRAN_BUILD)/kg3.o: include/kg3.f90
	@mkdir -p $(@D)
	$(FORTRAN) $(MODULE_FLAGS) -J$(@D) -c $< -o $@ 2> $@.log || { cat $@.log; false; }

$(FORTRAN_BUILD)/c_side.o: tests/fortran/c_side.c include/kg3.h
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -c $< -o $@

$(FORTRAN_BUILD)/real64/suite $(FORTRAN_BUILD)/real32/suite: $(FORTRAN_BUILD)/%/suite: \
    tests/fortran/%.f90 $(FORTRAN_SUITE) $(FORTRAN_BUILD)/c_side.o $(FORTRAN_LINK)
	@mkdir -p $(@D)
	$(FORTRAN) $(FORTRAN_FLAGS) -J$(@D) $(LDFLAGS) -Wl,--wrap=malloc $^ -o $@

$(FORTRAN_BUILD)/example1: c_examples/example1.f90 $(FORTRAN_LINK)
	$(FORTRAN) $(FORTRAN_FLAGS) $(LDFLAGS) $^ -o $@

$(FORTRAN_BUILD)/without_status: tests/fortran/without_status.f90 $(FORTRAN_LINK)
	$(FORTRAN) $(FORTRAN_FLAGS) $(LDFLAGS) $^ -o $@

# The module as a C header, with its structs as gfortran lays them out.
$(FORTRAN_BUILD)/module.h: include/kg3.f90
	@mkdir -p $(@D)/prototypes
	sed -n 's/.*parameter, public :: \(KG3_.*\) = /#define \1 /p' $< > $@
	$(FORTRAN) -fsyntax-only -fc-prototypes -J$(@D)/prototypes $< \
	    | sed -E '/strlen|memmove/d; s/\bc_(config|host_operator)\b/kg3_\1/g' >> $@

$(FORTRAN_BUILD)/header.h: include/kg3.h
	@mkdir -p $(@D)
	cp $< $@

$(FORTRAN_BUILD)/%.interface: $(FORTRAN_BUILD)/%.h tests/fortran/describe.awk
	{ echo 'int main(void) {'; awk -f tests/fortran/describe.awk $<; echo '}'; } \
	    | $(CC) -include stdio.h -include $< -x c - -o $@.print
	$@.print | sort -u > $@

include tests/mpi/mpi.mk
