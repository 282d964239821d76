// Package assign solves the linear assignment problem.
package assign

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// Entry is what a row gains from a column.
type Entry struct {
	Column int
	Gain   int64
}

// Solver finds optimal assignments by shortest augmenting paths with column
// prices (Kuhn 1955; Jonker and Volgenant 1987, doi:10.1007/BF02278710). A row's profit from a
// column is its gain less the price. Throughout, each row that has a column holds one of greatest
// profit, and a free column has the price 0, which proves the final assignment optimal.
//
// A row whose best column is
// free costs one scan, so a clear-cut problem takes a step for each entry.
// Ties are settled by the order of rows and columns alone. The zero value is
// ready, and a Solver reuses its memory.
//
// Beyond the real columns each row has a spare one of its own, which gains
// nothing and stands for no column.
type Solver struct {
	rows    [][]Entry
	columns int

	columnOf []int   // by row
	held     []int64 // by row: its gain from that column
	rowOf    []int   // by column; -1 if free
	price    []int64 // by column
	paths    []path  // by column
	touched  []int   // the columns that have a path
	frontier frontier

	dense [][]Entry // scratch of Maximize
}

// path is the cheapest way to a column found so far.
type path struct {
	regret  int64
	via     int   // the last row on it
	gain    int64 // of that row from the column
	reached bool
}

var noPath = path{regret: math.MaxInt64}

// Maximize gives each row its own column among the first columns, so that the
// total gain is greatest. There must be at least as many columns as rows, and no
// negative gain. The result is valid until the next call.
func (s *Solver) Maximize(gain [][]int64, columns int) []int {
	s.dense = slices.Grow(s.dense[:0], len(gain))[:len(gain)]
	for row := range gain {
		entries := s.dense[row][:0]
		for column, g := range gain[row][:columns] {
			entries = append(entries, Entry{column, g})
		}
		s.dense[row] = entries
	}
	return s.MaximizeSparse(s.dense, columns)
}

// MaximizeSparse is Maximize for rows that list only the columns open to them.
// A row that is best left without a column gets -1.
func (s *Solver) MaximizeSparse(rows [][]Entry, columns int) []int {
	s.rows, s.columns = rows, columns
	s.columnOf, s.held = filled(s.columnOf, len(rows), -1), filled(s.held, len(rows), 0)
	all := columns + len(rows)
	s.rowOf, s.price, s.paths = filled(s.rowOf, all, -1), filled(s.price, all, 0), filled(s.paths, all, noPath)
	for row := range rows {
		if !s.takeBest(row) {
			s.augment(s.shortestPath(row))
		}
	}
	for row, column := range s.columnOf {
		if column >= columns {
			s.columnOf[row] = -1
		}
	}
	return s.columnOf
}

func (s *Solver) spare(row int) Entry { return Entry{Column: s.columns + row} }

// takeBest gives a new row its best column, if that is free.
func (s *Solver) takeBest(row int) bool {
	best, profit := s.spare(row), int64(0)
	for _, e := range s.rows[row] {
		if p := e.Gain - s.price[e.Column]; p > profit || p == profit && e.Column < best.Column {
			best, profit = e, p
		}
	}
	if s.rowOf[best.Column] >= 0 {
		return false
	}
	s.rowOf[best.Column], s.columnOf[row], s.held[row] = row, best.Column, best.Gain
	return true
}

// shortestPath finds the free column that a new row reaches with the least
// loss, by Dijkstra's algorithm, and raises the prices of the columns on the
// way so that every row still holds a column that is best for it.
func (s *Solver) shortestPath(row int) int {
	for offset := int64(0); ; {
		// 1. Offer the row's columns. A path's regret is the profit that its rows give up in all.
		for _, e := range s.rows[row] {
			s.relax(row, e, offset)
		}
		s.relax(row, s.spare(row), offset)
		// 2. If the nearest column is taken, its row must move on, and gives up its profit there.
		nearest := s.nearest()
		row = s.rowOf[nearest]
		if row >= 0 {
			s.paths[nearest].reached = true
			offset = s.paths[nearest].regret + s.held[row] - s.price[nearest]
			continue
		}
		// 3. It is free. Raise each reached column's price by how much nearer it was than this one.
		for _, column := range s.touched {
			if p := s.paths[column]; p.reached {
				s.price[column] += s.paths[nearest].regret - p.regret
			}
		}
		return nearest
	}
}

// relax extends the path through a row to one of its columns.
func (s *Solver) relax(row int, e Entry, offset int64) {
	p, regret := &s.paths[e.Column], offset-e.Gain+s.price[e.Column]
	if p.reached || regret >= p.regret {
		return
	}
	if *p == noPath {
		s.touched = append(s.touched, e.Column)
	}
	*p = path{regret: regret, via: row, gain: e.Gain}
	s.frontier = append(s.frontier, candidate{regret, e.Column})
	heap.Fix(&s.frontier, len(s.frontier)-1) // unlike Push, it allocates nothing
}

// nearest returns the nearest column not yet reached.
func (s *Solver) nearest() int {
	for s.paths[s.frontier[0].column].reached {
		heap.Pop(&s.frontier)
	}
	return s.frontier[0].column
}

// augment moves each row on the path to a free column one step along it.
func (s *Solver) augment(column int) {
	for column >= 0 {
		p := s.paths[column]
		s.rowOf[column], s.held[p.via] = p.via, p.gain
		column, s.columnOf[p.via] = s.columnOf[p.via], column
	}
	for _, column := range s.touched {
		s.paths[column] = noPath
	}
	s.touched, s.frontier = s.touched[:0], s.frontier[:0]
}

type candidate struct {
	regret int64
	column int
}

// frontier is a heap with the least regret on top and, of equals, the first column.
type frontier []candidate

func (f *frontier) Len() int      { return len(*f) }
func (f *frontier) Swap(i, j int) { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Less(i, j int) bool {
	a, b := (*f)[i], (*f)[j]
	return cmp.Or(cmp.Compare(a.regret, b.regret), a.column-b.column) < 0
}
func (f *frontier) Push(x any) { *f = append(*f, x.(candidate)) }
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

func filled[T any](buffer []T, length int, value T) []T {
	buffer = slices.Grow(buffer[:0], length)[:length]
	for i := range buffer {
		buffer[i] = value
	}
	return buffer
}
