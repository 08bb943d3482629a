package cell

// A date with no year is first read as one of the year 2000, which has every day.
const (
	leapYear      = 2000
	leapYearStart = 946684800
	secondsPerDay = 86400
	leapDay       = 59 // 29 February, counted from 0
)

// A log is taken to have come into the next year when its dates go back by more than half a year. It has gone back into
// the year before only when they go ahead by almost a whole one, since a sparse log may well skip many months.
const (
	mostDaysBack  = 183
	mostDaysAhead = 350
)

// Years lays out the dates of a log that gives no year. The zero value has seen none.
type Years struct {
	years   map[int]*year // counted from the first one seen
	current int
	lastDay int64 // of the date before, counted from 1 January
	// IsLeapDayLate is set once a 29 February has come after days on both sides of it, which had been placed without one.
	IsLeapDayLate bool
}

// A year says by how many days those up to 29 February are shifted from 2000, and by how many the later ones are.
// The second shift is one less, until a 29 February is seen.
type year struct {
	early, late int64
	// A shift is fixed once some day rests on it.
	isEarlyFixed, isLateFixed bool
}

// Place takes a midnight of the year 2000, and returns that of the same date in the log.
func (y *Years) Place(midnight int64) (_ int64, ok bool) {
	day := (midnight - leapYearStart) / secondsPerDay
	switch {
	case y.years == nil:
		y.years = map[int]*year{0: {late: -1}}
	case day < y.lastDay-mostDaysBack:
		before := y.years[y.current]
		before.isLateFixed = true
		y.enter(y.current+1, year{early: before.late + 366, late: before.late + 365, isEarlyFixed: true})
	case day > y.lastDay+mostDaysAhead:
		after := y.years[y.current]
		after.isEarlyFixed = true
		y.enter(y.current-1, year{early: after.early - 365, late: after.early - 366, isLateFixed: true})
	}
	y.lastDay = day
	now := y.years[y.current]
	switch {
	case day > leapDay:
		now.isLateFixed = true
		return midnight + now.late*secondsPerDay, true
	case day < leapDay || now.early == now.late:
		// There is no need to make room for a 29 February.
	case !now.isLateFixed:
		now.late = now.early
	case !now.isEarlyFixed:
		now.early = now.late
	default:
		y.IsLeapDayLate = true
		return 0, false
	}
	now.isEarlyFixed = true
	return midnight + now.early*secondsPerDay, true
}

// enter makes a year the current one, and adds it if it is new.
func (y *Years) enter(number int, ifNew year) {
	y.current = number
	if y.years[number] == nil {
		y.years[number] = &ifNew
	}
}
