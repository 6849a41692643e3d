# Builds the C libraries and everything that uses them. Rust users need only cargo.
#
#   make run        solve the paper's examples from C
#   make test       the Rust and C tests
#   make install    headers, libraries and package files under PREFIX
#   make header     regenerate include/kg3.h
#   make bench      the benchmarks; make figures, the paper's experiments

PREFIX ?= /usr/local
CARGO ?= cargo
NM ?= nm
CFLAGS ?= -O2

# A cross build names its target, beside CC and AR: see docs/install.md.
RUST_TARGET :=
BUILD := target/kg3$(RUST_TARGET:%=/%)
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
C_FLAGS := -std=c99 -Wall -Wextra -Wpedantic -Werror -Iinclude $(CFLAGS)
RUST_SOURCES := Cargo.toml Cargo.lock build.rs include/package/library.conf \
    $(shell find src -name '*.rs')
PYTHON := $(BUILD)/venv/bin/python

.PHONY: all test test-rust header clean
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

include include/package/library.mk

all: $(LIBKG3) $(LIBKG3_SHARED)

test: test-rust test-c

test-rust:
	$(CARGO) test --locked --features header,rayon

header:
	KG3_WRITE_HEADER=1 $(CARGO) test --features header --test header

$(PYTHON): .ci/requirements.txt
	python3 -m venv --clear --copies $(BUILD)/venv
	$@ -m pip install --quiet --requirement $<

clean:
	rm -rf $(BUILD)

include c_examples/examples.mk
include include/package/package.mk
include tests/c/c.mk
include tests/fortran/fortran.mk
include tests/races/races.mk
include tests/install/install.mk
include c_examples/firmware/firmware.mk
include tests/embedded/embedded.mk
include c_examples/applications.mk
include benches/benches.mk
include python/python.mk
include tests/released/released.mk
