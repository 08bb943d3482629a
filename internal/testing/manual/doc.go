// Package manual has only tests. They run the examples of the README and of
// docs/, and hold the exported API against its record.
//
// With -update they rewrite the examples' output, and add new names to the record.
package manual
