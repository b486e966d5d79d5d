# dut's own build. Its tests run through the same fragment that users include.
DUT_TIMEOUT = 180
include dut/dut.make

BIN = node_modules/.bin

.PHONY: bench-limits soak check demo build lint types judge format

check: lint types dut_test judge

demo: build
	$(MAKE) -C examples/typescript dut_test

build:
	@node dut/build/ensure.cjs

lint: build
	$(BIN)/biome check --error-on-warnings .

types: build
	$(BIN)/tsc --noEmit

# A runner cannot vouch for itself.
judge: build
	sh tests/judge.sh

format: build
	$(BIN)/biome check --write .

bench-limits: build
	$(BIN)/tsx bench/limits.ts

soak: build
	$(BIN)/tsx bench/soak.ts
