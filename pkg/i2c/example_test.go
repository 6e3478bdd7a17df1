package i2c_test

import (
	"context"
	"fmt"

	"github.com/edidd/edidd/pkg/i2c"
)

// This reads an EDID's header. The bus must be known to be a monitor's.
func Example() {
	device, err := i2c.Open(4)
	if err != nil {
		fmt.Println(err)
		return
	}
	defer device.Close()
	header := make([]byte, 8)
	if err = device.Lock(context.Background()); err == nil {
		err = device.Transfer(i2c.Msg{Addr: 0x50, Data: []byte{0}}, i2c.Msg{Addr: 0x50, Read: true, Data: header})
	}
	fmt.Printf("% x %v\n", header, err)
}
