package daylight

import (
	"math"
	"time"
)

// Place is in degrees north and east.
type Place struct{ Latitude, Longitude float64 }

const (
	degree = math.Pi / 180
	// horizon is the height of the sun's centre when its edge appears, with refraction.
	horizon = -0.833 * degree
	// The earth turns by a degree in four minutes.
	timePerRadian = float64(4*time.Minute) / degree
)

var epoch = time.Date(2000, time.January, 1, 12, 0, 0, 0, time.UTC)

// position gives the sun's declination and its hour angle, which is 0 at noon,
// in radians. These are the low-precision formulas of the Astronomical Almanac,
// which hold to a hundredth of a degree from 1950 to 2050.
func (p Place) position(t time.Time) (declination, hourAngle float64) {
	days := float64(t.Unix()-epoch.Unix()) / (24 * 60 * 60)
	meanLongitude := (280.460 + 0.9856474*days) * degree
	anomaly := (357.528 + 0.9856003*days) * degree
	longitude := meanLongitude + (1.915*math.Sin(anomaly)+0.020*math.Sin(2*anomaly))*degree
	obliquity := (23.439 - 0.0000004*days) * degree

	rightAscension := math.Atan2(math.Cos(obliquity)*math.Sin(longitude), math.Cos(longitude))
	declination = math.Asin(math.Sin(obliquity) * math.Sin(longitude))
	hourAngle = 2*math.Pi*days + p.Longitude*degree + meanLongitude - rightAscension
	return declination, math.Remainder(hourAngle, 2*math.Pi)
}

func (p Place) sunIsUp(t time.Time) bool {
	declination, hourAngle := p.position(t)
	latitude := p.Latitude * degree
	height := math.Sin(latitude)*math.Sin(declination) + math.Cos(latitude)*math.Cos(declination)*math.Cos(hourAngle)
	return height > math.Sin(horizon)
}

// sun returns the sunrise and the sunset around the solar noon that is nearest
// to midday. In a polar night both are at that noon, and under the midnight sun
// they are twelve hours from it.
func (p Place) sun(midday time.Time) (rise, set time.Time) {
	_, hourAngle := p.position(midday)
	noon := midday.Add(-time.Duration(hourAngle * timePerRadian))
	return p.lastLight(noon, noon.Add(-12*time.Hour)), p.lastLight(noon, noon.Add(12*time.Hour))
}

// lastLight halves the time between noon and midnight until it has the moment
// at which the sun is at the horizon.
func (p Place) lastLight(noon, midnight time.Time) time.Time {
	light, dark := noon, midnight
	for dark.Sub(light).Abs() > time.Second {
		middle := light.Add(dark.Sub(light) / 2)
		if p.sunIsUp(middle) {
			light = middle
		} else {
			dark = middle
		}
	}
	return light.Round(time.Minute)
}
