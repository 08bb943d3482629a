package corpus_test

import (
	"fmt"
	"log"
	"os"

	"github.com/hs2nfa/hs2nfa/corpus"
)

func ExampleGenerate() {
	instance, err := corpus.Generate("window", 8)
	if err != nil {
		log.Fatal(err)
	}
	if err := instance.WriteModel(os.Stdout); err != nil {
		log.Fatal(err)
	}
	fmt.Print(instance.Properties)
	// Output:
	// init idle
	// idle {} -> idle ask
	// ask {req} -> idle ask
	// window: <E>(len = 8 & first(req)) -> <E>(len = 8 & <B>req)  # holds
}
