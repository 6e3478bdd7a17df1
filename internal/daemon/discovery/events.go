package discovery

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/edidd/edidd/internal/drm"
	"github.com/edidd/edidd/internal/uevent"
)

// changes is the merger of the events that the manager has yet to act on.
type changes struct {
	// any says that sysfs has to be scanned. The rest say which monitors may
	// have been swapped, or have become readable.
	any, all   bool
	cards      map[string]bool
	connectors map[[2]string]bool // card and connector ID
	buses      map[int]bool
}

func newChanges() changes {
	return changes{cards: map[string]bool{}, connectors: map[[2]string]bool{}, buses: map[int]bool{}}
}

// add merges e, and reports whether it concerns displays.
func (c *changes) add(e uevent.Event) bool {
	p := e.Properties
	device := path.Base(p["DEVPATH"])
	switch {
	case e.Lost:
		c.all = true
	case p["SUBSYSTEM"] == "i2c-dev":
		if bus, err := strconv.Atoi(strings.TrimPrefix(device, "i2c-")); err == nil {
			c.buses[bus] = true
		}
	case p["SUBSYSTEM"] != "drm" || !strings.HasPrefix(device, "card") || p["LEASE"] != "":
		return false
	case p["PROPERTY"] != "", strings.Contains(device, "-"):
		// A property changed or a connector came or went: the scan shows the rest.
	case p["CONNECTOR"] != "":
		c.connectors[[2]string{device, p["CONNECTOR"]}] = true
	default:
		c.cards[device] = true
	}
	c.any = true
	return true
}

// concern reports whether the monitor on p, whose connector is now as given,
// has to be read again.
func (c *changes) concern(p *port, now drm.Connector) bool {
	if c.all || c.cards[now.Card] || c.connectors[[2]string{now.Card, now.ID}] || now.ID != p.connector.ID {
		return true
	}
	// Where the kernel shows no IDs, any connector of the card may be meant;
	// and a guess is worth making again when the choice changes.
	if now.ID == "" || p.accepted.guessed {
		for key := range c.connectors {
			if key[0] == now.Card {
				return true
			}
		}
	}
	// A neighbour's bus that comes or goes leaves a monitor that has its own alone.
	if found := p.accepted.bus; found != nil {
		return !slices.Contains(now.Adapters(), *found) || c.buses[found.Number]
	}
	return !slices.Equal(now.Adapters(), p.connector.Adapters()) ||
		slices.ContainsFunc(now.Adapters(), func(a drm.Adapter) bool { return c.buses[a.Number] })
}
