package kernel

import "syscall"

// endWithParent has the kernel shut down even if this process is killed outright.
func endWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGTERM }
