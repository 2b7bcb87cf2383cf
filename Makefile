# Everything uses the release profile: each other profile would compile FLINT again.

CARGO ?= cargo
PREFIX ?= $(or $(CARGO_HOME),$(HOME)/.cargo)
DATADIR ?= $(or $(XDG_DATA_HOME),$(HOME)/.local/share)
RSL := $(or $(CARGO_TARGET_DIR),target)/release/rsl
FUZZ_SECONDS ?= 600
ROUNDS ?= 1000
SLOW ?= --include-ignored
# The Python tools, for everything but the program itself.
VENV ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/rsl-python

# .cargo/config.toml compiles FLINT for AVX2, which not every processor has.
ifeq ($(shell { cat /proc/cpuinfo || sysctl -n machdep.cpu.leaf7_features; } 2>/dev/null | grep -ciw avx2),0)
export CFLAGS := -O2
endif

.PHONY: build run test test-python test-slow lint wheel bench crosscheck docs snapshots fuzz install tools

build: tools
	$(CARGO) build --release --locked

run: build
	@$(RSL)

test: tools
	$(CARGO) test --release --locked
	$(MAKE) test-python

test-python: build $(VENV)/requirements.txt
	RSL_BINARY=$(abspath $(RSL)) PYTHONDONTWRITEBYTECODE=1 $(VENV)/bin/pytest -q -p no:cacheprovider

wheel: tools $(VENV)/requirements.txt
	$(VENV)/bin/maturin build --release --out target/wheels

# Debian ships Python without its venv module.
$(VENV)/requirements.txt: python/requirements.txt
	@.ci/require python3:python3
	@python3 -c 'import ensurepip' 2>/dev/null || .ci/require python3-venv:python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	cp $< $@

test-slow: tools
	$(CARGO) test --release --locked -- --ignored
	RSL_ROUNDS=$(ROUNDS) $(CARGO) test --release --locked --lib agreement

lint: tools $(VENV)/requirements.txt
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	$(VENV)/bin/ruff check --no-cache
	$(VENV)/bin/ruff format --no-cache --check
	$(VENV)/bin/mypy --strict --cache-dir=/dev/null --exclude python/tests benches python

bench: build
	@.ci/require python3:python3
	python3 -B benches/bench.py $(RSL) $(ONLY)

crosscheck: build
	@.ci/require python3:python3
	python3 -B benches/crosscheck.py $(RSL)

# Rewrites the generated parts of the manual and of the Python package.
docs: build
	$(RSL) --reference > docs/commands.md
	python3 -B python/generate.py $(RSL)
	$(RSL) -e 'load("pictures"): pictures("docs/images/")'

# Records the output of every example. SLOW= leaves out the slow ones.
snapshots: tools
	RSL_REFRESH_SNAPSHOTS=1 $(CARGO) test --release --locked --test cli -- its_snapshot $(SLOW)

fuzz: tools
	fuzz/run $(FUZZ_SECONDS)

install: build
	mkdir -p "$(DESTDIR)$(PREFIX)/bin" "$(DESTDIR)$(DATADIR)/bash-completion/completions" \
	    "$(DESTDIR)$(DATADIR)/zsh/site-functions" "$(DESTDIR)$(DATADIR)/fish/vendor_completions.d"
	install -m 755 $(RSL) "$(DESTDIR)$(PREFIX)/bin/rsl"
	$(RSL) --completions bash > "$(DESTDIR)$(DATADIR)/bash-completion/completions/rsl"
	$(RSL) --completions zsh > "$(DESTDIR)$(DATADIR)/zsh/site-functions/_rsl"
	$(RSL) --completions fish > "$(DESTDIR)$(DATADIR)/fish/vendor_completions.d/rsl.fish"

# What GMP and FLINT need in order to build, as program:package.
tools:
	@.ci/require m4:m4 autoconf:autoconf automake:automake libtoolize,glibtoolize:libtool
