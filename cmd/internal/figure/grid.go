package figure

import (
	"crypto/sha256"
	"fmt"
	"image"

	"gonum.org/v1/plot/vg"
)

// maxShapes is the most rectangles that a grid is drawn with; beyond it, an image is smaller.
// A file should stay editable, while a web page, which has many grids, should stay small.
const maxShapes, maxShapesOnScreen = 5000, 500

// grid is a table of coloured cells, row 0 at the top.
type grid [][]Colour

func newGrid(rows, columns int, colour func(row, column int) Colour) grid {
	g := make(grid, rows)
	for r := range g {
		g[r] = make([]Colour, columns)
		for c := range columns {
			g[r][c] = colour(r, c)
		}
	}
	return g
}

func (g grid) paint(c canvas, area vg.Rectangle) {
	if !c.onScreen() {
		g.paintShapes(c, area, maxShapes)
		return
	}
	key := fmt.Sprintf("grid %d %x", len(g), sha256.Sum256(g.image().Pix))
	c.Repeat(key, area, func() { g.paintShapes(c, area, maxShapesOnScreen) })
}

// paintShapes paints an image instead if it would need more than so many.
func (g grid) paintShapes(c canvas, area vg.Rectangle, most int) {
	width, height := area.Size().X/vg.Length(len(g[0])), area.Size().Y/vg.Length(len(g))
	// Cells overlap a little, or the page would show between them as seams.
	overlap := min(0.35, width/16, height/16)
	paths, shapes := map[Colour]vg.Path{}, 0
	for r, row := range g {
		for from, to := 0, 0; from < len(row); from = to {
			for to < len(row) && row[to] == row[from] {
				to++
			}
			if row[from] == white {
				continue
			}
			shapes++
			if shapes > most {
				c.Image(area, g.image())
				return
			}
			run := box(area.Min.X+width*vg.Length(from)-overlap, area.Max.Y-height*vg.Length(r+1)-overlap,
				width*vg.Length(to-from)+2*overlap, height+2*overlap)
			paths[row[from]] = append(paths[row[from]], run.Path()...)
		}
	}
	fillAll(c, paths)
}

// image has a pixel for each cell.
func (g grid) image() *image.NRGBA {
	cells := image.NewNRGBA(image.Rect(0, 0, len(g[0]), len(g)))
	for y, row := range g {
		for x, colour := range row {
			cells.SetNRGBA(x, y, colour.nrgba())
		}
	}
	return cells
}
