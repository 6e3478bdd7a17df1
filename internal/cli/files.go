package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/edidd/edidd/internal/cli/dump"
	"github.com/edidd/edidd/pkg/edid"
	"github.com/edidd/edidd/pkg/edid/finding"
)

// progressAfter keeps a progress line from flashing by for a few files.
const progressAfter = 200 * time.Millisecond

// found is an EDID in a file.
type found struct {
	file string
	// label names it for people: the file, with a number if that has several.
	label string
	data  []byte
	// partial says that blocks may be missing through the dump's fault.
	partial bool
}

// parse does not blame the monitor for blocks that a dump lacks. A note has
// told the user about them.
func (f found) parse() (*edid.EDID, error) {
	e, err := edid.Parse(f.data)
	if err == nil && f.partial {
		e.Findings = slices.DeleteFunc(e.Findings, func(x finding.Finding) bool { return x.Code == "blocks-missing" })
	}
	return e, err
}

// eachEDID goes on after a bad file, and then returns errReported.
func (a *app) eachEDID(ctx context.Context, files []string, handle func(found) error) (err error) {
	if len(files) == 0 {
		if isTerminal(a.in) {
			return usagef("name a file, or pipe a dump in; for a connected monitor use edidctl show")
		}
		files = []string{"-"}
	}
	progress := progress{out: a.err, total: len(files), shown: time.Now().Add(progressAfter), on: isTerminal(a.err) && len(files) > 1}
	for i, file := range files {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		progress.show(i)
		edids, problem := a.readFile(file)
		progress.hide(isTerminal(a.out) || problem != nil)
		if problem != nil {
			a.complain(file, problem)
			err = errReported
		}
		for n, e := range edids {
			f := found{file: file, label: file, data: e.Data, partial: e.Partial}
			if len(edids) > 1 {
				f.label += fmt.Sprintf(" #%d", n+1)
			}
			for _, note := range e.Notes {
				progress.hide(true)
				fmt.Fprintf(a.err, "edidctl: %s: note: %s\n", safe(f.label), note)
			}
			if problem := handle(f); errors.As(problem, new(usageError)) {
				return problem
			} else if problem != nil {
				progress.hide(true)
				a.complain(f.label, problem)
				err = errReported
			}
		}
	}
	progress.hide(true)
	return err
}

func (a *app) readFile(name string) (edids []dump.EDID, err error) {
	in := a.in
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, errors.Unwrap(err) // the caller names the file
		}
		defer file.Close()
		in = file
	}
	edids, err = dump.Read(in)
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		err = named.Err
	}
	return edids, err
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	_, err := unix.IoctlGetTermios(int(file.Fd()), unix.TCGETS)
	return err == nil
}

// progress is a line on a terminal that is rewritten in place.
type progress struct {
	out         io.Writer
	total       int
	shown       time.Time
	on, visible bool
}

func (p *progress) show(done int) {
	if p.on && time.Since(p.shown) > progressAfter/2 {
		fmt.Fprintf(p.out, "\r%d of %d files", done, p.total)
		p.shown, p.visible = time.Now(), true
	}
}

// hide clears the line if other output needs its place.
func (p *progress) hide(needed bool) {
	if p.visible && needed {
		fmt.Fprint(p.out, "\r\x1b[K")
		p.visible = false
	}
}
