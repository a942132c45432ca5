package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/study/store"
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
	if s.File, err = studyfile.Read(args[0], keys); err != nil {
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
func (s source) draft(cmd *cobra.Command, flags grid.Grid) (cells []targets.Cell, err error) {
	for i, settings := range s.Grids {
		settings = settings.Except(s.typed)
		own, err := settings.Fill(flags).Draft(cmd.Context())
		if err = s.Blame(settings, err); err != nil {
			if bad, ok := errors.AsType[*input.Error](err); ok && s.Path != "" && !slices.Contains(s.typed, bad.Setting) {
				err = fmt.Errorf("%s: grid %d: %s: %w", s.Path, i+1, studyfile.KeyOf(bad.Setting), bad.Err)
			}
			return nil, err
		}
		if cells = append(cells, own...); len(cells) > grid.MaxCells {
			return nil, fmt.Errorf("%s: grid %d takes the study over the limit of 100,000 cells; give fewer, or split the study", s.Path, i+1)
		}
	}
	return cells, nil
}

// study returns the study that the file and the flags describe, or the folder's if they give no cells.
func (f *runFlags) study(cmd *cobra.Command, source source, folder *store.Folder) (study.Study, error) {
	if f.out != "" && source.Path == "" && !slices.ContainsFunc(source.typed, studyfile.IsGridFlag) {
		return f.storedStudy(cmd, folder)
	}
	if _, err := compileFormulas(f.criteria); err != nil {
		return study.Study{}, err
	}
	settings, err := folder.Resolve(study.SettingsOf(f.options))
	if err != nil {
		return study.Study{}, err
	}
	draft, err := source.draft(cmd, f.grid)
	if err != nil {
		return study.Study{}, err
	}
	s, err := study.New(cmd.Context(), draft, settings, f.criteria, slices.Concat(folder.Former, folder.Study.Cells))
	if err != nil {
		return s, err
	}
	return s, f.options.Validate(study.Plain(s.Cells)...) // before a folder is bound to these settings
}

// storedStudy refuses a seed or an effort that was typed and is not the folder's. Criteria that were
// typed replace the stored ones.
func (f *runFlags) storedStudy(cmd *cobra.Command, folder *store.Folder) (study.Study, error) {
	if err := folder.RequireStudy(); err != nil {
		return study.Study{}, fmt.Errorf("%w, or give a study file or --target", err)
	}
	s, asked := folder.Study, f.options
	asked.Steps = cmp.Or(asked.Steps, s.Settings.Steps)
	if asked.Chains == 0 && asked.Precision == 0 {
		asked.Chains, asked.Precision = s.Settings.Chains, s.Settings.Precision
	}
	if !cmd.Flags().Changed("seed") {
		asked.Seed = s.Settings.Seed
	}
	if cmd.Flags().Changed("alpha") {
		s.Alpha = f.criteria.Alpha
	}
	s.EAR, s.ESJD, s.Tolerance = cmp.Or(f.criteria.EAR, s.EAR), cmp.Or(f.criteria.ESJD, s.ESJD), cmp.Or(f.criteria.Tolerance, s.Tolerance)
	if _, err := compileFormulas(s.Criteria); err != nil {
		return s, err
	}
	_, err := folder.Resolve(study.SettingsOf(asked))
	return s, err
}
