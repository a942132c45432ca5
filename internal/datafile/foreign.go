package datafile

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rwmsim/rwmsim/internal/base/shell"
)

// A converter is a command that takes a file's path, and writes a file that can be read beside it.
type converter struct{ command, suffix string }

const (
	// ArviZ keeps its draws in the group "posterior". emcee keeps them in "mcmc" or a group of any other name, with room
	// for more than the "iteration" that it reached. A dataset with a CLASS only labels one of netCDF's axes, but the
	// labels of chains and draws are kept, since they say which axis is which.
	hdf5Script = `import h5py, numpy, sys; f = h5py.File(sys.argv[1], "r"); n = []; f.visit(n.append); ` +
		`g = f.get("posterior", f.get("mcmc", next((f[k] for k in n if "iteration" in f[k].attrs), f))); print("group", g.name); ` +
		`a = {"chain", "draw"}; numpy.savez(sys.argv[1] + ".npz", **{k: v[:g.attrs.get("iteration")] for k, v in g.items() ` +
		`if getattr(v, "ndim", 0) and (k in a and a <= set(g) or "CLASS" not in v.attrs)})`
	netCDFScript = `import netCDF4, numpy, sys; f = netCDF4.Dataset(sys.argv[1]); numpy.savez(sys.argv[1] + ".npz", ` +
		`**{k: numpy.asarray(v[:]) for k, v in f.variables.items() if k in ("chain", "draw") or k not in f.dimensions})`
	structuredScript = `import numpy, sys; a = numpy.load(sys.argv[1]); ` +
		`numpy.savez(sys.argv[1] + ".npz", **{k: a[k] for k in a.dtype.names})`
	// mcmc::metrop returns its draws as part of a list. posterior knows the classes that hold several chains.
	writeRObject = `if (inherits(x, "metropolis")) x <- x$batch; ` +
		`if (!is.data.frame(x)) x <- if (is.list(x) || isS4(x) || inherits(x, "draws") || length(dim(x)) > 2) ` +
		`posterior::as_draws_df(x) else unclass(x); write.csv(x, paste0(f, ".csv"))`
)

var (
	fromHDF5       = converter{"python3 -c '" + hdf5Script + "'", ".npz"}
	fromNetCDF     = converter{"python3 -c '" + netCDFScript + "'", ".npz"}
	fromStructured = converter{"python3 -c '" + structuredScript + "'", ".npz"}
	fromRDS        = converter{"Rscript -e 'f <- commandArgs(TRUE); x <- readRDS(f); " + writeRObject + "'", ".csv"}
	fromRData      = converter{"Rscript -e 'f <- commandArgs(TRUE); x <- get(load(f)[1]); " + writeRObject + "'", ".csv"}
)

var foreignFormats = []struct {
	magic, name string
	converter   converter
}{
	{"\x89HDF", "an HDF5 or netCDF-4 file", fromHDF5},
	{"CDF\x01", "a netCDF file", fromNetCDF},
	{"CDF\x02", "a netCDF file", fromNetCDF},
	{"CDF\x05", "a netCDF file", fromNetCDF},
	{"X\n\x00\x00", "an R .rds file", fromRDS},
	{"RDX2\n", "an R workspace", fromRData},
	{"RDX3\n", "an R workspace", fromRData},
	{magic: "PAR1\x15", name: "a Parquet file"},
	{magic: "MATLAB ", name: "a MATLAB file"},
	{magic: "BZh9", name: "a bzip2 archive"},
	{magic: "\xfd7zXZ", name: "an xz archive"},
	{magic: "\x28\xb5\x2f\xfd", name: "a zstd archive"},
	{magic: "\x1f\x8b", name: "a file gzipped twice"},
}

// refuseForeignFormat says how to convert a file whose first bytes are those of a format that is not read.
func refuseForeignFormat(start []byte, path string) error {
	if bytes.HasPrefix(start, []byte(npyMagic)) && bytes.Contains(start, []byte("'descr': [")) {
		return fromStructured.advise("a NumPy array with named fields", path)
	}
	for _, f := range foreignFormats {
		switch {
		case !bytes.HasPrefix(start, []byte(f.magic)):
		case f.converter.command != "":
			return f.converter.advise(f.name, path)
		case strings.EqualFold(filepath.Ext(path), ".rds"): // R can compress with xz or bzip2 too
			return fromRDS.advise("an R .rds file", path)
		default:
			return fmt.Errorf("this is %s, which cannot be read; save it as CSV or .npy", f.name)
		}
	}
	return nil
}

func (c converter) advise(format, path string) error {
	if path == "-" {
		path = "FILE"
	}
	return fmt.Errorf("this is %s, which cannot be read; give %s, which this command writes:\n  %s %s",
		format, shell.Quote(path+c.suffix), c.command, shell.Quote(path))
}
