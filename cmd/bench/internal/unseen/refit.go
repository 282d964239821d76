package unseen

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/query"
)

// Refit fits each file without a share of its nodes and then whole, afresh and from the first
// answer, and prints how many of the old nodes keep their number.
func (b *Bench) Refit(ctx context.Context, files []string, share float64) error {
	b.Page.Heading("Numbers after a refit")
	b.Page.Say("`blocklab fit --model %s` runs without %s of the nodes, and then with all. The cells give the share of the old nodes that keep "+
		"their number, among the clusters and then among as many groups as the first fit chose.", b.Model, percent(share))
	b.Page.Table("Network", "Clusters", "Groups", "Plain", "--match", "--init and --match")
	for _, file := range files {
		l, err := b.load(file)
		if err != nil {
			return err
		}
		err = b.fitWithout(ctx, l.net, choose(l.net.Nodes, share, b.Seed), nil, func(first fitted) error { return b.refit(ctx, l, first) })
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	return nil
}

func (b *Bench) refit(ctx context.Context, l labelled, first fitted) error {
	clusters, err := first.Posterior.Partition(query.VI)
	if err != nil {
		return err
	}
	groups, err := first.Posterior.Groups(query.AutoGroups)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "blocklab-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	start, lines := filepath.Join(dir, "start.txt"), []byte(nil)
	for node, k := range clusters.Labels {
		lines = fmt.Appendln(lines, first.Network.Names[node], k)
	}
	if err := os.WriteFile(start, lines, 0o600); err != nil {
		return err
	}
	row := []string{l.name, md.Int(len(clusters.Sizes)), md.Int(len(groups.Sizes))}
	for _, flags := range [][]string{nil, {"--init", start}} {
		err := b.fitWithout(ctx, l.net, make([]bool, l.net.Nodes), flags, func(second fitted) error {
			grouped, err := second.Posterior.InGroups(len(groups.Sizes))
			if err != nil {
				return err
			}
			var plain, matched [2]string
			for at, p := range []query.Posterior{second.Posterior, grouped} {
				if plain[at], matched[at], err = kept(p, query.Carry([]*query.Partition{clusters, groups}[at].Labels, first.Network, second.Network)); err != nil {
					return err
				}
			}
			if flags == nil {
				row = append(row, plain[0]+", "+plain[1])
			}
			row = append(row, matched[0]+", "+matched[1])
			return nil
		})
		if err != nil {
			return err
		}
	}
	b.Page.Row(row...)
	return nil
}

// kept gives the share of the nodes with an earlier label that keep its number, without
// matching and with it.
func kept(p query.Posterior, earlier []int32) (plain, matched string, err error) {
	for node := range earlier {
		earlier[node]++
	}
	part, err := p.Matching(query.Earlier{Numbers: earlier}).Partition(query.VI)
	if err != nil {
		return "", "", err
	}
	var old, same, sameMatched float64
	for node, number := range earlier {
		if number > 0 {
			old++
		}
		if number == part.Labels[node]+1 {
			same++
		}
		if int(number) == part.Number(int(part.Labels[node])) {
			sameMatched++
		}
	}
	return percent(same / old), percent(sameMatched / old), nil
}
