// Command edidd-ddcutil takes ddcutil's command lines, and goes through the edidd service.
package main

import "github.com/edidd/edidd/internal/ddcutil"

func main() {
	ddcutil.Main()
}
