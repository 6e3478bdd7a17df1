// Command edidctl lists, decodes and controls monitors.
package main

import "github.com/edidd/edidd/internal/cli"

func main() {
	cli.Main()
}
