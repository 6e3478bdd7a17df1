package client_test

import (
	"context"
	"fmt"

	"github.com/edidd/edidd/pkg/client"
)

func ExampleClient_Watch() {
	edidd, err := client.Connect()
	if err != nil {
		fmt.Println(err)
		return
	}
	defer edidd.Close()
	fmt.Println(edidd.Watch(context.Background(), func(now client.Snapshot) {
		for _, m := range now.Monitors {
			fmt.Println(m.Connector, m.DisplayName)
		}
	}))
}
