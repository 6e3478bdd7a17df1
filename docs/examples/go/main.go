// This example brightens every controllable monitor by ten points.
package main

import (
	"context"
	"log"

	"github.com/edidd/edidd/pkg/client"
)

func main() {
	edidd, err := client.Connect()
	if err != nil {
		log.Fatal(err)
	}
	monitors, err := edidd.List(context.Background())
	for _, m := range monitors {
		if m.Control != nil && err == nil {
			err = edidd.Step(context.Background(), m.ID, client.Brightness, 10)
		}
	}
	if err != nil {
		log.Fatal(err)
	}
}
