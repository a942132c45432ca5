package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/internal/base/show"
)

// A trial measures one thing once, mostly in nanoseconds a step.
type trial func() (float64, error)

// failed is a trial that could not be set up.
func failed(err error) trial { return func() (float64, error) { return 0, err } }

// A row is something to time in several dimensions. Its trial is nil in one that it leaves out.
type row struct {
	name string
	at   func(dim int) trial
}

// A ratio compares a row's time with the first row's.
type ratio func(own, first float64) float64

func timesAsFast(own, first float64) float64 { return first / own }
func timesAsLong(own, first float64) float64 { return own / first }

// compareRows prints each row's times, with a ratio in brackets.
func (b bench) compareRows(title string, compare ratio, dims []int, rows []row) error {
	table, header := make([][]trial, len(rows)), []string{title}
	for _, dim := range dims {
		header = append(header, "d = "+show.Thousands(dim))
		for i, r := range rows {
			table[i] = append(table[i], r.at(dim))
		}
	}
	times, err := b.medians(table)
	if err != nil {
		return err
	}
	printHeader(header...)
	for i, r := range rows {
		columns := []string{r.name}
		for j, time := range times[i] {
			text := show.Digits(time, 3)
			if multiple := compare(time, times[0][j]); math.IsNaN(time) {
				text = ""
			} else if i > 0 && !math.IsNaN(multiple) {
				text += " (" + show.Digits(multiple, 2) + "×)"
			}
			columns = append(columns, text)
		}
		printRow(columns...)
	}
	return nil
}

// medians interleaves the trials of a table. A nil trial gives NaN.
func (b bench) medians(table [][]trial) ([][]float64, error) {
	samples := make([][][]float64, len(table))
	for i, row := range table {
		samples[i] = make([][]float64, len(row))
	}
	for range b.repeats {
		for j := range table[0] { // down a column, since ratios are taken there
			for i, row := range table {
				if row[j] == nil {
					continue
				}
				value, err := row[j]()
				if err != nil {
					return nil, err
				}
				samples[i][j] = append(samples[i][j], value)
			}
		}
	}
	medians := make([][]float64, len(table))
	for i, row := range samples {
		for _, sample := range row {
			median, err := stats.Median(sample)
			if err != nil {
				median = math.NaN()
			}
			medians[i] = append(medians[i], median)
		}
	}
	return medians, nil
}

func printHeader(columns ...string) {
	printRow(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func printRow(columns ...string) { fmt.Println("| " + strings.Join(columns, " | ") + " |") }
