# make test-install uses kg3 as outsiders do: from an installation, a package and a git URL.

INSTALL_TEST_ENV = MAKE='$(MAKE)' CC='$(CC)' CXX='$(CXX)' NM='$(NM)' CARGO='$(CARGO)' \
    VERSION=$(VERSION) SONAME=$(SONAME) CACHE='$(abspath $(BUILD))/tests/install'

.PHONY: test-install

test-install: $(LIBKG3) $(LIBKG3_SHARED)
	$(INSTALL_TEST_ENV) sh tests/install/libraries.sh
	$(INSTALL_TEST_ENV) sh tests/install/examples.sh
	$(INSTALL_TEST_ENV) sh tests/install/crates.sh
