package query

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Attribute returns the name of the attribute that the statistic is about, if there is one.
func (s *Statistic) Attribute() (name string, ok bool) { return strings.CutPrefix(s.Name, samePrefix) }

// Sentence says what the model misses.
func (g *Goodness) Sentence() string {
	var misses, named, inLayers []string
	for _, s := range g.Statistics {
		switch {
		case !s.Missed || slices.Contains(named, s.Name):
			continue
		case s.Layer == AllLayers:
			misses = append(misses, fmt.Sprintf("%s (%s observed, %s expected)", s.Title, s.words(s.Observed), s.words(s.Mean)))
		default:
			inLayers = append(inLayers, s.Title)
		}
		named = append(named, s.Name)
	}
	switch {
	case misses == nil && inLayers == nil:
		return fmt.Sprintf("The model misses none of these statistics: %d networks drawn from it are like the observed one.", g.Draws)
	case misses == nil:
		return "The model fits the network as a whole, but in some layers it misses " + andList(inLayers) + "."
	case inLayers == nil:
		return "The model misses " + andList(misses) + "."
	}
	return "The model misses " + andList(misses) + ". In some layers it also misses " + andList(inLayers) + "."
}

// AttributeSentences say of each categorical attribute whether it matters beyond the clusters.
func (g *Goodness) AttributeSentences() (sentences []string) {
	for _, s := range g.Statistics {
		name, ok := s.Attribute()
		if !ok || s.Layer != AllLayers {
			continue
		}
		reading := "so the clusters account for it"
		switch gap := 100 * (s.Observed - s.Mean); {
		case s.Missed && gap > 0:
			reading = fmt.Sprintf("so it matters beyond the clusters, by %.1f percentage points", gap)
		case s.Missed:
			reading = fmt.Sprintf("so like avoids like beyond the clusters, by %.1f percentage points", -gap)
		case s.PValue < missLevel:
			reading = "a difference too slight or too uncertain to build on"
		}
		sentences = append(sentences, fmt.Sprintf("%s of the ties are within the same %s, and the model expects %s (%s to %s), %s.",
			s.words(s.Observed), name, s.words(s.Mean), s.words(s.Low), s.words(s.High), reading))
	}
	return sentences
}

// words rounds a figure of the statistic for running text.
func (s *Statistic) words(x float64) string {
	switch _, share := s.Attribute(); {
	case share:
		return strconv.FormatFloat(100*x, 'f', 1, 64) + "%"
	case math.Abs(x) >= 100 && math.Abs(x) < 1e9:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

func andList(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
