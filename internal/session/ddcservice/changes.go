package ddcservice

import (
	"cmp"
	"sync"
)

// changes keeps the signals of a burst of writes from ending on an old value,
// since their replies are awaited side by side. It is safe for concurrent use.
type changes struct {
	mu     sync.Mutex
	bursts map[featureOf]*burst
}

type featureOf struct {
	monitor string
	code    byte
}

// burst counts the writes of one feature while any is unanswered.
type burst struct {
	begun, ended int
	// signalled is the number of the newest write that has had its signal.
	signalled int
}

// begin numbers a write. The function that it returns ends it, and calls signal
// unless the write failed or a newer one has had its signal.
func (c *changes) begin(monitor string, code byte) (end func(succeeded bool, signal func())) {
	c.mu.Lock()
	defer c.mu.Unlock()
	key := featureOf{monitor: monitor, code: code}
	b := cmp.Or(c.bursts[key], &burst{})
	c.bursts[key] = b
	b.begun++
	number := b.begun
	return func(succeeded bool, signal func()) {
		c.mu.Lock()
		defer c.mu.Unlock()
		if succeeded && number > b.signalled {
			b.signalled = number
			signal()
		}
		b.ended++
		if b.ended == b.begun {
			delete(c.bursts, key)
		}
	}
}
