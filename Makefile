# Without cgo the commands start a millisecond sooner.
export CGO_ENABLED = 0

STATICCHECK = honnef.co/go/tools/cmd/staticcheck@v0.8.2
EXHAUSTIVE = github.com/nishanths/exhaustive/cmd/exhaustive@v0.18.0
# A switch over one of these types must name every constant.
ENUMS = value\.(Kind|TermKind|TestKind)$$|ast\.(TermOp|Aggregate)$$
FUZZTIME ?= 2m

.PHONY: build test test-long race lint install bench fuzz pictures web test-web

build:
	go build -buildvcs=auto -o bin/ ./cmd/...

test:
	go test -short ./...

# Five times as many random cases, and the large inputs.
test-long:
	go test -timeout 20m ./...

race:
	CGO_ENABLED=1 go test -race -short ./...

lint:
	@unformatted=$$(gofmt -l . | grep -v node_modules); test -z "$$unformatted" || { echo "not formatted: $$unformatted"; exit 1; }
	go vet ./...
	GOARCH=386 go vet ./...
	GOARCH=arm go build ./...
	go run $(STATICCHECK) ./...
	go run $(EXHAUSTIVE) -typeonly '$(ENUMS)' ./...

install:
	go install -buildvcs=auto ./cmd/...

# Needs mona, spin, z3, mawk, berkeley-abc, a C compiler and GNU time.
bench: build
	go run ./internal/testing/bench bin/hs2nfa

fuzz:
	@for package in ./formula ./kripke ./logs  ./internal/timeline/...; do \
		for dir in $$(go list $$package); do \
			for target in $$(go test -list '^Fuzz' $$dir | grep '^Fuzz'); do \
				go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$dir || exit 1; \
			done; \
		done; \
	done

web/node_modules: web/package-lock.json
	cd web && npm ci --no-audit --no-fund

# The playground, as static files in web/site. Needs Node.js 20 and npm.
web: web/node_modules
	rm -rf web/site && mkdir -p web/site/examples
	GOOS=js GOARCH=wasm go build -trimpath -ldflags='-s -w' -o web/site/hs2nfa.wasm ./web/wasm
	cp web/index.html web/style.css web/page.js web/engine.js web/worker.js web/node_modules/@viz-js/viz/dist/viz.js web/site
	cat "$$(go env GOROOT)/lib/wasm/wasm_exec.js" > web/site/wasm_exec.js
	cp examples/*.smv examples/*.kripke examples/*.csv web/site/examples

# Needs Chromium too.
test-web: web
	GOOS=js GOARCH=wasm go vet ./web/wasm
	cd web && npx eslint . && npx tsc && node --test page.test.js

# Draws the pictures of the README, and rewrites the output shown in the
# examples of the README and docs/. Needs Graphviz.
pictures: build
	bin/hs2nfa examples/link.kripke --from init -f '{!req+ ; req ; busy+ ; ack}' | dot -Tsvg > docs/automaton.svg
	bin/hs2nfa check examples/peterson.smv -f '[G](p0.pc = wait -> rises(p1.pc = cs) = 0)' -o docs/waveform.svg || test $$? = 1
	go test ./internal/testing/manual -run TestExamples -update
