package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"text/tabwriter"

	"github.com/spindmft/lab/kernel-setup/internal/rebuild"
	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

func rebuildNotebooks(flags *flag.FlagSet) action {
	var options rebuild.Options
	flags.StringVar(&options.Effort, "effort", "standard", "sizes and errors: draft, standard or paper")
	flags.StringVar(&options.Out, "out", "", "write notebooks and figures to this `folder`, not in place")
	flags.IntVar(&options.Jobs, "jobs", 0, "notebooks to run at once (default 2; 1 at paper effort)")
	return func(ctx context.Context, env *setup.Env, args []string, stdout io.Writer) error {
		options.Notebooks = args
		if options.Jobs == 0 {
			// One notebook computes while the other links, which takes a single core.
			options.Jobs = min(2, runtime.GOMAXPROCS(0))
			if options.Effort == "paper" {
				options.Jobs = 1 // the largest clusters need the memory
			}
		}
		plan, err := rebuild.NewPlan(env.Root, options)
		if err != nil {
			return inputError{err}
		}
		if err := env.PrepareKernel(ctx); err != nil {
			return err
		}
		return plan.Run(ctx, env, stdout)
	}
}

func install(*flag.FlagSet) action {
	return func(ctx context.Context, env *setup.Env, args []string, stdout io.Writer) error {
		if err := atMost(0, args); err != nil {
			return err
		}
		dataDir, err := setup.UserDataDir()
		if err != nil {
			return err
		}
		cache, err := env.ResultCache()
		if err != nil {
			return err
		}
		if err := env.PrepareKernel(ctx); err != nil {
			return err
		}
		if err := env.PrepareCompletion(ctx); err != nil {
			return err
		}
		path, err := env.Register(dataDir, map[string]string{"SPINDMFT_CACHE": cache})
		if err != nil {
			return err
		}
		fmt.Fprintf(stdout, "Wrote %s\nChoose the kernel \"Go (spinDMFT)\" in JupyterLab or VS Code.\n", path)
		return nil
	}
}

func doctor(*flag.FlagSet) action {
	return func(ctx context.Context, env *setup.Env, args []string, stdout io.Writer) error {
		if err := atMost(0, args); err != nil {
			return err
		}
		var verdict error
		table := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
		for _, f := range env.Diagnose(ctx) {
			fmt.Fprintf(table, "%s\t%s\t%s\n", f.State, f.Part, f.Detail)
			if f.State == setup.Problem {
				verdict = errors.New("mend what is marked PROBLEM, then run doctor again")
			}
		}
		return errors.Join(table.Flush(), verdict)
	}
}
