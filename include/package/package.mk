# make install PREFIX=dir. DESTDIR stages the same tree elsewhere, for packagers.

# The pkg-config file needs an absolute path, and make leaves a leading ~ to the shell.
INSTALL_PREFIX = $(if $(filter /%,$(PREFIX)),$(PREFIX),$(abspath $(PREFIX:~/%=$(HOME)/%)))
INSTALL_ROOT = $(DESTDIR)$(INSTALL_PREFIX)

# $(call install_template,file,folder under the prefix)
define install_template
	install -d "$(INSTALL_ROOT)/$(2)"
	sed -e 's|@PREFIX@|$(INSTALL_PREFIX)|' -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' \
	    include/package/$(1).in > "$(INSTALL_ROOT)/$(2)/$(1)"
	chmod 644 "$(INSTALL_ROOT)/$(2)/$(1)"
endef

.PHONY: install

install: $(LIBKG3) $(LIBKG3_SHARED)
	install -d "$(INSTALL_ROOT)/include" "$(INSTALL_ROOT)/lib"
	install -m 644 include/kg3.h include/kg3.f90 "$(INSTALL_ROOT)/include"
	install -m 644 $(LIBKG3) "$(INSTALL_ROOT)/lib"
	install -m 755 $(LIBKG3_SHARED).$(VERSION) "$(INSTALL_ROOT)/lib"
	ln -sf libkg3.so.$(VERSION) "$(INSTALL_ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(INSTALL_ROOT)/lib/libkg3.so"
	$(call install_template,kg3.pc,lib/pkgconfig)
	$(call install_template,kg3Config.cmake,lib/cmake/kg3)
	$(call install_template,kg3ConfigVersion.cmake,lib/cmake/kg3)
