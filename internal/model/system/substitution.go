package system

// A Substitution replaces variables in expressions, and remembers its results.
type Substitution struct {
	pool    *Pool
	within  Uses
	replace func(leaf *Expr) *Expr
	done    Memo[*Expr]
}

// Substitution returns one that passes each variable of the given kinds through replace.
func (p *Pool) Substitution(kinds Uses, replace func(leaf *Expr) *Expr) *Substitution {
	return &Substitution{pool: p, within: kinds, replace: replace}
}

// Forget must be called when the replacements change.
func (s *Substitution) Forget() { s.done.Clear() }

// Apply returns e after the substitution.
func (s *Substitution) Apply(e *Expr) *Expr {
	if e.Uses&s.within == 0 {
		return e
	}
	result, known := s.done.Get(e)
	if !known {
		result = s.rebuild(e)
		s.done.Put(e, result)
	}
	return result
}

// rebuild is Apply without the memo. It skips the operands that a constant makes irrelevant.
func (s *Substitution) rebuild(e *Expr) *Expr {
	p := s.pool
	if e.Var != nil {
		return s.replace(e)
	}
	args := make([]*Expr, 0, 4)
	for i, arg := range e.Args {
		arg = s.Apply(arg)
		switch {
		case e.Op == Ite && i == 0 && arg.Op == Const:
			return s.Apply(e.Branch(arg == p.True))
		case e.Op == And && arg == p.False, e.Op == Or && arg == p.True:
			return arg
		}
		args = append(args, arg)
	}
	switch e.Op {
	case Site:
		return p.Site(e.Place, args[0])
	case Not:
		return p.Not(args[0])
	case And:
		return p.And(args...)
	case Or:
		return p.Or(args...)
	case Ite:
		return p.Ite(args[0], args[1], args[2])
	case Eq:
		return p.Eq(args[0], args[1])
	case Cast:
		return p.Cast(e.Word, args[0])
	}
	return p.Binary(e.Op, e.Word, args[0], args[1])
}
