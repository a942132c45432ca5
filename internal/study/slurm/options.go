package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/shell"
)

var longOption = regexp.MustCompile(`^(?:--)?([a-z][a-z-]+)(=.*)?$`)

// refusedOptions are those of sbatch that would break a study's jobs, each with what to tell the user.
var refusedOptions = []struct {
	names  []string
	reason string
}{
	{[]string{"wait"}, "would hold up the merge; give simulate's own --wait"},
	{[]string{"clusters"}, "cannot be given, since another cluster's queue would be watched; set SLURM_CLUSTERS instead"},
	{[]string{"quiet", "test-only", "help", "usage", "version"}, "cannot be given, since sbatch must submit each job and print its number; leave it out"},
	{
		[]string{"array", "chdir", "workdir", "dependency", "job-name", "output", "parsable", "wrap"},
		"cannot be given, since the jobs depend on how it is set; leave it out",
	},
}

// refusedVariables set the same options from the environment, or name files that the jobs would look for
// in the wrong folder. Others, such as SBATCH_ACCOUNT, are the user's to set.
var refusedVariables = []string{
	"SBATCH_ARRAY_INX", "SBATCH_CLUSTERS", "SBATCH_ERROR", "SBATCH_INPUT", "SBATCH_JOB_NAME", "SBATCH_OUTPUT", "SBATCH_WAIT",
}

// environment returns the one in which to run Slurm's commands. A user's filters for squeue would hide the jobs.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return strings.HasPrefix(name, "SQUEUE_") || slices.Contains(refusedVariables, name)
	})
}

// abbreviates reports whether sbatch would take a name for an option, as it takes any start of one.
func abbreviates(name, option string) bool { return strings.HasPrefix(option, name) }

// ParseOptions checks a user's options for sbatch, supplies their dashes, and makes their paths absolute.
func ParseOptions(options []string) ([]string, error) {
	parsed := make([]string, len(options))
	for i, option := range options {
		var err error
		parsed[i], err = parseOption(option)
		if err != nil {
			return nil, &input.Error{Setting: "sbatch", Err: err}
		}
	}
	return parsed, nil
}

func parseOption(option string) (string, error) {
	match := longOption.FindStringSubmatch(option)
	if match == nil || strings.Contains(option, " --") {
		return "", fmt.Errorf("%q is not one long option of sbatch; give each by itself, as in "+
			"--sbatch partition=short --sbatch time=2:00:00", input.Clip(option))
	}
	name, value := match[1], match[2]
	for _, refused := range refusedOptions {
		if slices.ContainsFunc(refused.names, func(option string) bool { return abbreviates(name, option) }) {
			return "", fmt.Errorf("%s %s", name, refused.reason)
		}
	}
	for _, pathOption := range []string{"error", "input"} {
		if abbreviates(name, pathOption) {
			path, err := absolutePattern(strings.TrimPrefix(value, "="))
			return "--" + pathOption + "=" + path, err
		}
	}
	return "--" + name + value, nil
}

// absolutePattern resolves one of Slurm's patterns for a file's name from the current folder. Slurm itself
// would start from the study's folder, where the jobs run.
func absolutePattern(pattern string) (string, error) {
	if pattern == "" {
		return "", fmt.Errorf("a file's name is missing; give one, as in %s", "error=logs/%j.err")
	}
	pattern = shell.ExpandHome(pattern)
	if filepath.IsAbs(pattern) || strings.EqualFold(pattern, "none") {
		return pattern, nil
	}
	here, err := os.Getwd()
	if err == nil && strings.Contains(filepath.ToSlash(here), `\`) {
		err = fmt.Errorf("the current folder's name has a backslash, which Slurm would drop; give an absolute path for %q", pattern)
	}
	return filepath.Join(strings.ReplaceAll(here, "%", "%%"), pattern), err
}

// logFolders returns those that must exist before the jobs start, since Slurm makes none and a job
// that cannot open its log dies without a word.
func (j Job) logFolders() []string {
	folders := []string{filepath.Join(j.Dir, LogDir)}
	for _, option := range j.Options {
		pattern, isLog := strings.CutPrefix(option, "--error=")
		folder := filepath.Dir(pattern)
		if isLog && filepath.IsAbs(folder) && !strings.Contains(strings.ReplaceAll(folder, "%%", ""), "%") {
			folders = append(folders, strings.ReplaceAll(folder, "%%", "%"))
		}
	}
	return folders
}
