package render

import "github.com/rwmsim/rwmsim/internal/datafile"

// An unusedColumn is a column of the draws that is not a coordinate.
type unusedColumn struct {
	Name   string        `json:"name"`
	Role   datafile.Role `json:"role"`
	Reason string        `json:"reason"`
}

func unusedColumns(columns []datafile.Unused) []unusedColumn {
	all := make([]unusedColumn, len(columns))
	for i, c := range columns {
		all[i] = unusedColumn(c)
	}
	return all
}
