package discovery

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/daemon/wire"
	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/internal/identity"
	"github.com/edidd/edidd/pkg/ddc"
	"github.com/edidd/edidd/pkg/i2c"
)

const (
	// messagesPerEvent may go to a bus on which no monitor is known, retries included.
	messagesPerEvent = 8
	// foreignReplies that are no EDID show that some other chip is at the address.
	foreignReplies = 2
)

// errRationed is what a bus gives that has had its messages, or has another chip.
var errRationed = fmt.Errorf("the bus is left alone: %w", unix.ENXIO)

// rations keep rule 1 of the bus where a driver gives no evidence of a monitor.
// They are safe for concurrent use.
type rations struct {
	mu    sync.Mutex
	buses map[drm.Adapter]*ration
}

type ration struct {
	spent int
	// garbage counts the replies that were no EDID, unless hadMonitor.
	garbage    int
	hadMonitor bool
}

// renew follows an event for the buses that it concerns.
func (r *rations) renew(concerned func(drm.Adapter) bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for adapter, ration := range r.buses {
		if concerned(adapter) {
			ration.spent = 0
		}
	}
}

// forget also gives another chance to the buses with other chips.
func (r *rations) forget(concerned func(drm.Adapter) bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.buses, func(adapter drm.Adapter, _ *ration) bool { return concerned(adapter) })
}

func (r *rations) change(adapter drm.Adapter, change func(*ration)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.buses[adapter] == nil {
		r.buses[adapter] = &ration{}
	}
	change(r.buses[adapter])
}

// exhausted reports whether not even one more block may be read.
func (r *rations) exhausted(adapter drm.Adapter) (exhausted bool) {
	const messagesPerBlock = 2
	r.change(adapter, func(ration *ration) {
		exhausted = ration.spent+messagesPerBlock > messagesPerEvent || ration.garbage >= foreignReplies
	})
	return exhausted
}

// read makes one attempt at each of the first two blocks, or with baseOnly at the
// first. It never uses the segment pointer.
func (r *rations) read(ctx context.Context, buses *wire.Buses, adapter drm.Adapter, baseOnly bool) (wired ddc.EDID, err error) {
	if r.exhausted(adapter) {
		return ddc.EDID{}, errRationed
	}
	err = buses.Probe(ctx, adapter, func(bus ddc.Bus) (err error) {
		limited := &rationedBus{bus: wire.OrOneByOne(bus), rations: r, adapter: adapter}
		if baseOnly {
			wired, err = ddc.ReadBaseBlock(ctx, limited)
		} else {
			wired, err = ddc.ReadEDID(ctx, limited)
		}
		return err
	})
	r.change(adapter, func(ration *ration) {
		switch {
		case identity.Intact(wired.Data):
			ration.hadMonitor = true
			ration.garbage = 0
			if baseOnly {
				ration.spent = 0 // it is evidence now, for the other connectors that search
			}
		case errors.Is(err, ddc.ErrNotEDID) && !ration.hadMonitor:
			ration.garbage++
		}
	})
	return wired, err
}

// rationedBus refuses, as a silent bus would, whatever goes beyond one attempt.
type rationedBus struct {
	bus     ddc.Bus
	rations *rations
	adapter drm.Adapter
	// tried holds the offsets that have been asked for.
	tried []byte
}

func (b *rationedBus) Transfer(msgs ...i2c.Msg) error {
	withSegment := len(msgs) > 2
	if withSegment || slices.Contains(b.tried, msgs[0].Data[0]) || b.rations.exhausted(b.adapter) {
		return errRationed
	}
	b.tried = append(b.tried, msgs[0].Data[0])
	b.rations.change(b.adapter, func(ration *ration) { ration.spent += len(msgs) })
	return b.bus.Transfer(msgs...)
}
