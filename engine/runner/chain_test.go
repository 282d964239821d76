package runner

import (
	"errors"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestALaterSnapshotIsNotCalledDamaged(t *testing.T) {
	m := enginetest.Cases(5)[0].Model(t)
	for version, want := range map[byte]error{1: store.ErrDamaged, 99: store.ErrNewer} {
		_, cause := engine.Restore(m, engine.Options{}, 1, []byte{version})
		err := unreadableSnapshot(&store.Run{}, store.Chain{}, cause)
		if !errors.Is(err, want) || errors.Is(err, store.ErrDamaged) == errors.Is(err, store.ErrNewer) {
			t.Errorf("version %d: %v", version, err)
		}
	}
}
