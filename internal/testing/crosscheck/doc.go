// Package crosscheck has only tests. They hold the engine, under every setting
// of its thresholds, against procedures that share no code with it: the
// reference evaluator, BE-descriptors, lasso enumeration, MONA and SPIN.
//
// The flags -seed and -effort choose other and more cases.
package crosscheck
