# Everything here needs only Node 20 and make, except test-tools and bench; see the README.
.PHONY: build demo test test-slow test-tools lint fuzz bench schemas clean

FUZZ_SCALE ?= 20

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts

dist/.built: node_modules/.package-lock.json $(shell find src scripts asm-examples -type f ! -name '*.generated.ts')
	npm run --silent build
	@touch $@

build: dist/.built

demo: build
	node dist/bin/pagewalk.cjs run asm-examples/sort.s

test: build
	npm run --silent test

test-slow: build
	npm run --silent test:slow

test-tools: build
	npm run --silent test:tools

lint: build
	npm run --silent lint

# The long round of every seeded random test.
fuzz: build
	FUZZ_SCALE=$(FUZZ_SCALE) npm run --silent fuzz

# Some of its parts alone: make bench PARTS="watched debugger"
bench: build
	npx tsx bench/run.ts $(PARTS)

schemas: build
	npx tsx scripts/schemas.ts

clean:
	rm -rf dist
