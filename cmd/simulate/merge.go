package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
)

func newMergeCommand() *cobra.Command {
	var (
		out    string
		format render.Format
	)
	cmd := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join the shards of a study, and judge it whole",
		Long: `Merge copies the work of some folders of one study into another, which may be among them, and
prints the results as run does. If shards are missing, it keeps what it has and names them.`,
		Example: "  simulate merge shard-1 shard-2 shard-3 --out results",
		RunE: func(cmd *cobra.Command, dirs []string) error {
			switch {
			case len(dirs) == 0:
				return errors.New("no folder is given; name those that the shards were given as --out")
			case out == "":
				return input.Errorf("out", "none is given; name the folder that is to hold the whole study")
			}
			comparison, err := app.Merge(cmd.Context(), dirs, out, reporter(cmd))
			if err != nil {
				return err
			}
			return printComparison(cmd, format, comparison)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the folder `DIR` that receives the study")
	formatFlag(cmd, &format)
	return cmd
}
