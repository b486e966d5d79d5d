# dut's own build. Its tests run through the same fragment that users include.
DUT_TESTS = tests !tests/slow
DUT_SETUP = tests/support/scratch.ts
DUT_TIMEOUT = 180
DUT_ORDER = needs
dut_test dut_changed dut_coverage: DUT_SEED ?= 1
include dut/dut.make

BIN = node_modules/.bin

.PHONY: bench bench-fuzz bench-hosts bench-limits bench-scale test262 soak docs picture check check-package check-slow coverage demo build runners lint types judge format

# Without a -j of its own, a job for each core and one more, since tests also wait.
JOBS = $(if $(filter -j% --jobserver%,$(MAKEFLAGS)),,-j$(shell node -p 'os.availableParallelism() + 1'))

# A slow file takes minutes when it shares two cores with others.
SLOW_LIMIT = DUT_TIMEOUT=900

# Extra certificates double Node's start time, and these tests need no network.
check: lint types
	@NODE_EXTRA_CA_CERTS= $(MAKE) --no-print-directory $(JOBS) judge dut_test

# The tests that install packages, compare dut with another tool, or take many runs of dut.
check-slow: runners bench/hosts/node_modules/.package-lock.json
	@$(MAKE) --no-print-directory $(JOBS) dut_test DUT_TESTS=tests/slow $(SLOW_LIMIT)
	@$(BIN)/tsx tests/support/on-each-node.ts

# Which lines of dut/ no test reaches. Each process that a test starts leaves its counts in one folder.
coverage: runners
	rm -rf .dut/own-coverage
	NODE_V8_COVERAGE=$(CURDIR)/.dut/own-coverage/counts $(MAKE) --no-print-directory $(JOBS) \
	  dut_coverage DUT_COVERAGE_SRC=dut DUT_TESTS="tests tests/slow" $(SLOW_LIMIT)
	$(BIN)/tsx bench/coverage.ts .dut/own-coverage/counts .dut/dut-coverage/lcov.info .dut/own-coverage

demo:
	$(MAKE) -C examples/typescript dut_test

build:
	@node dut/build/ensure.cjs --with-test-tools

# The other runners, Nodes and compilers that the slow tests compare dut with.
runners: build
	@$(BIN)/tsx tests/support/install-runners.ts

dut_test dut_changed dut_coverage dut_watch: build

lint: build
	$(BIN)/biome check --error-on-warnings .

types: build
	node_modules/typescript/bin/tsc --noEmit
	node_modules/typescript/bin/tsc --noEmit -p dut/page

# A runner cannot vouch for itself.
judge: build
	sh tests/judge.sh

format: build
	$(BIN)/biome check --write .

bench: build bench/node_modules/.package-lock.json
	$(BIN)/tsx bench/peers.ts $(ONLY)

bench/node_modules/.package-lock.json: bench/package-lock.json
	npm ci --prefer-offline --prefix bench --ignore-scripts

bench-hosts: build bench/hosts/node_modules/.package-lock.json
	$(BIN)/tsx bench/keep-host.ts $(ONLY)

bench/hosts/node_modules/.package-lock.json: bench/hosts/package-lock.json
	npm ci --prefer-offline --prefix bench/hosts --ignore-scripts

bench-fuzz: build
	$(BIN)/tsx bench/fuzz.ts "$(PLAIN_TIME)" "$(SEEDS)" "$(ONLY)"

bench-scale: build
	$(BIN)/tsx bench/scale.ts

bench-limits: build
	$(BIN)/tsx bench/limits.ts

test262: build
	$(BIN)/tsx bench/test262.ts $(FOLDER)

soak: build
	$(BIN)/tsx bench/soak.ts

docs: build
	$(BIN)/tsx tests/support/variables.ts

# What npm and TypeScript make of the tarball.
check-package: build
	mkdir -p .dut && tarball=.dut/$$(npm pack --silent --pack-destination .dut) && \
	  npx --yes --prefer-offline publint@0.3.25 run --strict $$tarball && \
	  npx --yes --prefer-offline @arethetypeswrong/cli@0.18.5 $$tarball

picture: build
	$(BIN)/tsx tests/support/picture.ts
	$(BIN)/tsx tests/support/page-picture.ts
