package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/render"
	"github.com/rwmsim/rwmsim/internal/study/store"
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
			folder, err := store.Open(cmd.Context(), out, noter(cmd))
			if err != nil {
				return err
			}
			if err := folder.Merge(cmd.Context(), dirs); err != nil {
				return err
			}
			s := folder.Study
			if shortfall := folder.Shortfall(s); shortfall != "" {
				return fmt.Errorf("%s; merge again with what is missing, or finish it with %s", shortfall, resumeCommand(out))
			}
			report, results, err := judgeStored(cmd, folder, s)
			if err != nil {
				return err
			}
			comparison, err := newComparison(report, s)
			if err != nil {
				return err
			}
			return conclude(cmd, format, comparison, results, s.Settings)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the folder `DIR` that receives the study")
	formatFlag(cmd, &format)
	return cmd
}
