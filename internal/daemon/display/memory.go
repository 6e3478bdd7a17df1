package display

import (
	"cmp"
	"reflect"
	"time"

	"github.com/edidd/edidd/internal/daemon/state"
	"github.com/edidd/edidd/pkg/mccs"
)

// memory is what is remembered of a display from one plug or start to the next.
type memory struct {
	state.Record
	key string
	// saved is what the store has.
	saved state.Record
}

func (m *memory) replyDelay() time.Duration {
	return time.Duration(m.ReplyDelayMS) * time.Millisecond
}

func (m *memory) setReplyDelay(d time.Duration) {
	m.ReplyDelayMS = int(d.Milliseconds())
}

func (m *memory) save(store *state.Store) {
	if !reflect.DeepEqual(m.Record, m.saved) {
		m.saved = m.Record
		store.Save(m.key, m.Record)
	}
}

// recall loads the display's record. When its key changes, as with the arrival
// of a twin, the brightness of this plug is newer than the one stored there.
func (o *Owner) recall() {
	brightness := o.memory.Brightness
	stored := o.store.Load(o.stateKey)
	o.memory = memory{Record: stored, key: o.stateKey, saved: stored}
	o.memory.Brightness = cmp.Or(brightness, stored.Brightness)
	o.setCapabilities(stored.Capabilities)
}

// rememberBrightness follows each change. While none is to be restored, it
// forgets the last one, which would be out of date when that is switched on again.
func (o *Owner) rememberBrightness() {
	o.memory.Brightness = nil
	if l := o.levels[mccs.Brightness]; o.settings.RestoreBrightness {
		o.memory.Brightness = new(l.position.percent(l.maximum))
	}
}
