# make install PREFIX=dir LIBDIR=lib64. DESTDIR stages the same tree elsewhere, for packagers.

LIBDIR ?= lib

is_absolute = $(filter /%,$(firstword $(1)))
# The pkg-config file needs an absolute path, and make leaves a leading ~ to the shell.
INSTALL_PREFIX = $(if $(call is_absolute,$(PREFIX)),$(PREFIX),$(abspath $(PREFIX:~/%=$(HOME)/%)))
# $(call libdir_under,prefix)
libdir_under = $(if $(call is_absolute,$(LIBDIR)),,$(1)/)$(LIBDIR)
INSTALL_LIBDIR = $(call libdir_under,$(INSTALL_PREFIX))
STAGED_PREFIX = $(DESTDIR)$(INSTALL_PREFIX)
STAGED_LIBDIR = $(DESTDIR)$(INSTALL_LIBDIR)

substitution = -e 's|@$(1)@|$(subst &,\&,$(2))|'

# $(call install_template,file,folder under LIBDIR). CMakeLists.txt fills in the same names.
define install_template
	install -d "$(STAGED_LIBDIR)/$(2)"
	sed $(call substitution,PREFIX,$(INSTALL_PREFIX)) \
	    $(call substitution,LIBDIR,$(call libdir_under,$${prefix})) \
	    $(call substitution,STATIC_FILE,$(notdir $(LIBKG3))) \
	    $(foreach name,VERSION POINTER_SIZE SHARED_FILE SONAME IMPORT_FILE,\
	        $(call substitution,$(name),$($(name)))) \
	    include/package/$(1).in > "$(STAGED_LIBDIR)/$(2)/$(1)"
	chmod 644 "$(STAGED_LIBDIR)/$(2)/$(1)"
endef

.PHONY: install

install: $(LIBKG3) $(LIBKG3_SHARED)
	install -d "$(STAGED_PREFIX)/include" "$(STAGED_LIBDIR)"
	install -m 644 include/kg3.h include/kg3.f90 "$(STAGED_PREFIX)/include"
	install -m 644 $(LIBKG3) "$(STAGED_LIBDIR)"
ifneq ($(IMPORT_FILE),)
	install -d "$(STAGED_PREFIX)/bin"
	install -m 755 $(BUILD)/lib/$(SHARED_FILE) "$(STAGED_PREFIX)/bin"
	install -m 644 $(LIBKG3_SHARED) "$(STAGED_LIBDIR)"
else
	install -m 755 $(BUILD)/lib/$(SHARED_FILE) "$(STAGED_LIBDIR)"
	$(if $(RENAME_INSTALLED),$(RENAME_INSTALLED) "$(STAGED_LIBDIR)/$(SHARED_FILE)")
	$(call link_names,$(STAGED_LIBDIR))
endif
	$(call install_template,kg3.pc,pkgconfig)
	$(call install_template,kg3Config.cmake,cmake/kg3)
	$(call install_template,kg3ConfigVersion.cmake,cmake/kg3)
	install -m 644 include/package/kg3Export.cmake include/package/kg3Fortran.cmake \
	    "$(STAGED_LIBDIR)/cmake/kg3"
