# The Python package. Its users need only pip.
#
#   make wheel            one wheel for every CPython from 3.10
#   make test-python      its tests, on that wheel; test-install-python, each way to install it
#   make bench-python     against C and against SciPy
#   make python-figure    the pictures of the Python examples

PYTHON_BUILD := $(BUILD)/python
PYTHON_SOURCES := $(addprefix python/,Cargo.toml Cargo.lock pyproject.toml) \
    $(wildcard python/src/*.rs python/src/*/*.rs python/kg3/*.py python/kg3/*.pyi)
# The wheel is unpacked here.
PYTHON_PACKAGE := $(PYTHON_BUILD)/site/kg3
WITH_PACKAGE := PYTHONPATH=$(abspath $(PYTHON_BUILD))/site $(abspath $(PYTHON))

.PHONY: wheel test-python test-install-python bench-python python-figure

wheel: $(PYTHON_PACKAGE)
	@ls $(PYTHON_BUILD)/wheel/*.whl

$(PYTHON_PACKAGE): $(RUST_SOURCES) $(PYTHON_SOURCES) | $(PYTHON)
	rm -rf $(PYTHON_BUILD)/wheel $(@D)
	$(PYTHON) -m maturin build --release --locked --manifest-path python/Cargo.toml \
	    --interpreter $(PYTHON) --target-dir $(PYTHON_BUILD)/cargo --out $(PYTHON_BUILD)/wheel
	$(PYTHON) -m zipfile --extract $(PYTHON_BUILD)/wheel/*.whl $(@D)

test-python: $(PYTHON_PACKAGE)
	$(WITH_PACKAGE) -m pytest --quiet -p no:cacheprovider python/tests

test-install-python: $(PYTHON_PACKAGE)
	$(INSTALL_TEST_ENV) PYTHON=$(PYTHON) PYTHON_BUILD=$(PYTHON_BUILD) sh tests/install/python.sh

$(PYTHON_BUILD)/advance: python/benches/advance.c c_examples/support.h include/kg3.h $(LIBKG3)
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -Ic_examples $< $(LIBKG3) -lm -o $@

bench-python: $(PYTHON_PACKAGE) $(PYTHON_BUILD)/advance
	@$(WITH_PACKAGE) python/benches/compare.py $(PYTHON_BUILD)/advance

python-figure: $(PYTHON_PACKAGE)
	cd docs/figures && awk '/^```$$/ && shown {exit} shown; /^```python/ {shown = 1}' ../python.md | \
	    $(WITH_PACKAGE) -
	cd docs/figures && for example in ../../python/examples/*.py; do \
	    $(WITH_PACKAGE) $$example || exit; done
