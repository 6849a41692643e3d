# make test-released: programs written for each release work with today's kg3.

RELEASES := 584657e 7b2d7be
RELEASES_WITH_PYTHON := $(filter-out 584657e,$(RELEASES))
RELEASED := $(BUILD)/tests/releases

# $(call for_releases,check,releases) names the target of that check for each.
for_releases = $(addprefix test-released-$(1)-,$(2))

.PHONY: test-released $(foreach check,programs bound sources python,test-released-$(check))

test-released: test-released-programs test-released-bound test-released-sources test-released-python
test-released-programs: $(call for_releases,programs,$(RELEASES))
test-released-bound: $(call for_releases,bound,$(RELEASES))
test-released-sources: $(call for_releases,sources,$(RELEASES))
test-released-python: $(call for_releases,python,$(RELEASES_WITH_PYTHON))

# It needs the history, which a shallow clone lacks.
$(RELEASES:%=$(RELEASED)/%/Makefile): $(RELEASED)/%/Makefile:
	@mkdir -p $(@D)
	git archive --output=$(@D).tar $*
	tar -xmf $(@D).tar -C $(@D)

test-released-programs-%: $(RELEASED)/%/Makefile $(LIBKG3_SHARED)
	CC='$(CC)' GFORTRAN='$(GFORTRAN)' sh tests/released/programs.sh $(<D) $(BUILD)/lib

test-released-sources-%: $(RELEASED)/%/Makefile
	CARGO='$(CARGO)' sh tests/released/sources.sh $(<D)

test-released-python-%: $(RELEASED)/%/Makefile $(PYTHON_PACKAGE)
	$(WITH_PACKAGE) -m pytest --quiet -p no:cacheprovider $(<D)/python/tests

# The release's own check, on its own header, whose macros and kg3_config are the ones compiled in.
released_bound = $(RELEASES:%=$(RELEASED)/%/bound.$(1))
link_released = -I$(@D)/include $(@D)/tests/embedded/bound.c
$(foreach kind,x86 elf aarch64,$(call released_bound,$(kind))): \
    private C_FLAGS = $(link_released) -std=c99 $(CFLAGS)

$(call released_bound,x86): %/bound.x86: %/Makefile $(BUILD)/kg3.o
	$(CC) $(link_linux)

$(call released_bound,elf): %/bound.elf: %/Makefile $(BOARD) $(CROSS)/thumb.o
	$(link_firmware)

$(call released_bound,aarch64): %/bound.aarch64: %/Makefile $(CROSS)/aarch64.o
	aarch64-linux-gnu-gcc $(link_linux)

test-released-bound-%: $(addprefix $(RELEASED)/%/bound.,x86 elf aarch64)
	$(<D)/bound.x86
	$(RUN_BOARD) $(<D)/bound.elf
	qemu-aarch64 $(<D)/bound.aarch64
