// Package compiler runs an algorithm file on unknown operations, and so turns it into a circuit.
//
// It is a Starlark interpreter whose values are signals. Where the real interpreter picks a branch,
// this one takes both and merges what they leave. From
//
//	if b.pos < a.pos:
//	    return a.replace(pos = a.pos + 1)
//	return a
//
// it gets one operation, at the position Choose(b.pos < a.pos, a.pos + 1, a.pos). Calls are inlined
// and loops unrolled, so the cost of a call is that of all its paths together.
//
// Every construct has one of three fates:
//
//   - It has a circuit that gives what the real interpreter gives.
//   - It is certain to be a run-time error, such as None + 1. The inputs that reach it make the
//     form Broken.
//   - Anything else is refused, by file and line. Compile visits every path, so refusals come
//     before a search starts.
//
// The limits of the real interpreter are run-time errors too. limits.go says what becomes of each.
package compiler
