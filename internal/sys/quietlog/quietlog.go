// Package quietlog silences the standard logger, which otcheck does not use. Under a limit on
// address space, as clusters set, Starlark would log a harmless warning before main starts.
package quietlog

import (
	"io"
	"log"
)

func init() { log.SetOutput(io.Discard) }
