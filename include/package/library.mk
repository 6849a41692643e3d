# The static and the shared library, for the system that $(CC) compiles for.

include include/package/library.conf

# $(call build_object,cargo,profile,more arguments,cargo's folder) is the recipe of an object.
# Cargo keeps the original, so that other builds in its folder, such as CMake's, can reuse it.
define build_object
	$(1) $(CARGO_ARGUMENTS) --profile $(2) $(3) --target-dir $(4) \
	    -- '$(RUSTC_EMIT)=$(abspath $(4))/$(@F)'
	cp $(4)/$(@F) $@
endef

SYSTEM := $(shell $(CC) -dumpmachine)
POINTER_SIZE = $(shell echo __SIZEOF_POINTER__ | $(CC) $(CFLAGS) -E -P -x c -)
RUST_POINTER_BITS = $(shell $(or $(RUSTC),rustc) --print cfg $(RUST_TARGET:%=--target %) 2> /dev/null | \
    sed -n 's/^target_pointer_width="\(.*\)"/\1/p')
LIBKG3 := $(BUILD)/lib/libkg3.a

# Programs link to LIBKG3_SHARED and load SONAME. Where those are links, they lead to SHARED_FILE.
ifneq ($(findstring mingw,$(SYSTEM))$(findstring windows,$(SYSTEM)),)
    SHARED_FILE := libkg3.dll
    IMPORT_FILE := libkg3.dll.a
    LIBKG3_SHARED := $(BUILD)/lib/$(IMPORT_FILE)
    SHARED_FLAGS := -shared -Wl,--export-all-symbols -Wl,--out-implib,$(LIBKG3_SHARED)
else ifneq ($(findstring apple,$(SYSTEM)),)
    # Untested on a Mac.
    SHARED_FILE := libkg3.$(VERSION).dylib
    SONAME := libkg3.$(SOVERSION).dylib
    LIBKG3_SHARED := $(BUILD)/lib/libkg3.dylib
    SHARED_FLAGS := -dynamiclib -install_name @rpath/$(SONAME) -headerpad_max_install_names \
        -compatibility_version $(SOVERSION) -current_version $(VERSION)
    # So that programs find the installed library with no run path.
    RENAME_INSTALLED = install_name_tool -id "$(INSTALL_LIBDIR)/$(SONAME)"
else
    SHARED_FILE := libkg3.so.$(VERSION)
    SONAME := libkg3.so.$(SOVERSION)
    LIBKG3_SHARED := $(BUILD)/lib/libkg3.so
    SHARED_FLAGS := -shared -Wl,-soname,$(SONAME) -Wl,-z,defs -Wl,-z,noexecstack
endif

# $(call link_names,folder)
link_names = ln -sf $(SHARED_FILE) "$(1)/$(SONAME)" && \
    ln -sf $(SONAME) "$(1)/$(notdir $(LIBKG3_SHARED))"

# Inside another project's Cargo workspace, links to the crate are made a workspace of their own. The
# original cannot be one, or no member of that workspace could depend on it.
ifneq ($(shell $(CARGO) locate-project --workspace 2> /dev/null),$(shell $(CARGO) locate-project))
CARGO_ARGUMENTS += --manifest-path $(BUILD)/crate/Cargo.toml
RUST_SOURCES += $(BUILD)/crate/Cargo.toml

$(BUILD)/crate/Cargo.toml: Cargo.toml
	@mkdir -p $(@D)
	ln -sf $(foreach name,src tests build.rs Cargo.lock,"$(CURDIR)/$(name)") $(@D)
	{ cat $<; echo '[workspace]'; } > $@
endif

$(BUILD)/kg3.o: $(RUST_SOURCES)
	$(if $(filter 4:64 8:32,$(POINTER_SIZE):$(RUST_POINTER_BITS)),\
	    $(error C and Rust differ in the size of a pointer: set RUST_TARGET to match $(CC) $(CFLAGS)))
	$(call build_object,$(CARGO),$(CARGO_PROFILE),$(RUST_TARGET:%=--target %),$(BUILD)/cargo)

$(LIBKG3): $(BUILD)/kg3.o
	@mkdir -p $(@D)
	$(AR) rcs $@ $<

$(LIBKG3_SHARED): $(BUILD)/kg3.o
	@mkdir -p $(@D)
	$(CC) $(SHARED_FLAGS) $(LDFLAGS) $< -o $(@D)/$(SHARED_FILE)
	$(if $(SONAME),$(call link_names,$(@D)))
