// Package plan holds plans, and reads and writes them as JSON.
package plan

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Token is a value that lasts from one time to another.
type Token struct {
	Value      string
	Start, End *big.Rat
}

// A Timeline is the tokens of one variable.
type Timeline struct {
	Variable string
	Tokens   []Token
}

// A Plan is a timeline for each variable. It need not be valid.
type Plan []Timeline

// Horizon returns the latest time of the plan.
func (p Plan) Horizon() *big.Rat {
	latest := new(big.Rat)
	for _, timeline := range p {
		for _, token := range timeline.Tokens {
			if token.End.Cmp(latest) > 0 {
				latest = token.End
			}
		}
	}
	return latest
}

// MarshalJSON writes the object under "timelines", with the variables in order.
func (p Plan) MarshalJSON() ([]byte, error) {
	var timelines []string
	for _, timeline := range p {
		var tokens []string
		for _, t := range timeline.Tokens {
			tokens = append(tokens,
				fmt.Sprintf(`{"value":%s,"start":"%s","end":"%s"}`, text.JSON(t.Value), t.Start.RatString(), t.End.RatString()))
		}
		timelines = append(timelines, text.JSON(timeline.Variable)+":["+strings.Join(tokens, ",")+"]")
	}
	return []byte("{" + strings.Join(timelines, ",") + "}"), nil
}
