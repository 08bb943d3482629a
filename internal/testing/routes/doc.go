// Package routes has only tests. They ask every small formula by every route that a formula can take
// through the product. A route must answer as the reference does, or refuse as a row of the table says.
//
// With -short they take a part of the formulas, which -seed chooses. With -update they write docs/routes.md.
package routes
