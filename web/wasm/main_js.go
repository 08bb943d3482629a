// Wasm is the engine of the playground. It defines the function hs2nfa(request, done), whose request and reply are JSON.
package main

import (
	"context"
	"encoding/json"
	"syscall/js"

	"github.com/hs2nfa/hs2nfa/web/internal/ask"
)

func answer(request string) string {
	var r ask.Request
	var reply ask.Reply
	if err := json.Unmarshal([]byte(request), &r); err != nil {
		reply.Error = err.Error()
	} else {
		reply = ask.Answer(context.Background(), r)
	}
	written, _ := json.Marshal(reply) // It has only strings and numbers.
	return string(written)
}

func main() {
	js.Global().Set("hs2nfa", js.FuncOf(func(_ js.Value, args []js.Value) any {
		// A function that JavaScript calls must not wait for other goroutines.
		go func() { args[1].Invoke(answer(args[0].String())) }()
		return nil
	}))
	select {}
}
