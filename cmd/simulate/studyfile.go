package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/study/studyfile"
	"github.com/rwmsim/rwmsim/targets"
)

// Every flag of run is a key of a study file, but for those that say what to do with it this time.
var (
	notKeys  = []string{"help", "dry-run", "shard", "slurm", "wait"}
	pathKeys = []string{"out", "plot"}
)

// A source is a study file without what the command line overrides, or else one empty grid.
type source struct {
	*studyfile.File
	typed []string // the flags on the command line
}

// readSource reads the study file, if there is one, and sets the flags that are not a grid's from it.
func readSource(cmd *cobra.Command, args []string) (s source, err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) { s.typed = append(s.typed, flag.Name) })
	if len(args) == 0 {
		s.File = &studyfile.File{Grids: []studyfile.Settings{nil}}
		return s, nil
	}
	if _, err := os.Stat(args[0]); err != nil && len(s.typed) > 0 && !slices.Contains([]string{".yaml", ".yml"}, filepath.Ext(args[0])) {
		return s, noArguments(cmd, args) // more likely the rest of a list than a file
	}
	var keys []studyfile.Key
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if _, repeat := flag.Value.(pflag.SliceValue); !studyfile.IsGridFlag(flag.Name) && !slices.Contains(notKeys, flag.Name) {
			keys = append(keys, studyfile.Key{Flag: flag.Name, Repeat: repeat, Path: slices.Contains(pathKeys, flag.Name)})
		}
	})
	s.File, err = studyfile.Read(args[0], keys)
	if err != nil {
		return s, err
	}
	s.Run = s.Run.Except(s.typed)
	for _, key := range keys {
		for _, value := range s.Run[key.Flag].Values {
			if err := cmd.Flags().Set(key.Flag, value); err != nil {
				return s, s.blame(explainFlagError(cmd, err))
			}
		}
	}
	return s, nil
}

// blame points to the file where a bad setting came from it.
func (s source) blame(err error) error { return s.Blame(s.Run, err) }

// draft expands each grid, with the flags in place of its own keys.
func (s source) draft(ctx context.Context, flags grid.Grid) (cells []targets.Cell, err error) {
	for i, settings := range s.Grids {
		settings = settings.Except(s.typed)
		own, err := settings.Fill(flags).Draft(ctx)
		err = s.Blame(settings, err)
		if err != nil {
			if bad, ok := errors.AsType[*input.Error](err); ok && s.Path != "" && !slices.Contains(s.typed, bad.Setting) {
				err = fmt.Errorf("%s: grid %d: %s: %w", s.Path, i+1, studyfile.KeyOf(bad.Setting), bad.Err)
			}
			return nil, err
		}
		cells = append(cells, own...)
		if len(cells) > grid.MaxCells {
			return nil, fmt.Errorf("%s: grid %d takes the study over the limit of 100,000 cells; give fewer, or split the study", s.Path, i+1)
		}
	}
	return cells, nil
}
