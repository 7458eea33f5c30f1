package child

import "syscall"

// The death signal covers even a SIGKILL of otcheck.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
