package display

// ownerState is what the owner knows of who is on its link, and so what it may send.
type ownerState int

const (
	// unverified sends only the read that confirms who is there.
	unverified ownerState = iota
	// ready sends everything.
	ready
	// asleep sends only an input or power command, each after a read of who is
	// there. The output is off. While the machine is suspended it sends nothing.
	asleep
	// gone sends nothing ever again, and its requests end with an error.
	gone
)

// event is what can change the state.
type event int

const (
	doubted   event = iota // a hotplug event, a resume, a Rescan or a reload has come
	confirmed              // the EDID is that of this display
	slept
	woke
	left // it was unplugged, another monitor answered, or the service stops
)

// transitions lists every change of state. Any other event leaves it as it is.
var transitions = map[ownerState]map[event]ownerState{
	unverified: {confirmed: ready, slept: asleep, left: gone},
	ready:      {doubted: unverified, slept: asleep, left: gone},
	asleep:     {woke: unverified, left: gone},
}

// on is the one place where the state changes.
func (o *Owner) on(e event) {
	if next, changes := transitions[o.state][e]; changes {
		o.state = next
	}
}
