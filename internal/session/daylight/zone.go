package daylight

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// LocalTime is the file of the machine's time zone.
const LocalTime = "/etc/localtime"

const zoneInfo = "/usr/share/zoneinfo"

// Zone is a time zone, with the place of the town that it is named for.
type Zone struct {
	Location *time.Location
	Place    Place
	HasPlace bool
}

// LocalZone reads the user's time zone afresh, which time.Local never does.
func LocalZone() Zone {
	name := strings.TrimPrefix(os.Getenv("TZ"), ":")
	switch {
	case name == "":
		return ZoneOf(LocalTime)
	case filepath.IsAbs(name):
		return ZoneOf(name)
	}
	return ZoneOf(filepath.Join(zoneInfo, name))
}

// ZoneOf reads a zone's file, or a link to one.
func ZoneOf(path string) Zone {
	zone := Zone{Location: time.Local}
	data, _ := os.ReadFile(path) // without it there is no location either
	if location, err := time.LoadLocationFromTZData("Local", data); err == nil {
		zone.Location = location
	}
	// Oslo may be a link to Berlin, so the nearest name comes first.
	link, _ := os.Readlink(path)
	end, _ := filepath.EvalSymlinks(path)
	for _, file := range []string{path, link, end} {
		if _, name, inDatabase := strings.Cut(file, "zoneinfo/"); inDatabase && !zone.HasPlace {
			zone.Place, zone.HasPlace = placeOf(name)
		}
	}
	return zone
}

// coordinates matches those of zone.tab: degrees, minutes and perhaps seconds, as in +5230+01322.
var coordinates = regexp.MustCompile(`^([+-])(\d\d)(\d\d)\d*([+-])(\d\d\d)(\d\d)\d*$`)

func placeOf(name string) (place Place, known bool) {
	table, _ := os.ReadFile(filepath.Join(zoneInfo, "zone.tab")) // without it no place is known
	for line := range strings.Lines(string(table)) {
		fields := strings.Fields(line)
		if len(fields) < 3 || fields[2] != name {
			continue
		}
		if parts := coordinates.FindStringSubmatch(fields[1]); parts != nil {
			return Place{Latitude: degrees(parts[1:4]), Longitude: degrees(parts[4:7])}, true
		}
	}
	return Place{}, false
}

// degrees takes a sign, whole degrees and minutes, which are known to be digits.
func degrees(parts []string) float64 {
	whole, _ := strconv.ParseFloat(parts[0]+parts[1], 64)
	minutes, _ := strconv.ParseFloat(parts[0]+parts[2], 64)
	return whole + minutes/60
}
