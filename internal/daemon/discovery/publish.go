package discovery

import (
	"reflect"
	"strings"
)

// publish brings the publisher up to date with the accepted readings.
func (m *Manager) publish() {
	twins := map[string][]*port{}
	for _, p := range m.ports {
		if p.identity != "" {
			twins[p.identity] = append(twins[p.identity], p)
		}
	}
	var changed []*port
	for _, p := range m.ordered {
		if p.identity == "" || p.waitsForTwin(twins[p.identity]) {
			continue
		}
		info := p.describe(twins[p.identity])
		stirred := p.stirred
		if p.stirred = false; p.published != nil && reflect.DeepEqual(*p.published, info) {
			if stirred {
				m.publisher.Stirred(info.ID)
			}
			continue
		}
		if p.published != nil && p.published.ID != info.ID {
			m.withdraw(p)
		}
		p.published = &info
		changed = append(changed, p)
	}
	// All removals come first, since an Id can move to another connector.
	for _, p := range changed {
		info := *p.published
		m.log.Info("Monitor read", "monitor", info.ID, "connector", p.connector.Key(), "bus", info.Bus,
			"source", string(info.Source), "bytes", len(info.EDID), "problems", strings.Join(info.Problems, " "))
		m.publisher.Put(info)
	}
}

func (m *Manager) withdraw(p *port) {
	if p.published != nil {
		m.log.Info("Monitor gone", "monitor", p.published.ID, "connector", p.connector.Key())
		m.publisher.Remove(p.published.ID)
		p.published = nil
	}
}

// waitsForTwin holds back an apparent twin while the other is being read
// again: it may be one monitor that has moved.
func (p *port) waitsForTwin(twins []*port) bool {
	if len(twins) < 2 || p.suffixed || p.identity == unidentified {
		return false
	}
	for _, twin := range twins {
		if twin.busy() {
			return true
		}
	}
	return false
}

// describe gives every one of several twins its connector as a suffix, so that
// their Ids do not depend on the order in which they were read. A twin keeps
// the suffix until it is unplugged.
func (p *port) describe(twins []*port) Info {
	p.suffixed = p.suffixed || len(twins) > 1 || p.identity == unidentified
	for _, twin := range twins {
		p.withCard = p.withCard || twin != p && twin.connector.Name == p.connector.Name
	}
	info := Info{
		ID: p.identity, Card: p.connector.Card, Connector: p.connector.Name, Builtin: p.connector.Builtin(),
		Bus: -1, BusGuessed: p.accepted.guessed, EDID: p.accepted.edid, Source: p.accepted.source, Problems: p.accepted.problems,
		Output: p.connector.Output,
	}
	if p.accepted.proven {
		info.Link = p.accepted.bus
	}
	if p.withCard {
		info.ID += "_" + pathElement(p.connector.Key())
	} else if p.suffixed {
		info.ID += "_" + pathElement(p.connector.Name)
	}
	if p.accepted.bus != nil {
		info.Bus = p.accepted.bus.Number
	}
	return info
}
