package display

import (
	"fmt"
	"slices"

	"github.com/edidd/edidd/internal/config"
	"github.com/edidd/edidd/internal/daemon/link"
	"github.com/edidd/edidd/internal/vcp"
	"github.com/edidd/edidd/pkg/mccs"
)

// checkWrite refuses what the monitor's description forbids.
func checkWrite(s config.Settings, code mccs.Code, value uint16) error {
	level := s.LevelOn(code)
	limit := level.Limit()
	switch {
	case level.Presence == config.Missing, code == vcp.Mute && s.Mute.Presence == config.Missing:
		return fmt.Errorf("%w: the monitor's description says to leave %s alone", ErrInvalid, code)
	case limit.IsSet() && (value < limit.Low || value > limit.High):
		return fmt.Errorf("%w: %d is outside %d to %d, the range of %s in the monitor's description", ErrInvalid, value, limit.Low, limit.High, code)
	case code == mccs.Input && (slices.Contains(s.UnsafeInputs, value) || slices.Contains(s.UnsafeInputs, value&0xff)):
		return fmt.Errorf("%w: the monitor's description says that the input 0x%02x harms it", ErrInvalid, value)
	}
	return nil
}

// checkOutgoing sees every write just before the link does, whatever its route.
func (o *Owner) checkOutgoing(write link.Write) error {
	if l := o.levelOn(write.Code); l != nil && l.oneByte && write.Value > 0xff {
		return fmt.Errorf("%w: %d is more than the one byte of %s holds", ErrInvalid, write.Value, write.Code)
	}
	return checkWrite(o.settings, write.Code, write.Value)
}

// check refuses at once a request that could never be carried out, so that it
// replaces no other. It is safe for concurrent use.
func (o *Owner) check(a Action) error {
	settings := o.inbox.settings()
	switch {
	case a.kind == inputSwitch:
		_, err := inputs{Settings: settings, listed: *o.listedInputs.Load()}.resolve(a.name)
		return err
	case a.kind == namedCommand:
		_, err := commandNamed(settings, a.name)
		return err
	case a.kind == command:
		return checkWrite(settings, a.code, a.value)
	case a.kind == adjustment && a.wanted.isRaw():
		return checkWrite(settings, a.code, a.wanted.raw)
	}
	return nil
}
