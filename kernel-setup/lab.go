package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

func lab(flags *flag.FlagSet) action {
	noBrowser := flags.Bool("no-browser", false, "only print the address")
	port := flags.Int("port", 8888, "listen on this port of 127.0.0.1, or the next that is free")
	return func(ctx context.Context, env *setup.Env, args []string, _ io.Writer) error {
		if *port < 1 || *port > 65535 {
			return inputError{fmt.Errorf("-port is %d: it must be from 1 to 65535", *port)}
		}
		dir, err := labFolder(env.Root, args)
		if err != nil {
			return err
		}
		cache, err := env.ResultCache()
		if err != nil {
			return err
		}
		if err := prepareLab(ctx, env); err != nil {
			return err
		}

		server := env.Lab(ctx, dir, fmt.Sprintf("--ServerApp.port=%d", *port))
		server.Env = append(server.Env, "SPINDMFT_CACHE="+cache)
		if *noBrowser {
			server.Args = append(server.Args, "--no-browser")
		}
		if dir == env.Root {
			server.Args = append(server.Args, "--LabApp.default_url=/lab/tree/notebooks/start-here.ipynb")
			if os.Getenv("SPINDMFT_FIGURES") == "" {
				server.Env = append(server.Env, "SPINDMFT_FIGURES="+filepath.Join(dir, "figures"))
			}
		}
		fmt.Fprintf(env.Log, "Starting JupyterLab in %s. Press Ctrl-C twice to stop it.\n", dir)
		// JupyterLab takes this process's place, and with it the terminal and Ctrl-C.
		return syscall.Exec(server.Path, server.Args, server.Environ())
	}
}

// labFolder returns the folder to serve: the one given, or else the checkout.
func labFolder(root string, args []string) (string, error) {
	if err := atMost(1, args); err != nil || len(args) == 0 {
		return root, err
	}
	if info, err := os.Stat(args[0]); err != nil || !info.IsDir() {
		return "", inputError{fmt.Errorf("%s is not a folder: name one that exists, for your notebooks", args[0])}
	}
	return filepath.Abs(args[0])
}

// prepareLab downloads JupyterLab while the Go programs compile.
func prepareLab(ctx context.Context, env *setup.Env) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	jupyter := make(chan error)
	go func() {
		err := env.PrepareJupyter(ctx)
		if err != nil {
			cancel(err) // say so now, not after minutes of compiling
		}
		jupyter <- err
	}()
	err := env.PrepareKernel(ctx)
	if err == nil {
		err = env.PrepareCompletion(ctx)
	}
	if err != nil {
		cancel(err)
	}
	if errors.Join(err, <-jupyter) != nil {
		return context.Cause(ctx)
	}
	return nil
}
