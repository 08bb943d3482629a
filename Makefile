# Without cgo the commands start a millisecond sooner.
export CGO_ENABLED = 0

STATICCHECK = honnef.co/go/tools/cmd/staticcheck@v0.8.2
FUZZTIME ?= 2m

.PHONY: build test test-long race lint install bench fuzz pictures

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
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not formatted: $$unformatted"; exit 1; }
	go vet ./...
	go run $(STATICCHECK) ./...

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

# Draws the automaton of the README, and rewrites the output shown in the
# examples of the README and docs/. Needs Graphviz.
pictures: build
	bin/hs2nfa examples/link.kripke --from init -f '{!req+ ; req ; busy+ ; ack}' | dot -Tsvg > docs/automaton.svg
	go test ./internal/testing/manual -run TestExamples -update
